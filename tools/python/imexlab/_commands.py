"""A function for each command of the program."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _core
from ._call import READING_OPTIONS, Progress, arguments_for, lists_options_of, run
from ._fields import BLOWN_UP, Fields, fields_of
from ._numbers import spelling
from ._report import CatalogueReport, CheckReport, Report
from ._tableau import Scheme, Tableau, is_function, is_pasted, parse

UserSolver: TypeAlias = Callable[..., ArrayLike | Mapping[str, ArrayLike]]
ProblemFile: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any]"


class NoSchemeFound(ValueError):
    """`polish` or `design` found no tableau that meets the conditions."""


def load(scheme: Scheme, *, pick: int | str | None = None, **options: Any) -> Tableau:
    """The tableau of any scheme. `pick` chooses among those of a file, by number or by name."""
    if unknown := options.keys() - READING_OPTIONS:
        raise ValueError(f"load has no option {unknown.pop()!r}")
    if isinstance(scheme, Tableau) and pick is None and not options:
        return scheme
    return Tableau._of(_core.load(arguments_for("check", [scheme], {"pick": pick, **options})))


@lists_options_of("list")
def catalogue(**options: Any) -> CatalogueReport:
    """The built-in schemes: a table to show, and a sequence of tableaux.

    >>> [t.id for t in catalogue(single=True, order=9)]
    ['verner-98']
    """
    outcome = run(arguments_for("list", [], options))
    return CatalogueReport(outcome, [load(row["id"]) for row in Report(outcome).records()])


@lists_options_of("check", but="all complete allow_empty")
def check(
    scheme: Scheme,
    order: int | None = None,
    *,
    tol: float | None = None,
    strict: bool = False,
    **options: Any,
) -> CheckReport:
    """What the coefficients prove, and which entry is wrong if they fail.

    >>> check(Tableau([[0, 0], ["1/2", 0]], [0, 1]), order=2).verdict
    'Sound: order 2, exact.'
    """
    if options.keys() & {"all", "complete", "allow_empty"}:
        raise ValueError("check takes one scheme; check_all takes every scheme in files or folders")
    tableau = load(scheme, **{key: options.pop(key) for key in READING_OPTIONS if key in options})
    options.update(order=order, tol=tol, strict=strict)
    return CheckReport(run(arguments_for("check", [tableau], options)), tableau)


@lists_options_of("check", but="all pick")
def check_all(*sources: str | os.PathLike[str], **options: Any) -> Report:
    """Checks every scheme in each file, or in each folder and below it."""
    _require_some(sources)
    if not all(
        isinstance(s, os.PathLike) or isinstance(s, str) and not is_pasted(s) for s in sources
    ):
        raise ValueError("check_all takes files and folders; for a text, use check with pick=")
    return Report(run(arguments_for("check", sources, {**options, "all": True})))


@lists_options_of("polish")
def polish(scheme: Scheme, digits: int | None = None, **options: Any) -> Tableau:
    """The nearest tableau that meets its order conditions to many digits.

    Raises NoSchemeFound if the scheme misses them by more than its rounding.
    """
    return _made(arguments_for("polish", [scheme], {**options, "digits": digits}), None, "polished")


@lists_options_of("convert")
def convert(
    scheme: Scheme,
    to: Literal["json", "latex", "sundials", "petsc", "matlab", "python", "julia"],
    **options: Any,
) -> str:
    """The tableau in another form."""
    return run(arguments_for("convert", [scheme], {**options, "to": to})).output


@lists_options_of("design")
def design(
    order: int | None = None,
    stages: int | None = None,
    *,
    progress: Progress = None,
    **options: Any,
) -> Tableau:
    """Searches for a new pair with a small uniform error constant, or raises NoSchemeFound."""
    options.update(order=order, stages=stages)
    return _made(arguments_for("design", [], options), progress, options.get("name") or "designed")


@lists_options_of("converge")
def converge(
    *schemes: Scheme | Sequence[Scheme] | UserSolver,
    problem: ProblemFile | UserSolver | None = None,
    eps: float | Iterable[float] | None = None,
    exact: UserSolver | ArrayLike | Mapping[str, ArrayLike] | None = None,
    progress: Progress = None,
    **options: Any,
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
    return _study("converge", schemes, problem, progress, {**options, "eps": eps, "exact": exact})


@lists_options_of("compare")
def compare(
    *schemes: Scheme | Sequence[Scheme] | UserSolver,
    problem: ProblemFile | UserSolver | None = None,
    tolerance: float | None = None,
    progress: Progress = None,
    **options: Any,
) -> Report:
    """Ranks schemes by the cost of an accuracy that holds at every ε.

    It takes the problems and the solvers that `converge` takes.
    """
    return _study("compare", schemes, problem, progress, {**options, "tolerance": tolerance})


@lists_options_of("limit")
def limit(*schemes: Scheme, **options: Any) -> Report:
    """Measures one kinetic step against its Euler and Navier–Stokes limit schemes."""
    _require_some(schemes)
    return Report(run(arguments_for("limit", schemes, options)))


@lists_options_of("reproduce")
def reproduce(*experiments: str, progress: Progress = None, **options: Any) -> Report:
    """Boscarino and Cho's experiments, such as "table1"; all of them if none is named."""
    return Report(run(arguments_for("reproduce", experiments, options), progress))


@lists_options_of("solve")
def solve(case: ProblemFile, *, progress: Progress = None, **options: Any) -> Report:
    """Runs a case: a file, a name or a dict with its keys. `Solver` gives the arrays."""
    arguments = arguments_for("solve", [], options)
    arguments.add_operand(_problem_name(arguments, case, "case"))
    return Report(run(arguments, progress))


def _require_some(operands: Sequence[object]) -> None:
    if not operands:
        raise ValueError("at least one scheme is required")


def _made(arguments: _core.Arguments, progress: Progress, label: str) -> Tableau:
    outcome = run(arguments, progress)
    if outcome.status != 0:
        raise NoSchemeFound(outcome.messages[-1])
    text = outcome.output.encode()
    return Tableau._of(parse(text, label), text)


def to_json(document: Mapping[str, Any]) -> str:
    """NumPy's and exact numbers too."""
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
    lists = (list, tuple, CatalogueReport)
    schemes = [one for item in given for one in (item if isinstance(item, lists) else [item])]
    if given and not schemes:  # which the program would take for the whole catalogue
        _require_some(schemes)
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
