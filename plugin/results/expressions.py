"""Arithmetic that is shown and worked out from one text, so that the two cannot differ."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Mapping
from functools import cache
from statistics import NormalDist
from typing import Any, Callable

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_OPERATORS: dict[type, tuple[Callable[[float, float], float], str, int]] = {
    ast.Add: (operator.add, " + ", _SUM),
    ast.Sub: (operator.sub, " − ", _SUM),
    ast.Mult: (operator.mul, " · ", _PRODUCT),
    ast.Div: (operator.truediv, " / ", _PRODUCT),
    ast.Pow: (math.pow, "", _POWER),
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "Φ": lambda x: math.erfc(-x / math.sqrt(2)) / 2,
    "Φinv": NormalDist().inv_cdf,
    "exp": math.exp,
    "ln": math.log,
    "max": max,
    "min": min,
    "sqrt": math.sqrt,
    "tan": lambda degrees: math.tan(math.radians(degrees)),
}
_SHOWN_AS = {"Φinv": "Φ<sup>−1</sup>", "sqrt": "√"}


def figure(value: float, digits: int = 4) -> str:
    """With an exponent only for what is very small or large."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if value == 0 or 0.01 <= abs(value) < 1e7:
        shown = f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    else:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        shown = f"{float(mantissa):g}e{int(exponent)}"
    return "−" + shown[1:] if shown.startswith("-") else shown


def symbol_html(name: str) -> str:
    head, _, index = name.partition("_")
    return head + (f"<sub>{index.replace('_', ',')}</sub>" if index else "")


@cache
def symbols_in(expression: str) -> frozenset[str]:
    return frozenset(node.id for node in ast.walk(_parsed(expression)) if isinstance(node, ast.Name)) - set(_FUNCTIONS)


def work_out(expression: str, values: Mapping[str, float]) -> float:
    """NaN where it has no value."""
    try:
        return _value(_parsed(expression), values)
    except (ArithmeticError, ValueError):
        return math.nan


def as_html(expression: str, values: Mapping[str, float] | None = None) -> str:
    """In symbols, or with these values in their place."""
    return _html(_parsed(expression), values)[0]


@cache
def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body


def _value(node: Any, values: Mapping[str, float]) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATORS[type(node.op)][0](_value(node.left, values), _value(node.right, values))
    if isinstance(node, ast.UnaryOp):
        return -_value(node.operand, values)
    if isinstance(node, ast.Call):
        return _FUNCTIONS[ast.unparse(node.func)](*(_value(each, values) for each in node.args))
    return float(values[node.id] if isinstance(node, ast.Name) else node.value)


def _html(node: Any, values: Mapping[str, float] | None) -> tuple[str, int]:
    """With how tightly it binds."""

    def bound(child: ast.expr, least: int) -> str:
        shown, level = _html(child, values)
        return shown if level >= least and not (least > _SUM and shown.startswith("−")) else f"({shown})"

    if isinstance(node, ast.BinOp):
        _, sign, level = _OPERATORS[type(node.op)]
        if level == _POWER:
            exponent = bound(node.right, _SUM).replace("<sup>", "^(").replace("</sup>", ")")  # Qt raises only once
            return f"{bound(node.left, _ATOM)}<sup>{exponent}</sup>", level
        return bound(node.left, level) + sign + bound(node.right, level + 1), level
    if isinstance(node, ast.UnaryOp):
        return "−" + bound(node.operand, _PRODUCT), _SUM
    if isinstance(node, ast.Call):
        name, inside = ast.unparse(node.func), ", ".join(bound(each, _SUM) for each in node.args)
        degrees = "°" if name == "tan" else ""
        return f"{_SHOWN_AS.get(name, name)}({inside}{degrees})", _ATOM
    if isinstance(node, ast.Name) and values is None:
        return symbol_html(node.id), _ATOM
    shown = figure(_value(node, values or {}))
    return shown, _POWER if "e" in shown else _ATOM
