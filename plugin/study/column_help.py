"""What the user is told about a column, in templates, dialogs and the reference page; in the current language."""

from __future__ import annotations

from ..columns import Column, Spread
from ..language import language, tr, tr_message


def accepted(column: Column) -> str:
    if column.kind == "flag":
        return tr("yes or no")
    if column.kind == "choice":
        return ", ".join(_choice(name, others) for name, others in column.choices.items())
    if column.kind == "norm":
        return tr("a probability or a return period")
    if column.kind == "text":
        return tr("text")
    return tr("a number") if column.valid is None else tr_message(str(column.valid))


def explanation(column: Column) -> str:
    sentences = [tr_message(column.description)]
    if column.default is not None:
        sentences.append(tr("Blank: {default:g}.").format(default=column.default))
    if column.spread is not None:
        sentences.append(_spread(column.spread))
    if column.per_part:
        sentences.append(tr("Per part."))
    return " ".join(sentences)


def _choice(name: str, others: tuple[str, ...]) -> str:
    """The Dutch word is offered only where the reader accepts it."""
    return tr(name) if language() != "en" and tr(name) in others else name


def _spread(spread: Spread) -> str:
    distribution = tr(spread.distribution)
    if spread.quantile is not None:
        sentence = tr("With a spread, its {quantile:.0%} quantile counts ({distribution}).")
        return sentence.format(quantile=spread.quantile, distribution=distribution)
    defaults = [
        tr(", with {name} {value:g} by default").format(name=name, value=value)
        for name, value in vars(spread).items()
        if isinstance(value, float)
    ]
    return tr("The mean of a {distribution} variable{defaults}.").format(
        distribution=distribution, defaults="".join(defaults)
    )


def note(column: Column) -> str:
    unit = "" if column.unit in ("", "-") else f" {tr(column.unit)}"
    return f"{explanation(column)} {tr('Takes {values}.').format(values=accepted(column) + unit)}"
