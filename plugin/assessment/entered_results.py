"""The rows of the results table as findings."""

from __future__ import annotations

import numpy as np

from ..arrays import Flags, Floats, Ints, Texts, best_in_group, group_ids, indices, members_by_group, texts
from ..formats.table import Table
from ..problems import Problems
from ..reliability.indices import beta_of, probability_of
from ..reliability.series import independent_by_group
from ..study.layers import TESTS
from ..tracks.cases import Status
from ..tracks.steps import AFTER_ALL_ROWS, Owners, StepLog
from .elements import Elements, RowLinks
from .findings import TAILOR_MADE, Findings

_SAME_BETA = 0.02  # wide enough for a β rounded to two decimals beside a probability of two digits
_STATUS = {status.label: status for status in Status}


def take_over(
    table: Table, links: RowLinks, elements: Elements, factor: Floats, problems: Problems
) -> tuple[Findings, list[tuple[StepLog, Owners]]]:
    """`factor` is the length effect within each element; it serves rows with a cross-section's probability only."""
    test = np.array([TESTS.index(name) if name else TAILOR_MADE for name in table["test"]], dtype=int)
    probability = _probabilities(table)
    status = _statuses(table, probability)
    _refuse_doubles(table, links, test)
    reasons = np.array(
        [f"results, row {row}{f' ({note})' if note else ''}" for row, note in zip(table.rows, table["note"])],
        dtype=object,
    )
    for faulty in indices(table.faulty()):
        status[faulty], reasons[faulty] = Status.OPEN, table.fault_text(faulty, problems)

    row = links.row
    counted = status[row] == Status.PROBABILITY
    profile = np.where(table.filled("profile_probability"), table["profile_probability"], probability)[row]
    entered = ~np.isnan(probability[row])
    section = np.where(entered, probability[row], np.minimum(factor[links.element] * profile, 1))
    profile[~counted] = section[~counted] = np.nan
    section, contribution = _add_up(links, elements, test[row], section, entered)
    findings = Findings(
        links.element, links.start, links.end, row, test[row], status[row], profile, section, contribution,
        table["category"][row], reasons[row], texts(len(row)), texts(len(row)),
    )  # fmt: skip
    return findings, [
        (
            _steps(table, row, test[row]),
            Owners.of(links.element, np.full(len(row), AFTER_ALL_ROWS), rows=table.rows[row]),
        )
    ]


def _probabilities(table: Table) -> Floats:
    probability, beta, profile = table["probability"], table["beta"], table["profile_probability"]
    table.add_faults(
        abs(beta_of(probability) - beta) > _SAME_BETA, "beta", "does not match probability; give one of them"
    )
    probability = np.where(np.isnan(probability), probability_of(beta), probability)
    table.add_faults(profile > probability * (1 + 1e-9), "profile_probability", "exceeds the section's probability")
    return probability


def _statuses(table: Table, probability: Floats) -> Ints:
    """A number decides over a category. A status stands alone, but 'dominant' may have a first estimate."""
    number = np.fmax(probability, table["profile_probability"])
    status = np.where(
        np.isnan(number), np.where(table.filled("category"), Status.CATEGORY, Status.OPEN), Status.PROBABILITY
    )
    stated = np.flatnonzero(table.filled("status") & (table["status"] != Status.PROBABILITY.label))
    status[stated] = [_STATUS[label] for label in table["status"][stated]]
    undecided = np.isin(status, (Status.DOMINANT, Status.OPEN, Status.PROBABILITY))
    table.add_faults(~undecided & (number > 0), "status", "is given beside a probability; give one of them")
    unfilled = (table["status"] == Status.PROBABILITY.label) & np.isnan(number) & ~table.faulty()
    table.add_faults(unfilled, "probability", "is blank")
    return status


def _refuse_doubles(table: Table, links: RowLinks, test: Ints) -> None:
    same, _ = group_ids(links.element, links.start, links.end, links.offset, test[links.row])
    doubled = np.flatnonzero(np.bincount(same)[same] > 1)
    for _, members in members_by_group(same[doubled]):
        rows = links.row[doubled[members]]
        problem = table.problem(rows, "track", "has more than one result for the same place and test")
        for row in rows.tolist():
            if problem not in table.faults[row]:
                table.faults[row].append(problem)


def _add_up(links: RowLinks, elements: Elements, test: Ints, section: Floats, entered: Flags) -> tuple[Floats, Floats]:
    """An entered probability counts once in its track, however many sections its stretch covers."""
    overlap = np.minimum(links.end, elements.end[links.element]) - np.maximum(
        links.start, elements.start[links.element]
    )
    overlap = np.where(links.is_point, 1.0, overlap)
    share = np.where(entered, overlap / np.bincount(links.row, overlap)[links.row], 1.0)
    group, _ = group_ids(links.element, test)
    known = np.nan_to_num(section)
    together = independent_by_group(group, known, share)[group]
    alone = np.bincount(group)[group] == 1
    largest = known[best_in_group(group, known)][group]
    return np.where(alone | np.isnan(section), section, np.maximum(largest, together)), np.where(
        alone & (share == 1), section, together
    )


def _steps(table: Table, rows: Ints, test: Ints) -> StepLog:
    steps = StepLog(len(rows))
    for level, clause in enumerate(("2.2", "2.3", "2.5")):
        here = test == level
        for column, unit in (("probability", "1/year"), ("beta", "-"), ("profile_probability", "1/year")):
            steps.record(
                clause, column, table[column][rows], unit, source="results", where=here & table.filled(column)[rows]
            )
        for column in ("category", "status"):
            given: Texts = table[column][rows]
            steps.record(clause, column, np.nan, outcome=given, source="results", where=here & (given != ""))
    return steps
