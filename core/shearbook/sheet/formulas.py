"""A step's formula, and the same with its numbers put in.

A formula is text, so a batch never pays for it. It is in N, mm and MPa, and angles are in degrees:

    k = min(1 + √(200/d), 2)        V_Rd,s = {A_sw/s}·z·f_ywd·cot θ

It has `+ − · / ^`, `√`, `∛`, `π` and the `FUNCTIONS`. Braces hold a symbol that has spaces or operators.
"""

import ast
import re
from collections.abc import Sequence
from functools import cache

FUNCTIONS = ("sqrt", "cbrt", "exp", "ln", "abs", "min", "max", "sin", "cos", "tan", "atan")
_NAME = r"\{[^}]+\}|(?:(?:sin|cos|tan|cot) )?[^\W\d](?:[\w'*%]|,(?=\S)|\.(?=\d))*"
_SYMBOL = re.compile(rf"(?<![\w.])(?!(?:{'|'.join(FUNCTIONS)})\(|π)({_NAME})")
TO_PYTHON = str.maketrans({"·": "*", "−": "-", "^": "**", "π": "pi", "√": "sqrt", "∛": "cbrt"})
# Forces and moments are shown in these powers of 1000 times N and N·mm.
_THOUSANDS = {"kN": 1, "kN·m": 2}
DIGITS = 7


def is_equation(formula: str) -> bool:
    """What a solved value satisfies, which gives no number by itself."""
    return " = " in formula


@cache
def symbols_of(formula: str) -> tuple[str, ...]:
    return tuple(name.strip("{}") for name in _SYMBOL.findall(formula))


@cache
def printed(formula: str) -> str:
    def unbraced(found: re.Match[str]) -> str:
        needs_brackets = found[0] != formula and re.search(r"[/·+−]", found[1])
        return f"({found[1]})" if needs_brackets else found[1]

    return re.sub(r"\{([^}]+)\}", unbraced, formula)


@cache
def renamed(formula: str, symbols: tuple[str, ...]) -> str:
    """With these in place of `symbols_of`."""
    return _SYMBOL.sub("{}", formula).format(*(f"{{{symbol}}}" for symbol in symbols))


def substituted(
    formula: str, values: Sequence[float], units: tuple[str, ...], unit: str, digits: int = DIGITS
) -> str:
    """In Python's arithmetic, and in `unit`. There is a value and a unit for each of `symbols_of`."""
    template, scales = template_of(formula, units, unit)
    return template.format(*[number(one * scale, digits) for one, scale in zip(values, scales, strict=True)])


def number(value: float, digits: int) -> str:
    text = f"{value + 0:.{digits}g}"
    return f"({text})" if text[0] == "-" else text


@cache
def template_of(formula: str, units: tuple[str, ...], unit: str) -> tuple[str, list[int]]:
    """Kilonewtons stay as they are shown wherever the formula allows it."""
    slots = re.sub(r"([√∛])(\{\}|[\d.]+)", r"\1(\2)", _SYMBOL.sub("{}", formula)).translate(TO_PYTHON)
    powers, wanted = [_THOUSANDS.get(one, 0) for one in units], _THOUSANDS.get(unit, 0)
    tree = ast.parse(slots.format(*(f"k{power}" for power in powers)), mode="eval").body
    if formula == "0" or _thousands(tree) == wanted:
        return slots, [1] * len(powers)
    if wanted:
        is_sum = isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Add | ast.Sub)
        slots = (f"({slots})" if is_sum else slots) + ("/1000" if wanted == 1 else "/1e6")
    return slots, [1000**power for power in powers]


def _thousands(node: ast.expr) -> float:
    """The power of 1000 by which the shown numbers give too little; NaN if no one power does."""
    match node:
        case ast.Name(id="k1" | "k2" as name):
            return int(name[1])
        case ast.UnaryOp(operand=inner):
            return _thousands(inner)
        case ast.BinOp(left, ast.Mult() | ast.Div() as op, right):
            return _thousands(left) + _thousands(right) * (1 if isinstance(op, ast.Mult) else -1)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return _common([left, right])
        case ast.Call(ast.Name(id="min" | "max" | "abs"), terms):
            return _common(terms)
        case ast.BinOp(left, _, right):
            return _common([left, right, ast.Constant(1)])
        case ast.Call(_, terms):
            return _common([*terms, ast.Constant(1)])
    return 0


def _common(terms: Sequence[ast.expr]) -> float:
    first, *others = (_thousands(term) for term in terms if getattr(term, "value", None) != 0)
    return first if all(power == first for power in others) else float("nan")
