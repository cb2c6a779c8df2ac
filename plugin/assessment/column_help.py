"""What the user is told about a column, in templates, dialogs and the reference page."""

from __future__ import annotations

from ..columns import Column, Spread


def accepted(column: Column) -> str:
    if column.kind == "flag":
        return "yes or no"
    if column.kind == "choice":
        return ", ".join(column.choices)
    if column.kind == "norm":
        return "a probability or a return period"
    return "text" if column.kind == "text" else str(column.valid or "a number")


def explanation(column: Column) -> str:
    sentences = [column.description]
    if column.default is not None:
        sentences.append(f"Blank: {column.default:g}.")
    if column.spread is not None:
        sentences.append(_spread(column.spread))
    if column.per_part:
        sentences.append("Per part.")
    return " ".join(sentences)


def _spread(spread: Spread) -> str:
    if spread.quantile is not None:
        return f"With a spread, its {spread.quantile:.0%} quantile counts ({spread.distribution})."
    defaults = [
        f", with {name} {value:g} by default" for name, value in vars(spread).items() if isinstance(value, float)
    ]
    return f"The mean of a {spread.distribution} variable{''.join(defaults)}."


def note(column: Column) -> str:
    unit = "" if column.unit in ("", "-") else f" {column.unit}"
    return f"{explanation(column)} Takes {accepted(column)}{unit}."
