"""Translation of what the user reads. Uses the standard library only.

A catalogue is a JSON object from English to the other language, in resources/translations/<code>/.
`tr` looks up a text before its values are filled in. The core writes English with its values filled in, so that a
stored assessment reads the same everywhere; `tr_message` translates that when it is shown, by the entries with
numbered places. In the translation `{0}` takes the value as it is, `{0:t}` translates it too, and `{0:n}` takes
only a number. An entry that starts with a space or comma may follow any text; one that ends in a space may precede it.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

LANGUAGES = ("en", "nl")
CATALOGUES = Path(__file__).parents[1] / "resources" / "translations"
_PLACE = re.compile(r"\{(\d+)(?::([tn]))?\}")
_WORD = re.compile(r"[A-Za-z]+")
_CITED = re.compile(r"(.+) \(([^()]*\d[^()]*)\)")
_FIELD = re.compile(r"([a-z][a-z0-9_]*) (.+ .+)")
_NUMBER = r"[-+]?(?:1/\d{1,3}(?: \d{3})+|\d[\d./-]*(?:e[-+]?\d+)?%?|inf|nan)"
_TELLING = 16  # characters; a shorter template, such as ' with {0}', fits many a sentence that it was not made for
_JOINTS = ("; ", ": ", ", ")
_LONGEST = 2000  # characters; no message of ours is longer, and the search grows faster than the text

_current = "en"
_override: ContextVar[str | None] = ContextVar("language", default=None)


def set_language(code: str) -> None:
    """Takes a locale such as `nl` or `nl_BE`. One without a catalogue gives English."""
    global _current
    _current = _known(code)


def language() -> str:
    return _override.get() or _current


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """Another language for this thread alone. None keeps the current one."""
    token = _override.set(language() if code is None else _known(code))
    try:
        yield
    finally:
        _override.reset(token)


def tr(text: str) -> str:
    return catalogue(language()).get(text, text)


def tr_message(text: str) -> str:
    """A text of the core, with its values filled in. What is not known stays as it is, and so does a blank cell."""
    if language() == "en" or not isinstance(text, str):
        return text
    return "\n".join(_read(line, language()).text if len(line) <= _LONGEST else line for line in text.split("\n"))


def left_in_english(text: str, code: str) -> tuple[str, ...]:
    """The parts of a message that no entry covers. Values that are taken as they are do not count."""
    return _read(text, code).unknown


@cache
def catalogue(code: str) -> dict[str, str]:
    merged: dict[str, str] = {}
    for file in sorted((CATALOGUES / code).glob("*.json")):
        merged.update(json.loads(file.read_text(encoding="utf-8")))
    return merged


def _known(code: str) -> str:
    code = str(code)[:2].lower()
    return code if code in LANGUAGES else "en"


class _Template(NamedTuple):
    patterns: tuple[re.Pattern[str], ...]
    translation: str
    nested: frozenset[str]
    literals: tuple[str, ...]

    def may_fit(self, text: str) -> bool:
        """Spares the patterns, which take long to fail."""
        first, *middle, last = self.literals
        return text.startswith(first) and text.endswith(last) and all(each in text for each in middle)


class _Reading(NamedTuple):
    covered: int
    """How many characters the catalogue accounts for."""
    text: str
    unknown: tuple[str, ...] = ()


@lru_cache(maxsize=50_000)
def _read(text: str, code: str) -> _Reading:
    """Of the ways to read a message, that which the catalogue covers best."""
    if text in catalogue(code) and not _PLACE.search(text):
        return _Reading(len(text), catalogue(code)[text])
    words = dict.fromkeys(_WORD.findall(text))
    best = _Reading(0, text, (text,) if words else ())
    if not words:
        return best
    for template in (each for word in words for each in _templates(code).get(word, ()) if each.may_fit(text)):
        for match in filter(None, (pattern.fullmatch(text) for pattern in template.patterns)):
            reading = _filled(template, match, code)
            is_chance = reading.covered < _TELLING and any(part.count(" ") > 1 for part in reading.unknown)
            best = reading if reading.covered > best.covered and not is_chance else best
    if cited := _CITED.fullmatch(text):  # as in 'no dune (2.2)'
        head, tail = _read(cited[1], code), _read(cited[2], code)
        reading = _Reading(head.covered + tail.covered, f"{head.text} ({tail.text})", head.unknown + tail.unknown)
        best = reading if reading.covered > best.covered else best
    if (named := _FIELD.fullmatch(text)) and not (cause := _read(named[2], code)).unknown:  # as in 'd70 is blank'
        reading = _Reading(cause.covered, f"{named[1]} {cause.text}", (named[1],))
        best = reading if reading.covered > best.covered else best
    for joint in _JOINTS:
        for at in {text.find(joint), text.rfind(joint)} - {-1}:
            head, tail = (
                _read(part, code) if " " in part else _Reading(0, part, (part,) if _WORD.search(part) else ())
                for part in (
                    text[:at],
                    text[at + len(joint) :],
                )  # one word on its own may be the user's name for a thing
            )
            covered = head.covered + tail.covered
            if covered > best.covered:
                best = _Reading(covered, head.text + joint + tail.text, head.unknown + tail.unknown)
    return best


def _filled(template: _Template, match: re.Match[str], code: str) -> _Reading:
    values = {
        name[1:]: _read(value, code) if name[1:] in template.nested else _Reading(0, value)
        for name, value in match.groupdict().items()
    }
    return _Reading(
        sum(map(len, template.literals)) + sum(value.covered for value in values.values()),
        _PLACE.sub(lambda place: values[place[1]].text, template.translation),
        tuple(part for value in values.values() for part in value.unknown),
    )


@cache
def _templates(code: str) -> dict[str, list[_Template]]:
    """By their longest word, so that a message is tried against few."""
    found: dict[str, list[_Template]] = {}
    for source, translation in catalogue(code).items():
        if source.startswith((" ", ",", ";")):
            source, translation = "{98}" + source, "{98:t}" + translation
        if source.endswith(" "):
            source, translation = source + "{99}", translation + "{99:t}"
        words = _WORD.findall(_PLACE.sub(" ", source))
        if words and _PLACE.search(source):
            found.setdefault(max(words, key=len), []).append(_template(source, translation))
    return found


def _template(source: str, translation: str) -> _Template:
    kinds, parts = dict(_PLACE.findall(translation)), _PLACE.split(source)
    literals, places = parts[::3], parts[1::3]
    patterns = []
    for anything in (".*?", ".*")[: len(places)]:
        groups = [f"(?P<p{place}>{_NUMBER if kinds.get(place) == 'n' else anything})" for place in places]
        patterns.append(re.compile("".join(re.escape(text) + group for text, group in zip(literals, [*groups, ""]))))
    nested = frozenset(place for place, kind in kinds.items() if kind == "t")
    return _Template(tuple(patterns), translation, nested, tuple(literals))
