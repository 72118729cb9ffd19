"""The commands that run schemes on problems."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NoReturn, TypeAlias

from numpy.typing import ArrayLike

from . import _core
from ._arrays import is_arrays
from ._call import (
    Progress,
    arguments_for,
    keywords,
    lists_options_of,
    run,
)
from ._commands import require_some
from ._fields import BLOWN_UP, Fields, fields_of
from ._numbers import spelling
from ._report import CatalogueReport, Report
from ._tableau import Scheme, Tableau, is_function
from ._types import (
    Data,
    Equilibrium,
    FilePath,
    Integers,
    Kernel,
    Model,
    Names,
    Norm,
    Real,
    Reals,
    Space,
    Values,
)

UserSolver: TypeAlias = Callable[..., ArrayLike | Mapping[str, ArrayLike]]
ProblemFile: TypeAlias = FilePath | Mapping[str, Any]


@lists_options_of("converge")
def converge(
    *schemes: Scheme | Sequence[Scheme] | UserSolver,
    problem: ProblemFile | UserSolver | None = None,
    eps: Reals | None = None,
    exact: UserSolver | ArrayLike | Mapping[str, ArrayLike] | None = None,
    progress: Progress = None,
    refine: Literal["both", "time"] | None = None,
    cfl: float | None = None,
    require_order: float | None = None,
    nx: Integers | None = None,
    steps: Integers | None = None,
    levels: Integers | None = None,
    t_end: float | None = None,
    data: Data | None = None,
    quantity: str | None = None,
    norm: Norm | None = None,
    model: Model | None = None,
    nv: int | None = None,
    v_max: float | None = None,
    nu: Real | None = None,
    dv: int | None = None,
    reduced: bool = False,
    unprepared: bool = False,
    space: Space | None = None,
    equilibrium: Equilibrium | None = None,
    kernel: Kernel | None = None,
    command: str | None = None,
    solutions: FilePath | None = None,
    timeout: float | None = None,
    round_off: float | None = None,
    cells: bool = False,
    name: str | None = None,
    pick: int | str | None = None,
    set: Values | None = None,
    threads: int | None = None,
    baseline: FilePath | None = None,
    baseline_tol: float | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> Report:
    """Errors and orders across the stiffness ε.

    ``converge("ars-443", problem="van-der-pol", steps=[10, 20, 40])`` runs schemes on a built-in
    problem, on a file, or on a dict with the keys of one. ``converge(solver, levels=[40, 80])``
    measures your ``solver(eps, level)``, and ``converge("ars-443", problem=solver)`` calls
    ``solver(tableau, eps, level)``. A solver returns its solution at the final time: a real or
    complex array, or a dict of them. The axes that grow with the level are those of the grid.
    `exact` is the exact solution in the same form, or a function ``exact(eps, level)``.

    `progress` is True or False to force the bar on or off, or a function of the fraction done.
    """
    options = keywords(locals(), "schemes", "problem", "progress")
    return _study("converge", schemes, problem, progress, options)


@lists_options_of("compare")
def compare(
    *schemes: Scheme | Sequence[Scheme] | UserSolver,
    problem: ProblemFile | UserSolver | None = None,
    tolerance: float | None = None,
    exact: UserSolver | ArrayLike | Mapping[str, ArrayLike] | None = None,
    progress: Progress = None,
    all: bool = False,
    solve_cost: float | None = None,
    eps: Reals | None = None,
    require_order: float | None = None,
    nx: Integers | None = None,
    steps: Integers | None = None,
    levels: Integers | None = None,
    t_end: float | None = None,
    data: Data | None = None,
    quantity: str | None = None,
    norm: Norm | None = None,
    model: Model | None = None,
    nv: int | None = None,
    v_max: float | None = None,
    nu: Real | None = None,
    dv: int | None = None,
    reduced: bool = False,
    unprepared: bool = False,
    space: Space | None = None,
    equilibrium: Equilibrium | None = None,
    kernel: Kernel | None = None,
    command: str | None = None,
    solutions: FilePath | None = None,
    timeout: float | None = None,
    round_off: float | None = None,
    cells: bool = False,
    name: str | None = None,
    pick: int | str | None = None,
    set: Values | None = None,
    threads: int | None = None,
    baseline: FilePath | None = None,
    baseline_tol: float | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> Report:
    """Ranks schemes by the cost of an accuracy that holds at every ε.

    It takes the problems and the solvers that `converge` takes.
    """
    options = keywords(locals(), "schemes", "problem", "progress")
    return _study("compare", schemes, problem, progress, options)


@lists_options_of("limit")
def limit(
    *schemes: Scheme,
    pick: int | str | None = None,
    set: Values | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> Report:
    """Measures one kinetic step against its Euler and Navier–Stokes limit schemes."""
    options = keywords(locals(), "schemes")
    require_some(schemes)
    return Report(run(arguments_for("limit", schemes, options)))


@lists_options_of("reproduce")
def reproduce(
    *experiments: str,
    progress: Progress = None,
    quick: bool = False,
    kernel: Kernel | None = None,
    threads: int | None = None,
    baseline: FilePath | None = None,
    baseline_tol: float | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> Report:
    """Boscarino and Cho's experiments, such as "table1"; all of them if none is named."""
    options = keywords(locals(), "experiments", "progress")
    return Report(run(arguments_for("reproduce", experiments, options), progress))


