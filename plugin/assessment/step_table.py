"""All tracks' step records as one table, in the order in which each verdict was reached."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Texts, blank_to_none, texts
from ..results.steps import COLUMNS, WORDS
from ..tracks.steps import Owners, Step, StepBlock, StepLog


class StepTable:
    """Text is kept as categories: a national study has millions of steps, but few distinct words."""

    def __init__(self) -> None:
        self._elements: dict[str, list[Texts]] = {name: [] for name in COLUMNS[:4]}
        self._owners: list[Owners] = []
        self._blocks: list[StepBlock] = []
        self._wordings: list[Step] = []
        self._element_count = self._owner_count = 0

    def add(self, logs: Sequence[tuple[StepLog, Owners]], **elements: Texts) -> None:
        """`elements` names the trajectory, track, section and structure of each element that the owners point to."""
        for log, owners in logs:
            for block in log.blocks:
                feature, wording = block.feature + self._owner_count, block.wording + len(self._wordings)
                self._blocks.append(block._replace(feature=feature.astype(np.int32), wording=wording.astype(np.int32)))
            self._wordings += log.wordings
            self._owners.append(replace(owners, element=owners.element + self._element_count))
            self._owner_count += len(owners)
        for name, values in elements.items():
            self._elements[name].append(values)
        self._element_count += len(elements["track"])

    def add_assembly(self, trajectories: Texts, track: str, steps: Sequence[Sequence[Step]]) -> None:
        """The steps of one track's verdict on each trajectory; without a track, of the trajectory's own."""
        flat = [step for own in steps for step in own]
        if not flat:
            return
        size = len(trajectories)
        counts = np.array([len(own) for own in steps])
        value, limit = np.array([(step.value, step.limit) for step in flat], dtype=float).T
        log = StepLog(size, wordings=flat)
        for position in range(counts.max()):
            feature = np.flatnonzero(counts > position)
            step = (np.cumsum(counts) - counts)[feature] + position
            log.blocks.append(StepBlock(feature, step, value[step], limit[step]))
        owners = Owners.of(np.arange(size), np.zeros(size, dtype=int))
        self.add(
            [(log, owners)],
            trajectory=trajectories,
            track=texts(size, track),
            section=texts(size),
            structure=texts(size),
        )

    def frame(self) -> pd.DataFrame:
        if not self._blocks:
            return pd.DataFrame(
                {name: pd.Series(dtype=float if name in ("value", "limit") else object) for name in COLUMNS}
            )
        owners = Owners.concat(self._owners)
        in_order = np.lexsort((owners.order, owners.element))
        counts, wording, value, limit = self._interleave(in_order)
        owners = owners.take(in_order)

        columns = {"value": value, "limit": limit}
        for name, parts in self._elements.items():
            codes, labels = _coded(np.concatenate(parts))
            columns[name] = pd.Categorical.from_codes(np.repeat(codes[owners.element], counts), labels)
        for name in ("cross_section", "scenario"):
            codes, labels = _coded(getattr(owners, name))
            columns[name] = pd.Categorical.from_codes(np.repeat(codes, counts), labels)
        rows = np.repeat(owners.row.astype(np.int32), counts)
        columns["row"] = pd.arrays.IntegerArray(rows, rows == 0)
        for name in WORDS:
            codes, labels = _coded(np.array([getattr(step, name) for step in self._wordings], dtype=object))
            columns[name] = pd.Categorical.from_codes(codes[wording], labels)
        return pd.DataFrame({name: columns[name] for name in COLUMNS}, copy=False)

    def _interleave(self, in_order: Ints) -> tuple[Ints, Ints, Floats, Floats]:
        """Each block's steps go straight to their final rows; a block holds an owner at most once."""
        counts = np.zeros(len(in_order), dtype=int)
        for block in self._blocks:
            counts[block.feature] += 1
        counts = counts[in_order]
        next_row = np.empty_like(counts)
        next_row[in_order] = np.cumsum(counts) - counts
        wording, value, limit = np.empty(counts.sum(), dtype=np.int32), np.empty(counts.sum()), np.empty(counts.sum())
        for block in self._blocks:
            rows = next_row[block.feature]
            wording[rows], value[rows], limit[rows] = block.wording, block.value, block.limit
            next_row[block.feature] = rows + 1
        return counts, wording, value, limit


def _coded(values: Texts) -> tuple[Ints, Texts]:
    """Codes of the smallest type that holds them; empty text has none."""
    codes, labels = pd.factorize(blank_to_none(values))
    return codes.astype(np.min_scalar_type(-len(labels) - 2)), labels
