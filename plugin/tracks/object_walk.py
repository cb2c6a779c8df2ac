"""Objects beside stretches of dike, and the steps that all kinds share (25.1). Distances run landward."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Callable, NamedTuple

import numpy as np

from ..arrays import Array, Flags, Floats, Ints, Texts, group_ids, objects
from ..columns import STAYS, WORKED_OUT, Column
from ..conditions import When, is_one_of
from ..geometry.profile import Profiles
from .cases import Status
from .common_inputs import check_inputs, level, question
from .doubts import Doubt, Scope
from .simple_test import SimpleTest
from .steps import Quantity, StepLog
from .zone_table import assessment_level

OBJECT = Column(
    "object", "Id of the object. Blank: its row.", "identificatie", ("object_id",), kind="text", under_change=STAYS
)
GROUND_LEVEL = level(
    "ground_level",
    "At the object. Blank: the lower of profile and elevation model.",
    "maaiveld",
    None,
    "25.1 E.2.4",
    under_change=STAYS,
)
COMPENSATION = (
    question(
        "compensated",
        "A compensating structure separates it from the defence.",
        "compenserende_voorziening",
        "25.1 E.2.2",
        under_change=STAYS,
    ),
    question(
        "compensation_met",
        "That structure meets chapters 17 to 21.",
        "voorziening_voldoet",
        "25.1 E.2.3",
        under_change=WORKED_OUT,
        applies=is_one_of("compensated", "yes"),
    ),
)
OUTSIDE_THE_ZONE = Quantity("disturbance outside the influence zone", "m", "s")
ABOVE_THE_PROFILE = Quantity("disturbance above the assessment profile", "m", "Δz")


@dataclass
class Pairs:
    """An entry for each object, or piece of a long one, with each stretch of dike that it may disturb."""

    values: dict[str, Array]
    zone: dict[str, Array]
    """Its row of the zones, with `loads_level` and `loads_waves` at the norm."""
    owner: Ints
    """The object."""
    station: Floats
    """Along all trajectories."""
    low: Floats
    high: Floats
    """With `low`, from where to where it lies across the dike."""
    beside: Floats
    """How far along the dike it lies from the stretch."""
    area: Floats
    """NaN for a point or a line."""
    profiles: Profiles
    ground: Floats
    mapped_ground: Floats
    """What the elevation model shows, or else the profile, whatever was typed."""
    steps: StepLog
    headers: Mapping[str, str]
    doubts: list[Doubt] = field(default_factory=list)
    """About the object's row."""
    zone_doubts: list[Doubt] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.owner)

    def __getitem__(self, name: str) -> Array:
        return self.values[name]


