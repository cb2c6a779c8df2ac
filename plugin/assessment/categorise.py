"""A category for each finding."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, Texts, is_in, texts
from ..formats.table import Table
from ..frameworks.categories import FACTORED_IN, INDIRECT, NEGLIGIBLE_BY_TEST, NO_VERDICT_YET, classify, just_above
from ..frameworks.choices import FRAMEWORKS
from ..frameworks.framework import Framework
from ..problems import Problems
from ..study.budget import Budget
from ..tracks.cases import Status
from ..tracks.declaration import Track
from .findings import Findings

_NO_RISK = (Status.NOT_RELEVANT, Status.NEGLIGIBLE, Status.NOT_DOMINANT)
_CONFLICT = "does not match the rest of the row; give one outcome"
_CATEGORY_AS_STATUS = {"NA": Status.NOT_RELEVANT, "NR": Status.NOT_RELEVANT, "ND": Status.NOT_DOMINANT}


@dataclass
class Graded(Findings):
    category: Texts
    limit: Floats
    """Upper limit of the category, where a probability decided it."""
    estimated: Flags
    """A category was entered where the assembly needs a probability; one of its limits stands in."""
    is_failure: Flags
    """Its category fails; or one of our own tests does, and the framework has no category for that."""


def grade(
    findings: Findings,
    track: Track,
    framework: Framework,
    budget: Budget,
    factor: Floats,
    results: Table | None,
    problems: Problems,
) -> Graded:
    """`budget` and the length effect `factor` are per finding. What cannot be graded gets no verdict, and a warning."""
    size, computed_failure = len(findings), (findings.status == Status.FAIL) & ~findings.is_imported
    estimated, is_failure = np.zeros((2, size), dtype=bool)
    graded = Graded(
        **vars(findings), category=texts(size), limit=np.full(size, np.nan), estimated=estimated, is_failure=is_failure
    )
    grader = _Grader(graded, track, framework, results, problems)
    unusable = budget.fault != ""
    graded.status[unusable], graded.reason[unusable] = Status.OPEN, budget.fault[unusable]
    grader.read_categories()
    if track.is_direct:
        grader.direct(budget)
        if framework.counts_probability(track):
            grader.estimate(budget, factor)
    else:
        grader.indirect()
    graded.category[graded.category == ""] = framework.no_verdict_of(track)
    graded.is_failure = framework.fails(graded.category) | (computed_failure & ~unusable)
    no_risk, is_open = np.isin(graded.status, _NO_RISK), framework.is_open(graded.category)
    for probabilities in (graded.profile, graded.section, graded.contribution):
        probabilities[no_risk], probabilities[is_open] = 0, np.nan
    return graded


@dataclass
class _Grader:
    found: Graded
    track: Track
    framework: Framework
    results: Table | None
    problems: Problems

    def read_categories(self) -> None:
        """Spell each entered category as its framework does."""
        found = self.found
        known = [*INDIRECT, NO_VERDICT_YET, *(name for each in FRAMEWORKS.values() for name in each.closed + each.open)]
        spelling = {name.casefold(): name for name in known} | {"+0": "0", "ndo": "ND", "do": "D", "": "", "-": ""}
        for written in set(found.given_category[found.is_imported]):
            rows = found.given_category == written
            name = spelling.get(written.casefold())
            found.given_category[rows] = name or ""
            if name is None:
                self._refuse(
                    rows & (found.status != Status.OPEN), "category", f"'{written}' is not a category of a section"
                )
            elif name in _CATEGORY_AS_STATUS:
                found.status[rows & (found.status == Status.CATEGORY)] = _CATEGORY_AS_STATUS[name]

    def direct(self, budget: Budget) -> None:
        found, framework = self.found, self.framework
        limits = framework.section_limits(self.track, budget)
        own = is_in(found.given_category, framework.closed + framework.open)
        has_limits = ~np.isnan(limits).any(axis=1)
        found.status[(found.status == Status.PROBABILITY) & ~has_limits & own] = Status.CATEGORY
        numbered = found.status == Status.PROBABILITY
        probability = found.profile if framework.category_by_profile else found.section
        # A probability of 0 meets the first limit, whatever that is.
        gradable = numbered & (has_limits | ((probability == 0) & (self.track.pass_or_fail_factor is None)))
        position = np.where(has_limits, classify(probability, limits), 0)
        found.category[gradable] = np.array(framework.graded, dtype=object)[position[gradable]]
        found.limit[gradable] = limits[gradable, position[gradable]]
        needs = "n in the settings" if self.track.omega is not None else "a category, or the status pass or fail"
        self._refuse(numbered & ~gradable, "probability", f"has no limits for {self.track.code} here; give {needs}")

        no_share = gradable & (budget.omega == 0) & framework.category_by_profile & framework.fails(found.category)
        found.reason[no_share] += (
            "; the track has no share of this trajectory's failure budget, so give omega in the settings"
        )
        for outcome, status in framework.computed_status.items():
            found.status[(found.status == outcome) & ~found.is_imported] = status
        for status, category in framework.by_status.items():
            found.category[found.status == status] = category
        if framework.meets_lower_limit is not None:
            # A category that was entered beside the status says which load was met.
            at_lower = (
                (found.status == Status.PASS)
                & (budget.design > budget.signal)
                & (found.category != found.given_category)
            )
            found.category[at_lower] = framework.meets_lower_limit
        entered = found.status == Status.CATEGORY
        found.category[entered & own] = found.given_category[entered & own]
        self._refuse(entered & ~own, "category", f"is not a category of {self.track.code} under {framework.title}")
        harmless = (probability == 0) & is_in(found.given_category, list(_CATEGORY_AS_STATUS))
        differs = own & (found.category != "") & (found.category != found.given_category) & ~harmless
        self._refuse(differs, "category", _CONFLICT)
        undecided = np.isin(found.status, (Status.OPEN, Status.DOMINANT))
        self._refuse(
            (found.category == "") & ~undecided,
            "status",
            f"gives no verdict on {self.track.code} under {framework.title}",
        )

    def indirect(self) -> None:
        found = self.found
        found.category[found.status == Status.NOT_RELEVANT] = self.framework.not_relevant
        harmless = np.isin(found.status, (Status.NEGLIGIBLE, Status.PASS, Status.NOT_DOMINANT))
        found.category[harmless] = np.array(NEGLIGIBLE_BY_TEST, dtype=object)[found.test[harmless]]
        found.category[found.status == Status.FACTORED_IN] = FACTORED_IN
        entered = (found.status == Status.CATEGORY) & is_in(found.given_category, (*INDIRECT, NO_VERDICT_YET))
        found.category[entered] = found.given_category[entered]
        cause = f"cannot be used: {self.track.code} is indirect, and takes a status such as negligible or factored in"
        self._refuse((found.status == Status.CATEGORY) & ~entered, "category", cause)
        self._refuse(found.status == Status.PROBABILITY, "probability", cause)
        stated = is_in(found.given_category, (*INDIRECT, NO_VERDICT_YET))
        self._refuse(stated & (found.category != "") & (found.category != found.given_category), "category", _CONFLICT)

    def estimate(self, budget: Budget, factor: Floats) -> None:
        """A category without a probability: a pass counts as the worst that it allows, and a failure as the best."""
        found, framework = self.found, self.framework
        limits = framework.section_limits(self.track, budget)
        widest = framework.section_limits(self.track, replace(budget, n=np.nan_to_num(budget.n, nan=1.0)))
        without_probability = ~np.isin(found.status, (Status.PROBABILITY, *_NO_RISK))
        for position, name in enumerate(framework.graded):
            rows = without_probability & (found.category == name)
            if name in framework.failing:
                profile = just_above(np.nan_to_num(limits[rows, position - 1]))
            else:
                profile = np.nan_to_num(widest[rows, position])
            section = np.minimum(profile * factor[rows], 1) if framework.category_by_profile else profile
            found.estimated[rows], found.profile[rows], found.section[rows] = True, profile, section
            found.contribution[rows] = np.fmax(found.contribution[rows], section)

    def _refuse(self, where: Flags, column: str, cause: str) -> None:
        found = self.found
        for index in np.flatnonzero(where):
            found.status[index], found.category[index], found.limit[index] = Status.OPEN, "", np.nan
            found.reason[index] = f"{column} {cause}; {found.reason[index]}"
            if self.results is not None and found.is_imported[index]:
                found.reason[index] = self.problems.warn(self.results.problem([found.result_row[index]], column, cause))
