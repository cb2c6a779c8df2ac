"""Riskeer's calculation configurations (XML)."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..layer import Unreadable
from ..markup import Node, read_xml
from ..readers import checked

_OLDER = {"hrlocatie": "hblocatie", "toetspeil": "waterstand", "polderpeil": "binnendijksewaterstand"}
_SUFFIXES = {"verwachtingswaarde": "", "standaardafwijking": "_sd", "variatiecoefficient": "_cov"}
_GROUPS = ("scenario", "golfreductie", "stochasten", "semi-probabilistisch", "probabilistisch")


class Configured(NamedTuple):
    name: str
    """With its folders."""
    row: int
    values: dict[str, str]
    """By element. A random variable has `_sd` or `_cov` beside its mean; a group has an empty text."""


def read_configuration(path: Path) -> list[Configured]:
    with checked(path):
        root = read_xml(path)
        if root.tag != "configuratie":
            raise Unreadable("is no configuration of Riskeer")
        return list(_calculations(root, ""))


def _calculations(folder: Node, prefix: str) -> Iterator[Configured]:
    for node in folder.children:
        name = prefix + node.attributes.get("naam", f"row {node.row}")
        if node.tag == "map":
            yield from _calculations(node, f"{name}/")
        elif node.tag == "berekening":
            pairs = list(_values(node))
            if len(dict(pairs)) < len(pairs):
                raise Unreadable(f"gives a value of {name} twice", node.row)
            yield Configured(name, node.row, dict(pairs))
        else:
            raise Unreadable(f"has {node.tag} where map or berekening belongs", node.row)


def _values(parent: Node) -> Iterator[tuple[str, str]]:
    for node in parent.children:
        if node.tag == "stochast":
            name = node.attributes.get("naam", "")
            for each in node.children:
                yield _OLDER.get(name, name) + _SUFFIXES.get(each.tag, f"_{each.tag}"), each.text
        else:
            yield _OLDER.get(node.tag, node.tag), node.text
            yield from _values(node) if node.tag in _GROUPS else ()
