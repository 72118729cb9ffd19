"""Turns the arrays that a user gives into the square tables of text that the program reads."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._numbers import spelling

Part: TypeAlias = Sequence[Any] | Mapping[str, Any]

KEYS = ("A", "b", "c", "b_embedded")


def as_text(array: Any) -> Any:
    """Nested lists of strings, in the shape that was given."""
    if type(array).__module__.startswith(("sympy", "mpmath")) and hasattr(array, "tolist"):
        array = array.tolist()
    elif hasattr(array, "__array__") and getattr(array, "ndim", 0) > 0:
        array = np.asarray(array)  # the rows of a numpy.matrix are matrices again
    if isinstance(array, str | bytes | Mapping) or not isinstance(array, Iterable):
        return spelling(array)
    return spelling(array) if getattr(array, "ndim", 1) == 0 else [as_text(x) for x in array]


def symbols_in(thing: Any) -> dict[str, Any]:
    """The SymPy symbols anywhere in it, by name."""
    if hasattr(thing, "free_symbols"):
        return {str(symbol): symbol for symbol in thing.free_symbols}
    if isinstance(thing, Mapping):
        thing = list(thing.values())
    items = thing.tolist() if hasattr(thing, "tolist") else thing
    if not isinstance(items, list | tuple):
        return {}
    return {name: symbol for item in items for name, symbol in symbols_in(item).items()}


def is_arrays(thing: Any) -> bool:
    """Whether it is (A, b), perhaps with c and b_embedded, and not a list of schemes."""
    if not isinstance(thing, tuple | list) or not 2 <= len(thing) <= len(KEYS):
        return False
    if not all(x is None or isinstance(x, tuple | list) or hasattr(x, "shape") for x in thing):
        return False
    A = as_text(thing[0])
    return _is_rows(A) and all(isinstance(x, str) for row in A for x in row)


def part_as_text(part: Part, role: str = "") -> dict[str, Any]:
    """One method's arrays, with A square. `role` is "explicit", "implicit", or "" if not known."""
    if not isinstance(part, Mapping):
        if not isinstance(part, tuple | list) or len(part) > len(KEYS):
            raise ValueError(f"the {role} part is not (A, b), (A, b, c) or (A, b, c, b_embedded)")
        part = dict(zip(KEYS, part, strict=False))
    arrays = {key: as_text(array) for key, array in part.items() if array is not None}
    for key in arrays.keys() & KEYS[1:]:  # a vector may come as a matrix of one row or column
        rows = arrays[key]
        if _is_rows(rows) and (len(rows) == 1 or all(len(row) == 1 for row in rows)):
            arrays[key] = [x for row in rows for x in row]
    if _is_rows(arrays.get("A")) and isinstance(arrays.get("b"), list) and arrays["b"]:
        arrays["A"] = _square(arrays["A"], len(arrays["b"]), role)
    return arrays


def _is_rows(thing: Any) -> bool:
    return isinstance(thing, list) and all(isinstance(row, list) for row in thing)


def _is_zero(entry: Any) -> bool:
    try:
        return _core.evaluate(str(entry))[0] == "0"
    except ValueError:  # it uses a constant or a parameter
        return False


def _square(rows: list[list[Any]], s: int, role: str) -> list[list[Any]]:
    """A with its omitted zeros filled in. The number of stages s is the length of b."""
    lengths = [len(row) for row in rows]
    if rows and set(lengths) == {len(rows)} and len(rows) != s - 1:
        return rows  # already square; the program checks it against b

    def refusal(reason: str) -> ValueError:
        return ValueError(
            f"{role} A {reason}; b has {s} entries, so give A as a full {s} × {s} matrix".lstrip()
        )

    full = [[], *rows] if len(rows) == s - 1 else rows
    later = [len(row) for row in full[1:]]
    first_is_zero = bool(full) and len(full[0]) <= 1 and all(map(_is_zero, full[0]))
    if len(rows) == s - 1 and rows and (lengths == [s] or lengths[0] == 1 and _is_zero(rows[0][0])):
        raise refusal(f"has {s - 1} of its {s} rows, and it is ambiguous which row is missing")
    if len(full) == s and len(full[0]) <= 1 and later == list(range(2, s + 1)):
        with_diagonal = True
    elif len(full) == s and first_is_zero and later == list(range(1, s)) or lengths == [s - 1] * s:
        with_diagonal = False
    elif len(set(lengths)) == 1 and {len(rows), lengths[0]} <= {s - 1, s}:
        raise refusal(f"is {len(rows)} × {lengths[0]}, and it is ambiguous which row is missing")
    else:
        raise refusal(f"has rows of lengths {lengths}, which is no triangle of {s} stages")

    A = [row + ["0"] * (s - len(row)) for row in full]
    is_explicit = all(_is_zero(x) for i, row in enumerate(A) for x in row[i:])
    if not with_diagonal and not is_explicit:
        raise refusal(
            f"is {s} × {s - 1} with entries on or above the diagonal, and it is ambiguous "
            "which column is missing"
        )
    if not with_diagonal and role == "implicit":
        raise refusal("has no room for its diagonal, so the place of each entry is ambiguous")
    if not is_explicit and role == "explicit":
        raise refusal("has a nonzero diagonal, unless a row of A and an entry of b are missing")
    return A
