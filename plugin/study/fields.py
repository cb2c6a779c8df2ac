"""Layers with field names and units of their own, read through the table `fields`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import indices
from ..columns import TableSpec, name_key
from ..formats import cells
from ..formats.layer import Layer
from ..formats.table import Table
from ..problems import Problems, suggestion


def mapped(layers: dict[str, Layer], fields: Table, specs: Sequence[TableSpec], problems: Problems) -> dict[str, Layer]:
    """A mistake here is an error: it would leave a whole column unread."""
    layers = dict(layers)
    known = {name_key(name): spec for spec in specs for name in (spec.name, *spec.aliases)}
    for row in indices(fields.filled("layer") | fields.filled("column") | fields.faulty()):
        name, wanted, spec = fields["layer"][row], fields["column"][row], known.get(name_key(fields["layer"][row]))
        columns = {name_key(each): c for c in (spec.all_columns if spec else ()) for each in c.spellings}
        if row in fields.faults:
            problems.error(fields.faults[row][0])
        elif spec is None:
            problems.error(fields.problem([row], "layer", f"'{name}' is not a layer{suggestion(name, known)}"))
        elif name_key(wanted) not in columns:
            hint = suggestion(wanted, (each.name for each in spec.all_columns))
            problems.error(fields.problem([row], "column", f"'{wanted}' is not a column of {spec.name}{hint}"))
        elif spec.name in layers:
            layers[spec.name] = _with_column(
                layers[spec.name], columns[name_key(wanted)].spellings, fields, row, problems
            )
    return layers


def _with_column(layer: Layer, spellings: tuple[str, ...], fields: Table, row: int, problems: Problems) -> Layer:
    frame, own, factor = layer.attributes, fields["field"][row], fields["factor"][row]
    headers = {name_key(header): header for header in frame.columns}
    if own and name_key(own) not in headers:
        hint = suggestion(own, map(str, frame.columns))
        problems.error(fields.problem([row], "field", f"'{own}' is not a field of {layer.source or 'the layer'}{hint}"))
        return layer
    taken = [headers[key] for key in map(name_key, (own, *spellings)) if key and key in headers]
    values = frame[taken[0]] if taken else pd.Series([None] * len(frame), dtype=object)
    if not np.isnan(factor):
        values = values * factor if values.dtype.kind in "iuf" else values.map(lambda cell: _times(cell, factor, layer))
    if fields["value"][row]:
        values = values.astype(object).mask(
            values.isna() | (values.astype(str).str.strip() == ""), fields["value"][row]
        )
    return replace(layer, attributes=frame.drop(columns=list(set(taken))).assign(**{spellings[0]: values}))


def _times(cell: object, factor: float, layer: Layer) -> object:
    try:
        return cells.read_number(cell, layer.decimal) * factor
    except cells.BadCell:
        return cell  # to be reported with its row
