"""A user's solution, as the arrays that a study compares."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Fields: TypeAlias = list[tuple[str, list[float], list[int], bool, list[float]]]
"""Of each array: its name, its values, its shape, whether it is complex, and its exact values."""

BLOWN_UP: Fields = [("", [np.nan], [], False, [])]
COORDINATES = {"x", "y", "z", "t", "time", "i", "index"}


def fields_of(solution: Any, exact: Any = None) -> Fields:
    """`exact` has the same form as the solution, though it may leave out the coordinates."""
    arrays = _arrays(solution, "the solver")
    references = {} if exact is None else _arrays(exact, "exact")
    fields: Fields = []
    for name, array in arrays.items():
        reference = references.get(name, array if name in COORDINATES else None)
        if exact is not None and (reference is None or reference.shape != array.shape):
            what = f"{name!r}" if name else "an array"
            raise ValueError(f"exact must give {what} of the solution's shape, {array.shape}")
        known = [] if exact is None or reference is None else [reference]
        is_complex = any(np.iscomplexobj(x) for x in [array, *known])
        values, *exact_values = (
            np.ascontiguousarray(x, complex if is_complex else float).view(float).ravel().tolist()
            for x in [array, *known]
        )
        fields.append((name, values, list(array.shape), is_complex, sum(exact_values, [])))
    return fields


def _arrays(solution: Any, source: str) -> dict[str, NDArray[Any]]:
    if hasattr(solution, "keys"):
        parts = {str(key): solution[key] for key in solution.keys()}  # noqa: SIM118
    elif isinstance(solution, list | tuple) and len({np.shape(x) for x in solution}) > 1:
        parts = {f"column-{k}": x for k, x in enumerate(solution, 1)}
    else:
        parts = {"": solution}
    if any(x is None for x in parts.values()):
        raise ValueError(f"{source} must return its solution as real numbers, or complex ones")
    if any(np.ma.is_masked(x) for x in parts.values()):
        raise ValueError(f"{source} has returned masked values; fill them with 0")
    return {
        name: np.atleast_1d(np.asarray(x, dtype=complex if np.iscomplexobj(x) else float))
        for name, x in parts.items()
    }
