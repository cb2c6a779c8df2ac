"""Each trajectory's norms, type and length."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Columnar, Flags, Floats, Ints, Texts
from ..formats.table import Table
from ..problems import Problem, Problems
from ..tracks.statutory import DUNE_TRAJECTORIES
from .network import Network

_COLUMNS = ("signal_value", "lower_limit", "norm", "defence", "statutory_length_m")
_LENGTH_MISMATCH = 0.1


@dataclass
class Norms(Columnar):
    signal: Floats
    lower: Floats
    design: Floats
    """The one of the two to which the design loads belong."""
    is_dune: Flags
    length: Floats
    length_from_map: Flags
    fault: Texts
    """Why the trajectory can get no verdict; empty if it can."""


def read_norms(network: Network, problems: Problems) -> Norms:
    """A trajectory with bad norms gets no verdict. If that goes for all of them, the run stops."""
    table, records, refused = network.table, [], []
    for name, rows, length in zip(network.names, network.rows, network.lengths):
        faults = [fault for row in rows for fault in table.faults.get(row, []) if fault.column in _COLUMNS]
        signal, lower, norm, defence, statutory = (_shared(table, rows, column, faults) for column in _COLUMNS)
        for column, value in (("signal_value", signal), ("lower_limit", lower)):
            if value is None and all(fault.column != column for fault in faults):
                faults.append(table.problem(rows, column, "is blank"))
        if not faults and signal > lower:
            cause = f"1/{1 / signal:g} is less strict than lower_limit, 1/{1 / lower:g}; are the two swapped?"
            faults.append(table.problem(rows, "signal_value", cause))
        if faults:
            signal = lower = np.nan
            refused.append(faults)
        if signal == 0 and norm != "lower":
            problems.warn(table.problem(rows, "signal_value", "is 0, so the design loads belong to the lower limit"))
        if statutory is not None and abs(statutory / length - 1) > _LENGTH_MISMATCH:
            cause = f"is {statutory:.0f} m, but the line on the map is {length:.0f} m long"
            problems.warn(table.problem(rows, "statutory_length_m", cause))
        design = lower if norm == "lower" or signal == 0 else signal
        is_dune = name in DUNE_TRAJECTORIES if defence is None else defence == "dune"
        fault = "; ".join(map(problems.warn, faults))
        records.append((signal, lower, design, is_dune, statutory or length, statutory is None, fault))
    if len(refused) == len(network):
        for problem in (fault for faults in refused for fault in faults):
            problems.error(problem)
    *numbers, fault_texts = zip(*records)
    return Norms(*map(np.array, numbers), np.array(fault_texts, dtype=object))  # type: ignore[call-arg]


def _shared(table: Table, rows: Ints, column: str, faults: list[Problem]) -> Any:
    """The value that a trajectory's lines have in common; None if all are blank."""
    values = [value for value in table[column][rows].tolist() if value == value and value != ""]
    if len({f"{value:.9g}" if isinstance(value, float) else value for value in values}) > 1:
        faults.append(table.problem(rows, column, "differs between the lines of one trajectory"))
    return values[0] if values else None
