"""What a track's calculation gets and gives: one entry per scenario on each section or structure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Callable, NamedTuple

import numpy as np

from ..arrays import Array, Columnar, Flags, Floats, Ints, Texts, any_in_group, indices, texts
from ..geometry.profile import Profiles
from ..progress import Progress, silent
from .doubts import Doubt, Scope
from .further_tables import LINES
from .load_lines import LoadLines
from .reliance import Needs, Reliance
from .steps import StepLog

BLANK = "is blank"
UNUSABLE = "has a value that cannot be used"
NO_LOADS = "has no exceedance line"
NO_SITE = "needs a profile"


class Status(IntEnum):
    """What a test found, before a framework puts a category to it."""

    OPEN = 0
    PROBABILITY = 1
    CATEGORY = 2
    NOT_RELEVANT = 3
    NEGLIGIBLE = 4
    NOT_DOMINANT = 5
    DOMINANT = 6
    PASS = 7
    FAIL = 8
    FACTORED_IN = 9

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


class Blocks(IntEnum):
    """What an obstacle stands in the way of."""

    A_PASS = 0
    """The detailed test runs, but only a failure counts."""
    DETAILED_TEST = 1
    EVERY_TEST = 2


class Obstacle(NamedTuple):
    """Why some cases get no verdict."""

    where: Flags
    column: str
    cause: str | Texts
    blocks: int = Blocks.DETAILED_TEST


class Exposure(NamedTuple):
    """The exceedance lines, and the load location of each case."""

    lines: LoadLines
    location: Ints
    """Negative without one."""

    def take(self, index: Ints) -> Exposure:
        location = self.location[index]
        used = np.unique(location[location >= 0])
        return Exposure(self.lines.take(used), np.where(location < 0, location, np.searchsorted(used, location)))


class Details(NamedTuple):
    """Rows for one of the assessment's further tables, such as `fragility`."""

    table: str
    case: Ints
    columns: dict[str, Array]


