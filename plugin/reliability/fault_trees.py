"""Fault trees as users write them: 'flap and (slide or power)'. Components fail independently."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays import Flags
from ..problems import suggestion

MOST_COMPONENTS = 18
_DEEPEST = 30
_OPERATORS = {"and": "and", "en": "and", "&": "and", "or": "or", "of": "or", "|": "or", "(": "(", ")": ")"}


class BadTree(ValueError):
    pass


def joint_outcomes(trees: Sequence[str], components: Mapping[str, float]) -> dict[tuple[bool, ...], float]:
    """The probability of each combination of trees that fail. Exact, also where they share components."""
    known = {_plain(name): probability for name, probability in components.items()}
    tokens = [_tokens(tree) for tree in trees]
    used = sorted({token for each in tokens for token in each} - set(_OPERATORS.values()))
    for name in used:
        if name not in known:
            raise BadTree(f"names '{name}', which is not among the components{suggestion(name, known)}")
    if len(used) > MOST_COMPONENTS:
        raise BadTree(f"has {len(used)} components, and at most {MOST_COMPONENTS} fit; merge some")
    combinations = np.meshgrid(*([False, True] for _ in used), indexing="ij")
    failed = {name: fails.ravel() for name, fails in zip(reversed(used), combinations)}
    probability = np.ones(2 ** len(used))
    for name in used:
        probability *= np.where(failed[name], known[name], 1 - known[name])
    outcomes, which = np.unique([_Reader(each, failed).whole() for each in tokens], axis=1, return_inverse=True)
    return dict(zip(map(tuple, outcomes.T.tolist()), np.bincount(which.ravel(), probability).tolist()))


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _tokens(tree: str) -> list[str]:
    # A word is an operator only between spaces or brackets, not within a name such as 'motor'.
    pieces = re.split(r"([()&|]|(?<![^\s()])(?:and|en|or|of)(?![^\s()]))", _plain(tree))
    return [_OPERATORS.get(piece, piece) for piece in map(str.strip, pieces) if piece]


class _Reader:
    """'and' binds more tightly than 'or'."""

    def __init__(self, tokens: list[str], failed: Mapping[str, Flags]) -> None:
        self._tokens, self._failed = tokens[::-1], failed

    def whole(self) -> Flags:
        result = self._any(0)
        if self._tokens:
            raise BadTree(f"has '{self._tokens[-1]}' where 'and', 'or' or the end must come")
        return result

    def _any(self, depth: int) -> Flags:
        result = self._all(depth)
        while self._takes("or"):
            result = result | self._all(depth)
        return result

    def _all(self, depth: int) -> Flags:
        result = self._one(depth)
        while self._takes("and"):
            result = result & self._one(depth)
        return result

    def _one(self, depth: int) -> Flags:
        if depth > _DEEPEST:
            raise BadTree("has too many brackets within brackets")
        if self._takes("("):
            result = self._any(depth + 1)
            if not self._takes(")"):
                raise BadTree("lacks a closing bracket")
            return result
        if not self._tokens or self._tokens[-1] not in self._failed:
            raise BadTree(f"lacks a component before '{self._tokens[-1]}'" if self._tokens else "ends too early")
        return self._failed[self._tokens.pop()]

    def _takes(self, token: str) -> bool:
        if not self._tokens or self._tokens[-1] != token:
            return False
        self._tokens.pop()
        return True
