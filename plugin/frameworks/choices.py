"""The frameworks by name."""

from __future__ import annotations

from ..columns import name_key
from ..problems import InputError, Problem
from .boi2023 import Boi2023
from .framework import Framework
from .wbi2017 import Wbi2017

FRAMEWORKS: dict[str, Framework] = {framework.name: framework for framework in (Wbi2017(), Boi2023())}


def framework_named(name: str) -> Framework:
    if name_key(name) not in FRAMEWORKS:
        raise InputError([Problem("option framework", f"must be {' or '.join(FRAMEWORKS)}, not {name!r}")])
    return FRAMEWORKS[name_key(name)]