@lists_options_of("solve")
def solve(
    case: ProblemFile,
    *,
    progress: Progress = None,
    scheme: Scheme | Sequence[Scheme] | None = None,
    eps: Reals | None = None,
    nx: Integers | None = None,
    reference: Names | None = None,
    zoom: Reals | None = None,
    history: bool = False,
    dt: float | None = None,
    cfl: float | None = None,
    data: Data | None = None,
    write_f: bool = False,
    pick: int | str | None = None,
    set: Values | None = None,
    threads: int | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> Report:
    """Runs a case: a file, a name or a dict with its keys. `Solver` gives the arrays."""
    arguments = arguments_for("solve", [], keywords(locals(), "case", "progress"))
    arguments.add_operand(_problem_name(arguments, case, "case"))
    return Report(run(arguments, progress))


def to_json(document: Mapping[str, Any]) -> str:
    """As ``json.dumps``, but it also takes NumPy arrays and exact numbers."""
    return json.dumps(
        dict(document), default=lambda x: x.tolist() if hasattr(x, "tolist") else spelling(x)
    )


def _problem_name(arguments: _core.Arguments, problem: Any, name: str) -> bytes:
    if isinstance(problem, Mapping):
        schema = "imexlab.ode/1" if "variables" in problem else "imexlab.case/1"
        problem = to_json({"schema": schema, **problem})
    if not isinstance(problem, str | os.PathLike):
        raise ValueError(f"a {type(problem).__name__} is no {name}: give a name, a path or a dict")
    if not isinstance(problem, str) or not problem.lstrip().startswith("{"):
        return os.fsencode(problem)
    arguments.add_text(name, problem.encode())
    return name.encode()


def _study(
    command: str, given: Sequence[Any], problem: Any, progress: Progress, options: dict[str, Any]
) -> Report:
    schemes: list[Any] = []
    for item in given:
        several = isinstance(item, list | tuple | CatalogueReport) and not is_arrays(item)
        schemes.extend(item if several else [item])
    if given and not schemes:  # the program would take an empty list for the whole catalogue
        require_some(schemes)
    if problem is None and len(schemes) == 1 and is_function(schemes[0]):
        problem = schemes.pop()
    exact = options.pop("exact", None)
    if not callable(problem):
        if exact is not None:
            raise ValueError("exact= goes with a solver; an ODE file gives its own exact solution")
        arguments = arguments_for(command, schemes, options)
        if problem is not None:
            arguments.add_option("problem", _problem_name(arguments, problem, "problem"))
        return Report(run(arguments, progress))

    def solver(scheme: Tableau | None, eps: float, level: int) -> Fields:
        try:
            solution = problem(eps, level) if scheme is None else problem(scheme, eps, level)
        except (OverflowError, FloatingPointError, _core.BlowUp):
            return BLOWN_UP
        return fields_of(solution, exact(eps, level) if callable(exact) else exact)

    name = getattr(problem, "__name__", "function").strip("<>")
    return Report(
        run(
            arguments_for(command, schemes, {"name": name, **options, "threads": 1}),
            progress,
            solver,
        )
    )
