"""Array types, and grouping without Python loops."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np
import pandas as pd

# numpy 1.20 has no typing.NDArray, so the element type is in the name only.
Array = np.ndarray
Floats = np.ndarray
Ints = np.ndarray
Flags = np.ndarray
Texts = np.ndarray

_Self = TypeVar("_Self", bound="Columnar")


@dataclass
class Columnar:
    """A small table whose fields are arrays of one length."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self: _Self, index: Array | slice) -> _Self:
        return type(self)(**{f.name: getattr(self, f.name)[index] for f in fields(self)})

    @classmethod
    def concat(cls: type[_Self], parts: Sequence[_Self]) -> _Self:
        return cls(**{f.name: np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)})


def objects(items: Sequence[Any]) -> Array:
    """A flat object array, also of items that numpy would unpack (shapely 1.8 geometries)."""
    result = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        result[index] = item
    return result


def texts(size: int, text: str | None = "") -> Texts:
    return np.full(size, text, dtype=object)


def where_known(values: Floats | float, *needed: Floats | float) -> Floats:
    """The values, but NaN wherever one of `needed` is."""
    return np.where(np.isnan(sum(needed)), np.nan, values)


def blank_to_none(values: Texts) -> Texts:
    return np.where(values == "", texts(1, None), values)


def indices(flags: Flags) -> list[int]:
    return np.flatnonzero(flags).tolist()


def is_in(values: Texts, options: Sequence[str]) -> Flags:
    return pd.Series(values, dtype=object).isin(options).to_numpy(copy=True)


def group_ids(*keys: Array) -> tuple[Ints, Ints]:
    """Number the distinct key combinations in order (text as it first occurs), and give each one's first member."""
    numeric = [pd.factorize(key)[0] if key.dtype == object else key for key in keys]
    order = np.lexsort(numeric[::-1])
    opens = np.zeros(len(order), dtype=bool)
    opens[:1] = True
    for key in numeric:
        opens[1:] |= key[order][1:] != key[order][:-1]
    ids = np.empty(len(order), dtype=int)
    ids[order] = np.cumsum(opens) - 1
    return ids, order[opens]


def best_in_group(group: Ints, *scores: Array) -> Ints:
    """For each group that occurs, in order, the member with the highest scores; the earliest on a tie."""
    order = np.lexsort([-score.astype(float) for score in scores[::-1]] + [group])
    return order[np.diff(group[order], prepend=-1) != 0]


def any_in_group(group: Ints, flags: Flags, size: int) -> Flags:
    return np.bincount(group[flags], minlength=size) > 0


def expand_ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """All pairs (i, j) with first[i] <= j < stop[i]."""
    counts = np.maximum(stop - first, 0)
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + np.repeat(first - (np.cumsum(counts) - counts), counts)


def members_by_group(group: Ints) -> Iterator[tuple[int, Ints]]:
    """Each group that occurs, with its members in their original order."""
    order = np.argsort(group, kind="stable")
    values, starts = np.unique(group[order], return_index=True)
    return zip(values.tolist(), np.split(order, starts[1:]))
