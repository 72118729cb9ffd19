"""The order of any solver, from one step."""

from __future__ import annotations

import functools
import io
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from ._call import Outcome, arguments_for, keywords, lists_options_of, run
from ._identify import EXPLICIT_PARAMETERS, IMEX_PARAMETERS, flat, takes
from ._report import Report, Suspect, suspects_in
from ._tableau import Scheme
from ._types import FilePath


class ProbeReport(Report):
    """What one step shows of a solver."""

    order: int | None
    """None if there is no verdict."""
    autonomous_order: int | None
    """The order on problems whose right-hand side does not depend on time."""
    verdict: str
    undecided: str | None
    """Why the step allows no verdict, such as a limiter."""
    faults: list[str]
    nearest: str | None
    """The id of the catalogue scheme that it matches, apart from any `suspects`."""
    suspects: list[Suspect]
    warnings: list[str]

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        entry = self.to_dict()
        self.order = entry["order"]["value"]
        self.suspects = suspects_in(entry)
        for key in ("autonomous_order", "verdict", "undecided", "faults", "nearest", "warnings"):
            setattr(self, key, entry[key])


def is_imex(step: Callable[..., Any]) -> bool:
    return takes(step, IMEX_PARAMETERS) and not takes(step, EXPLICIT_PARAMETERS)


@functools.cache
def _code(order: int, imex: bool) -> Any:
    options = {"to": "python", "order": order, "imex": imex}
    return compile(run(arguments_for("probe", [], options)).output, "<probe>", "exec")


@lists_options_of("probe", but="order to imex command timeout expect")
def probe(
    step: Callable[..., Any],
    order: int,
    imex: bool | None = None,
    *,
    expect: Scheme | None = None,
    embedded_order: int | None = None,
    dense_order: int | None = None,
    autonomous: bool = False,
    tol: float | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> ProbeReport:
    """Takes one step of an ODE that shows every order condition, and judges it.

    The step is ``step(f, t, y, h)``, or ``step(f, g, solve, t, y, h)`` for a pair, as in
    `identify`. It may be any solver, and JAX may trace the terms. A term also has
    ``f.jacobian(t, y)``, ``f.dfdt(t, y)``, ``f.solve(t, w, r)`` and, as the history of a multistep
    method, ``f.exact(t)``.

    The step returns the solution at t + h. Or it returns a dict with that under "y", and any of
    "embedded", "error" and "dense", which is a function of the time.

    >>> probe(lambda f, t, y, h: y + h * f(t + h / 2, y + h / 2 * f(t, y)), 2).verdict
    'Sound: order 2, to round-off. It is Explicit midpoint.'
    """
    options = keywords(locals(), "step", "imex")
    imex = callable(step) and is_imex(step) if imex is None else bool(imex)
    parameters = IMEX_PARAMETERS if imex else EXPLICIT_PARAMETERS
    if not callable(step) or not takes(step, parameters):
        raise ValueError(f"the step must be a function of ({', '.join(parameters)})")
    names: dict[str, Any] = {}
    exec(_code(order, imex), names)  # the file that `imexlab probe --to python` prints
    problem = {key.lower().removeprefix("imexlab_probe_"): x for key, x in names.items()}
    f, t, h = problem["f"], problem["t0"], problem["h"]
    vars(f).update(jacobian=problem["jacobian"], dfdt=problem["dfdt"], exact=problem["exact"])
    terms = [f]
    if imex:
        vars(problem["g"]).update(jacobian=problem["g_jacobian"], dfdt=problem["dgdt"])
        terms += [problem["g"], problem["solve"]]
    vars(terms[1 if imex else 0]).update(solve=problem["solve"])

    result = step(*terms, t, problem["initial"](), h)
    given = dict(result) if isinstance(result, Mapping) else {"y": result}
    if "y" not in given or given.keys() - {"y", "embedded", "error", "dense"}:
        raise ValueError('a dict from the step has "y", and any of "embedded", "error" and "dense"')
    output = io.StringIO()
    for key, printer in (("y", "print"), ("embedded", "print_embedded"), ("error", "print_error")):
        if key in given:
            problem[printer](_state(given[key], problem["n"]), output)
    for time in [t + 0.3 * h, t + 0.8 * h] if "dense" in given else []:
        problem["print_dense"](time, _state(given["dense"](time), problem["n"]), output)
    arguments = arguments_for("probe", [], options)
    arguments.add_text("the step", output.getvalue().encode())
    arguments.add_operand(b"the step")
    return ProbeReport(run(arguments))


def _state(state: Any, size: int) -> list[float]:
    values = flat(state, "the result of the step")
    if len(values) != size:
        raise ValueError(f"the result has {len(values)} components, but y has {size}")
    return values
