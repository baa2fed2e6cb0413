"""A step's `formula` and `substituted` as trees. Stored text is data: it is parsed and walked, never run."""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

from shearbook.sheet import formulas

LONGEST = 600  # characters, which also bounds a tree's depth
_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{"sqrt": math.sqrt, "cbrt": math.cbrt, "exp": math.exp, "ln": math.log},
    **{"abs": abs, "min": min, "max": max},
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "atan": lambda ratio: math.degrees(math.atan(ratio)),
}


class UnreadableError(ValueError):
    """The text is not in the grammar of `sheet.formulas`."""


def has_operators(symbol: str) -> bool:
    return any(sign in symbol for sign in "/·+−")


def compounds(symbols: Iterable[str]) -> tuple[str, ...]:
    """The symbols that would be read as several, such as A_sw/s; the longest first."""
    odd = {symbol for symbol in symbols if symbol and formulas.symbols_of(symbol) != (symbol,)}
    return tuple(sorted(odd, key=lambda symbol: (-len(symbol), symbol)))


@lru_cache(maxsize=4096)
def braced(formula: str, compound: tuple[str, ...]) -> str:
    """Undoes `formulas.printed`."""
    if formula in compound:
        return f"{{{formula}}}"
    written = {f"({one})" if has_operators(one) else one: one for one in compound if one in formula}
    if not written:
        return formula
    pattern = rf"(?<!\w)(?:{'|'.join(map(re.escape, written))})(?!\w|,\S)"
    return re.sub(pattern, lambda found: f"{{{written[found[0]]}}}", formula)


def of_formula(formula: str) -> ast.expr:
    """Each symbol is a constant that holds its text."""
    symbols = formulas.symbols_of(formula)
    try:
        slots = formulas.renamed(formula, tuple(f"s{place}" for place in range(len(symbols))))
    except (ValueError, LookupError) as error:
        raise UnreadableError(formula) from error
    slots = re.sub(r"([√∛])(\{\w+\}|[\d.]+)", r"\1(\2)", slots).translate(formulas.TO_PYTHON)
    return of_arithmetic(re.sub(r"\{s(\d+)\}", lambda found: f"({symbols[int(found[1])]!r})", slots))


def of_arithmetic(text: str) -> ast.expr:
    if len(text) > LONGEST:
        raise UnreadableError(text)
    try:
        return ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise UnreadableError(text) from error


def rounded(value: float, digits: int) -> float:
    """Below a million, a number keeps its whole part."""
    return float(round(value)) if 10**digits <= abs(value) < 1e6 else float(f"{value:.{digits}g}")


def evaluate(node: ast.expr, read: Callable[[float], float] = float) -> float:
    """`read` gives what is keyed in for each number."""
    match node:
        case ast.Constant(int() | float() as value):
            return read(value)
        case ast.Name("pi"):
            return math.pi
        case ast.UnaryOp(ast.USub(), inner):
            return -evaluate(inner, read)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](evaluate(left, read), evaluate(right, read))
        case ast.Call(ast.Name(name), terms, []) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(evaluate(term, read) for term in terms))
    raise UnreadableError(type(node).__name__)


def shortest_reading(
    tree: ast.expr, value: float, exact: Collection[float], digits: int = 4
) -> Callable[[float], float]:
    """The roughest rounding of the numbers that still gives `value` to `digits`. The `exact` ones stay."""
    wanted = rounded(value, digits)
    for kept in range(digits, 13):

        def read(number: float, kept: int = kept) -> float:
            return float(number) if number in exact else rounded(number, kept)

        try:
            if rounded(evaluate(tree, read), digits) == wanted:
                return read
        except (ArithmeticError, ValueError, TypeError):
            continue  # rounding can empty a denominator, or take a root below zero
    return float
