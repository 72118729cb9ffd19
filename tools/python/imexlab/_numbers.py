"""Exact numbers, and their conversion to and from the text that the program reads."""

from __future__ import annotations

import ast
import decimal
import numbers
import operator
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias, overload

from . import _core

GUARD_DIGITS = 40
OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
}


@dataclass(frozen=True, eq=False)
class Irrational:
    """A number with square roots, which is exact, or another real number to many digits.

    ``+ - * /`` with integers, fractions and other Irrationals stay exact. ``float(x)`` gives the
    nearest double, and ``sympy.sympify(x)`` the exact expression. ``round`` works as for a
    Fraction, and ``format`` as for a float but without the limit of 16 digits.
    """

    text: str
    value: float = field(repr=False)
    is_exact: bool = field(default=True, repr=False)

    def __str__(self) -> str:
        return self.text

    def __float__(self) -> float:
        return self.value

    def __int__(self) -> int:
        return int(self.value)

    @overload
    def __round__(self, ndigits: None = None) -> int: ...
    @overload
    def __round__(self, ndigits: int) -> Fraction: ...
    def __round__(self, ndigits: int | None = None) -> int | Fraction:
        digits = max(ndigits or 0, 0) + len(f"{self.value:.0f}") + GUARD_DIGITS
        close = Fraction(to_decimal(self, digits))
        return round(close) if ndigits is None else round(close, ndigits)

    def __format__(self, spec: str) -> str:
        if re.fullmatch(r"(.?[<>^])?([1-9]\d*)?s?", spec):  # only a width: pad the exact text
            return format(self.text, spec)
        like_float = format(self.value, spec)
        precision = re.search(r"\.(\d+)\D?$", spec)
        whole = len(f"{self.value:.0f}") if spec[-1] in "fF%" else 0
        if precision is None or (digits := int(precision[1]) + whole) < 14:
            return like_float
        with decimal.localcontext(decimal.Context()):  # a double has too few digits
            return _format_decimal(to_decimal(self, digits + GUARD_DIGITS), spec)

    def _sympy_(self) -> Any:
        import sympy  # type: ignore[import-untyped]

        return sympy.sympify(self.text)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Irrational):
            return NotImplemented
        return _core.evaluate(f"({self}) - ({other})")[0] == "0"

    def __hash__(self) -> int:
        return hash(self.value)

    def __lt__(self, other: Exact | float) -> bool:
        return float(self - other) < 0

    def __gt__(self, other: Exact | float) -> bool:
        return float(self - other) > 0

    def __le__(self, other: Exact | float) -> bool:
        return not self > other

    def __ge__(self, other: Exact | float) -> bool:
        return not self < other

    def _combine(self, form: str, other: object) -> Any:
        if not isinstance(other, Irrational | numbers.Real):
            return NotImplemented
        operand = other if isinstance(other, Irrational | numbers.Rational) else None
        if operand is None:
            return _core.evaluate(form.format(self, other))[1]
        text, value, exact = _core.evaluate(form.format(self, other))
        return number(text, value, exact and self.is_exact and getattr(other, "is_exact", True))

    def __add__(self, other: object) -> Any:
        return self._combine("({}) + ({})", other)

    def __sub__(self, other: object) -> Any:
        return self._combine("({}) - ({})", other)

    def __rsub__(self, other: object) -> Any:
        return self._combine("-({}) + ({})", other)

    def __mul__(self, other: object) -> Any:
        return self._combine("({}) * ({})", other)

    def __truediv__(self, other: object) -> Any:
        return self._combine("({}) / ({})", other)

    def __rtruediv__(self, other: object) -> Any:
        return self._combine("({1}) / ({0})", other)

    def __pow__(self, other: object) -> Any:
        return self._combine("({}) ^ ({})", other)

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return -self if self.value < 0 else self

    __radd__ = __add__
    __rmul__ = __mul__


Exact: TypeAlias = Fraction | Irrational


def to_decimal(x: Exact, digits: int) -> decimal.Decimal:
    """The number to at least this many significant digits."""
    text = _core.evaluate(x.text)[0] if isinstance(x, Irrational) else str(x)

    def value(node: ast.expr) -> Any:
        if isinstance(node, ast.BinOp):
            return OPERATORS[type(node.op)](value(node.left), value(node.right))
        if isinstance(node, ast.UnaryOp):
            return OPERATORS[type(node.op)](value(node.operand))
        if isinstance(node, ast.Call):  # sqrt is the only function that the program writes
            return value(node.args[0]).sqrt()
        return decimal.Decimal(text[node.col_offset : node.end_col_offset])

    # Long terms can cancel, so the working precision grows with the text.
    with decimal.localcontext(decimal.Context(prec=digits + 2 * len(text))):
        return decimal.Decimal(value(ast.parse(text, mode="eval").body))


def _format_decimal(x: decimal.Decimal, spec: str) -> str:
    """As Decimal formats it, but with a float's two-digit exponent unless that changes a width."""
    text = format(x, spec)
    has_width = re.search(r"\d[,_]?\.\d+\D?$", spec)
    return text if has_width else re.sub(r"([eE][+-])(\d)$", r"\g<1>0\2", text)


def number(text: str, value: float, exact: bool) -> Exact:
    """A Fraction if the program's text is an exact rational, and otherwise an Irrational."""
    rational = exact and re.fullmatch(r"-?\d+(/\d+)?", text)
    return Fraction(text) if rational else Irrational(text, value, exact)


def with_exact_numbers(data: Any) -> Any:
    """A part of a JSON report, with each ``{"exact": …, "value": …}`` as a number."""
    if isinstance(data, list):
        return [with_exact_numbers(item) for item in data]
    if not isinstance(data, dict):
        return data
    keys = data.keys() - {"digits", "minimal_polynomial"}
    if keys == {"exact", "value"} and data["value"] is not None:
        exact = data["exact"] is not None
        return number(data["exact"] if exact else data["digits"], data["value"], exact)
    return {key: with_exact_numbers(item) for key, item in data.items()}


def spelling(x: Any) -> str:
    """A coefficient as a file would give it. A float is the shortest decimal that gives it."""
    if not type(x).__module__.startswith("sympy"):
        return str(x)
    if x.is_Float and x._prec == 53:  # SymPy prints only 15 of its digits
        return repr(float(x))
    if x.is_number and x.is_real:
        try:
            _core.evaluate(str(x))
        except ValueError:  # a function that the program does not have, such as CRootOf
            return str(x.evalf(60))
    return str(x)
