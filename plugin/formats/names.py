"""Ids match whatever their case, as long as that leaves one candidate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable

from ..arrays import Texts, objects


def spelled(name: str, known: Collection[str]) -> str:
    """The known id that is meant. A name that fits none, or several, stays as it is."""
    if name in known:
        return name
    alike = {each for each in known if each.casefold() == name.casefold()}
    return alike.pop() if len(alike) == 1 else name


def spelled_as(names: Texts, known: Iterable[str]) -> Texts:
    """The same for a column of names."""
    exact = set(known)
    if not (others := set(names) - exact - {""}):
        return names
    alike = by_case(exact)
    meant = {name: spelled(name, alike.get(name.casefold(), ())) for name in others}
    return objects([meant.get(name, name) for name in names])


def by_case(names: Iterable[str]) -> dict[str, list[str]]:
    """The distinct spellings of each id, in their order."""
    found = defaultdict(list)
    for name in dict.fromkeys(names):
        found[name.casefold()].append(name)
    return dict(found)