@dataclass
class Cases:
    values: dict[str, Array]
    """Design values by input; NaN for a blank. A flag is 1, 0 or NaN; blank text is empty."""
    norm: Floats
    """The probability per year to which the design loads belong."""
    share: Floats
    """The track's, of the failure budget."""
    length_effect: Floats
    orientation: Floats
    """Of the case's site. Without one, the middle of the normals along its stretch."""
    bend: Floats
    """How far those normals turn to either side of the orientation [degrees]."""
    steps: StepLog
    lead_row: Ints
    """Where rows are parts, the case that leads each one's whole; its outcome counts for all. Else the case itself."""
    part: Texts
    summary: StepLog
    """For the steps of a whole, which come after those of its parts."""
    typed_inputs: dict[str, Flags]
    headers: Mapping[str, str] = field(default_factory=dict)
    """Per question that the table has, its own name; per question that it lacks, a field that looks like it."""
    loads: Exposure | None = None
    profiles: Profiles | None = None
    """Each case's; blank where it has none or a doubtful one."""
    shapes: Array | None = None
    """Each case's channel or transect; None where it has none."""
    chainage: Floats | None = None
    """Of each case's site."""
    soils: Mapping[str, Any] = field(default_factory=dict)
    """The soil profiles by name, or why one cannot be used."""
    limits: Floats | None = None
    """A row per case: the probabilities at which its category changes."""
    wants_curves: bool = False
    only_checks: bool = False
    """Leave out what takes time: nobody will read the outcomes."""
    details: list[Details] = field(default_factory=list)
    progress: Progress = silent
    obstacles: list[Obstacle] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    reliances: list[Reliance] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.norm)

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def take(self, index: Ints) -> Cases:
        """These cases with nothing of the others, and no steps yet. `index` rises, and leaves no whole in pieces."""

        def own(values: Any) -> Any:
            return None if values is None else values[index]

        values = {name: each[index] for name, each in self.values.items()}
        soils = dict.fromkeys(values.get("soil_profile", ()))
        return Cases(
            values=values,
            norm=self.norm[index],
            share=self.share[index],
            length_effect=self.length_effect[index],
            orientation=self.orientation[index],
            bend=self.bend[index],
            steps=StepLog(len(index)),
            lead_row=np.searchsorted(index, self.lead_row[index]),
            part=self.part[index],
            summary=StepLog(len(index)),
            typed_inputs={name: each[index] for name, each in self.typed_inputs.items()},
            headers=self.headers,
            loads=None if self.loads is None else self.loads.take(index),
            profiles=None if self.profiles is None else self.profiles.take(index),
            shapes=own(self.shapes),
            chainage=own(self.chainage),
            soils={name: self.soils[name] for name in soils if name in self.soils},
            limits=own(self.limits),
            wants_curves=self.wants_curves,
            only_checks=self.only_checks,
            obstacles=[
                Obstacle(where[index], column, cause if isinstance(cause, str) else cause[index], blocks)
                for where, column, cause, blocks in self.obstacles
                if where[index].any()
            ],
        )

    def typed(self, name: str) -> Flags:
        """Where the user gave an input, rather than the map, the loads or a default."""
        return self.typed_inputs[name]

    @property
    def is_lead(self) -> Flags:
        return self.lead_row == np.arange(len(self))

    def given(self, name: str) -> Flags:
        return self[name] != "" if self[name].dtype == object else ~np.isnan(self[name])

    def deviation(self, name: str) -> Floats:
        """Of a random variable."""
        return np.where(self.given(f"{name}_sd"), self[f"{name}_sd"], self[f"{name}_cov"] * self[name])

    def in_whole(self, flags: Flags) -> Flags:
        """Whether any part of each case's whole has the flag."""
        return any_in_group(self.lead_row, flags, len(self))[self.lead_row]

    def wholes(self, where: Flags) -> dict[int, list[int]]:
        """The parts in `where` by their lead, in the order of their names, which the order of rows cannot change."""
        found: dict[int, list[int]] = {}
        for case in sorted(indices(where), key=self.part.__getitem__):
            found.setdefault(int(self.lead_row[case]), []).append(case)
        return found

    def refuse(self, where: Flags, column: str, cause: str | Texts, blocks: Blocks = Blocks.DETAILED_TEST) -> None:
        if where.any():
            self.obstacles.append(Obstacle(where, column, cause, int(blocks)))

    def rule_out(self, where: Flags, column: str, cause: str | Texts) -> None:
        """Input that cannot be true must not settle the simple test either."""
        self.refuse(where, column, cause, Blocks.EVERY_TEST)

    def withhold_pass(self, where: Flags, column: str, cause: str | Texts) -> None:
        """Something is unknown that could only make the outcome worse."""
        self.refuse(where, column, cause, Blocks.A_PASS)

    def doubt(self, where: Flags, sentence: str | Callable[[int], str], scope: Scope = Scope.RELEVANT) -> None:
        if where.any():
            self.doubts.append(Doubt.of(where, sentence, scope))

    def hand_over(self, where: Flags, column: str, clause: str, *tracks: str) -> None:
        """These cases have no verdict until one of those tracks has one there."""
        cause = f"hands this place to {'/'.join(tracks)} ({clause}), which has no verdict here"
        self.rely_on(where, tracks, Needs.A_VERDICT, column, cause)

    def rely_on(self, where: Flags, tracks: tuple[str, ...], needs: Needs, column: str, cause: str) -> None:
        if where.any():
            self.reliances.append(Reliance(np.flatnonzero(where), tracks, int(needs), column, cause))

    def refuse_each(self, column: str, causes: Texts) -> None:
        """Where there is a cause."""
        self.obstacles.append(Obstacle(causes != "", column, causes))

    def need(self, *names: str, where: Flags) -> None:
        for name in names:
            self.refuse(where & ~self.given(name), name, BLANK)

    def need_site(self, where: Flags) -> None:
        self.refuse(where if self.profiles is None else where & np.isnan(self.profiles.crest_height), "", NO_SITE)

    def derive(self, name: str, values: Floats, unit: str, clause: str, source: str) -> None:
        """Fill the blanks of an input with values that follow from other inputs."""
        where = ~self.given(name) & ~np.isnan(values)
        self.values[name] = np.where(where, values, self[name])
        self.steps.record(clause, name, values, unit, source=source, where=where)

    def keep_line(self, kind: str, case: Ints, offshore: Floats, spare: Floats) -> None:
        """Points of a line along the dike. Of several on one transect, that with the least to spare is drawn."""
        chainage = np.full(len(case), np.nan) if self.chainage is None else self.chainage[case]
        columns = {"kind": texts(len(case), kind), "chainage": chainage, "offshore": offshore, "spare": spare}
        self.details.append(Details(LINES, case, columns))

    def need_once(self, *names: str, where: Flags) -> None:
        """Inputs that the parts of a whole share."""
        self.need(*names, where=self.in_whole(where) & self.is_lead)

    def unobstructed(self) -> Flags:
        blocked = np.zeros(len(self), dtype=bool)
        for obstacle in self.obstacles:
            if obstacle.blocks != Blocks.A_PASS:
                blocked |= obstacle.where
        return ~self.in_whole(blocked)


@dataclass
class Outcomes(Columnar):
    """The simple test counts where it settles all scenarios of a cross-section; else the detailed test does."""

    simple: Ints
    """A Status: NOT_RELEVANT, NEGLIGIBLE or OPEN."""
    simple_reason: Texts
    detailed: Ints
    probability: Floats
    detailed_reason: Texts
