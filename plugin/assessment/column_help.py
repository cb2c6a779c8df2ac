"""What the user is told about a column, in templates, dialogs and the reference page."""

from __future__ import annotations

from ..columns import Column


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
        sentences.append(
            f"With a spread, its {column.spread.quantile:.0%} quantile counts ({column.spread.distribution})."
        )
    return " ".join(sentences)


def note(column: Column) -> str:
    unit = "" if column.unit in ("", "-") else f" {column.unit}"
    return f"{explanation(column)} Takes {accepted(column)}{unit}."