class Walk(SimpleTest):
    """`reason` also says why an object is still open; `reach` is that of its disturbance."""

    def __init__(self, pairs: Pairs, reach: Floats) -> None:
        super().__init__(pairs)
        self.pairs, self.reach = pairs, reach
        self.detailed = np.zeros(len(pairs), dtype=bool)
        self.inside = np.zeros(len(pairs), dtype=bool)
        self._stopped = np.zeros(len(pairs), dtype=bool)
        self._lacks: dict[str, Flags] = {}

    @property
    def is_open(self) -> Flags:
        return (self.status == Status.OPEN) & ~self._stopped

    def clear(
        self,
        clause: str,
        quantity: Quantity | str,
        value: Floats,
        met: Flags,
        limit: Floats | float = np.nan,
        unit: str = "-",
    ) -> Flags:
        """Gives the pairs that this step cleared."""
        was_open = self.is_open
        self.step(clause, quantity, value, met, Status.NEGLIGIBLE, limit, unit)
        return was_open & ~self.is_open

    def clear_if(self, clause: str, quantity: Quantity | str, met: Flags) -> Flags:
        return self.clear(clause, quantity, np.where(met, 1.0, np.nan), met)

    def doubt(self, where: Flags, sentence: Callable[[int], str]) -> None:
        if where.any():
            self.pairs.doubts.append(Doubt.of(where, sentence, Scope.RELEVANT))

    def doubt_zone(self, where: Flags, sentence: Callable[[int], str]) -> None:
        if where.any():
            self.pairs.zone_doubts.append(Doubt.of(where, sentence, Scope.RELEVANT))

    def stop(self, where: Flags, reason: str) -> None:
        where = where & self.is_open
        self._stopped |= where
        self.reason[where] = reason

    def lacks(self, name: str, where: Flags) -> None:
        """A step was skipped for want of this."""
        self._lacks[name] = self._lacks.get(name, np.False_) | (where & self.is_open)

    def reasons(self) -> Texts:
        reason, lacks = self.reason.copy(), self._lacks
        own = np.flatnonzero((self.status == Status.OPEN) & np.any(list(lacks.values()), axis=0))
        if len(own):
            kind, examples = group_ids(*(where[own] for where in lacks.values()))
            names = [", ".join(name for name, where in lacks.items() if where[pair]) for pair in own[examples]]
            reason[own] += objects(["; not known: " + each for each in names])[kind]
        return reason

    def leave_zone(self, clause: str, outer: Floats, inner: Floats, quantity: Quantity = OUTSIDE_THE_ZONE) -> Flags:
        """Step E.2.1. An object whose reach is unknown disturbs the stretches that it stands beside."""
        pairs = self.pairs
        gap = np.hypot(np.maximum(np.maximum(-outer - pairs.high, pairs.low - inner), 0), pairs.beside)
        outside = (gap > self.reach) | (np.isnan(self.reach) & (pairs.beside > 0))
        self.inside |= self.is_open & ~np.isnan(gap) & ~outside
        return self.clear(clause, quantity, gap, outside, self.reach)

    def compensate(self, chapter: str) -> None:
        met = np.where(self.pairs["compensated"] == 1, self.pairs["compensation_met"], np.nan)
        self.clear(f"{chapter} E.2.3", "a sound compensating structure", met, met == 1)

    def miss_profile(self, clause: str, reach: Floats, depth: Floats) -> Flags:
        """The figures of the disturbance are not at hand, so it has its full depth over its whole reach."""
        pairs, zone = self.pairs, self.pairs.zone
        own = np.flatnonzero(self.is_open & ~np.isnan(reach + depth + pairs.ground))
        limits = -zone["outer_limit"][own], zone["inner_limit"][own]
        low, high = np.clip((pairs.low - reach)[own], *limits), np.clip((pairs.high + reach)[own], *limits)
        zone, profiles = {name: values[own] for name, values in zone.items()}, pairs.profiles.take(own)
        spare = np.full(len(pairs), np.nan)
        spare[own] = np.inf
        for x in (low, high, (low + high) / 2, np.clip(0, low, high)):
            bottom = np.fmin(pairs.ground[own], profiles.level_at(x)) - depth[own]
            spare[own] = np.minimum(spare[own], bottom - assessment_level(zone, x))
        self.lacks("ground_level", np.isnan(pairs.ground))
        self.lacks("the assessment profile", np.isnan(spare) & ~np.isnan(reach + depth + pairs.ground))
        return self.clear(clause, ABOVE_THE_PROFILE, spare, spare >= 0, 0)


class Reach(NamedTuple):
    """What can be said of each object before it is placed."""

    landward: Floats
    """The farthest that it disturbs; NaN where that is not known."""
    scours: bool = False
    """On the water side it disturbs farther."""
    ends_only: Flags | None = None


@dataclass(frozen=True)
class ObjectRules:
    inputs: tuple[Column, ...]
    reach: Callable[[Callable[[str], Array], Flags], Reach]
    """From the objects' columns, and which of them are polygons."""
    walk: Callable[[Pairs], Walk]
    summary: str
    aliases: tuple[str, ...]
    shape: str = "MultiPolygon"
    """Of a new, empty layer. Any shape can be assessed."""
    needs_ground: bool = True
    limits: tuple[str, ...] = ("limit",)
    """The edges of the zones that it uses, after `outer_` and `inner_`."""
    quantities: tuple[Quantity, ...] = ()
    """Its steps that have a symbol."""

    def __post_init__(self) -> None:
        check_inputs(self.inputs)


def only_if(condition: When, *columns: Column) -> tuple[Column, ...]:
    """These inputs, for a form to offer only where the condition holds as well."""
    return tuple(
        replace(each, applies=condition if each.applies is None else condition & each.applies) for each in columns
    )
