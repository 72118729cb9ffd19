"""The tableau of stepping code."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._tableau import Tableau

EXPLICIT_PARAMETERS = ("f", "t", "y", "h")
IMEX_PARAMETERS = ("f", "g", "solve", "t", "y", "h")


def takes(step: Callable[..., Any], parameters: Sequence[str]) -> bool:
    """Whether the step accepts these arguments. A compiled function with no signature passes."""
    try:
        inspect.signature(step).bind(*parameters)
    except TypeError:
        return False
    except ValueError:
        pass
    return True


def identify(
    step: Callable[..., ArrayLike],
    imex: bool = False,
    *,
    shape: int | Sequence[int] = 128,
    autonomous: bool = False,
) -> Tableau:
    """The tableau that a step really uses, whatever form its code has.

    ``step(f, t, y, h)`` returns the solution at t + h, where ``f(t, y)`` and y are NumPy arrays.
    With `imex` it is ``step(f, g, solve, t, y, h)``, where g is the stiff term and
    ``solve(t, w, r)`` is the Y with Y − w·g(t, Y) = r.

    The nodes c are the times of the calls, so `check` finds a wrong one; with `autonomous` they
    are not examined. `shape` is that of y, for code that needs a certain one. A step with a
    limiter, a multistep history or a rejection raises NotRungeKutta with the reason.

    >>> identify(lambda f, t, y, h: y + h * f(t + h / 2, y + h / 2 * f(t, y))).b
    [Fraction(0, 1), Fraction(1, 1)]
    """
    parameters = IMEX_PARAMETERS if imex else EXPLICIT_PARAMETERS
    if not callable(step) or not takes(step, parameters):
        raise ValueError(
            f"with imex={imex}, the step must be a function of ({', '.join(parameters)})"
        )
    dimensions = tuple(int(n) for n in np.atleast_1d(shape))
    # The step always gets the same functions, so it may keep them from one call to the next.
    current: list[Callable[..., list[float]]] = []

    def array(values: list[float]) -> NDArray[np.float64]:
        return np.array(values).reshape(dimensions)

    def term(index: int) -> Callable[..., NDArray[np.float64]]:
        def call(*given: Any) -> NDArray[np.float64]:
            if not current:
                raise RuntimeError(
                    "the terms that identify gave can be called only inside the step"
                )
            if len(given) != (3 if index == 2 else 2) or any(np.ndim(x) for x in given[:-1]):
                form = (
                    "(t, w, r), with numbers t and w" if index == 2 else "(t, y), with a number t"
                )
                raise ValueError(f"{parameters[index]} takes {form}")
            state = flat(given[-1], f"the argument of {parameters[index]}")
            return array(current[index](*map(float, given[:-1]), state))

        return call

    terms = [term(index) for index in range(len(parameters) - 3)]

    def flat_step(*given: Any) -> list[float]:
        *current[:], t, y, h = given
        try:
            return flat(step(*terms, t, array(y), h), "the result of the step")
        finally:
            current.clear()

    probe = _core.identify_pair if imex else _core.identify
    scheme = probe(flat_step, max(-1, min(math.prod(dimensions), 10**9)), bool(autonomous))
    if (name := getattr(step, "__name__", "")).isidentifier():
        scheme.id = scheme.name = name
    return Tableau._of(scheme)


def flat(state: Any, what: str) -> list[float]:
    if state is not None and not np.iscomplexobj(state if hasattr(state, "dtype") else 0):
        try:
            values: list[float] = np.asarray(state, dtype=float).ravel().tolist()
            return values
        except (TypeError, ValueError):
            pass
    raise ValueError(f"{what} must be a real array like y, but is a {type(state).__name__}")
