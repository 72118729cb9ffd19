"""The commands that read, check, convert and design schemes."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NoReturn, cast

from . import _core
from ._arrays import is_arrays
from ._call import (
    READING_OPTIONS,
    Progress,
    arguments_for,
    keywords,
    lists_options_of,
    option_text,
    run,
)
from ._report import CatalogueReport, CheckReport, Report
from ._tableau import Scheme, Source, Tableau, is_pasted, parse
from ._types import (
    FilePath,
    Names,
    Real,
    Reals,
    Values,
)


class NoSchemeFound(ValueError):
    """`polish` or `design` found no tableau that meets the conditions."""


def load(
    scheme: Scheme,
    *,
    pick: int | str | None = None,
    set: Values | None = None,
    parameters: Names | None = None,
    describe: FilePath | None = None,
    **other: NoReturn,
) -> Tableau:
    """The tableau of any scheme.

    `pick` chooses one of a file's schemes, by number or name. `set` gives values to parameters, and
    `parameters` makes constants free. `describe` is a description of source code.
    """
    options = keywords(locals(), "scheme")
    if other:
        raise ValueError(f"load has no option {next(iter(other))!r}")
    if is_arrays(given := scheme):
        scheme = Tableau(*cast(Any, given))
    if isinstance(scheme, Tableau) and not options:
        return scheme
    tableau = Tableau._of(_core.load(arguments_for("check", [scheme], options)))
    if tableau.parameters:
        tableau._source = _source_of(scheme, options)
        tableau._symbols = scheme._symbols if isinstance(scheme, Tableau) else {}
    return tableau


def _source_of(scheme: Any, options: Mapping[str, Any]) -> Source:
    texts = {key: os.fsencode(option_text(x)) for key, x in options.items()}
    if isinstance(scheme, str) and is_pasted(scheme):
        return Source(b"pasted", scheme.encode(errors="replace"), texts)
    if isinstance(scheme, str | os.PathLike):
        name = os.fsdecode(scheme).strip("\n")
        content = Path(name).read_bytes() if os.path.isfile(name) else None
        return Source(os.fsencode(name), content, texts)
    tableau = load(scheme)
    return Source(os.fsencode(tableau.id), tableau._text or tableau._document(), texts)


@lists_options_of("list")
def catalogue(
    *,
    pairs: bool = False,
    single: bool = False,
    of_class: Literal["rosenbrock", "nystrom", "splitting", "multistep", "all"] | None = None,
    type: Literal["I", "II", "ARS", "other"] | None = None,
    order: int | None = None,
    uniform_order: int | None = None,
    slow_order: int | None = None,
    chapman_enskog_order: int | None = None,
    maxwellian_order: int | None = None,
    any_data_order: int | None = None,
    limit_order: int | None = None,
    imaginary_limit: Real | None = None,
    stiff_limit: Real | None = None,
    gsa: bool = False,
    a_stable: bool = False,
    l_stable: bool = False,
    embedded: bool = False,
    varying_rate: bool = False,
    monotonic: Reals | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> CatalogueReport:
    """The built-in schemes: a table to show, and a sequence of tableaux.

    >>> [t.id for t in catalogue(single=True, order=9)]
    ['verner-98']
    """
    outcome = run(arguments_for("list", [], keywords(locals())))
    return CatalogueReport(outcome, [load(row["id"]) for row in Report(outcome).records()])


@lists_options_of("check", but="all complete allow_empty")
def check(
    scheme: Scheme,
    order: int | None = None,
    *,
    tol: float | None = None,
    strict: bool = False,
    details: bool = False,
    parameters: Names | None = None,
    pick: int | str | None = None,
    set: Values | None = None,
    describe: FilePath | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> CheckReport:
    """What the coefficients prove, and which entry is wrong if they fail.

    The scheme may be arrays: ``check((A, b))`` or ``check((A, b, c))``. With `details`, the
    printed report is complete; without it, the text is a summary.

    >>> check(Tableau([[0, 0], ["1/2", 0]], [0, 1]), order=2).verdict
    'Sound: order 2, exact.'
    """
    options = keywords(locals(), "scheme")
    if isinstance(order, list | tuple) or getattr(order, "shape", None):
        raise ValueError("the second argument is the order; give arrays as check((A, b), order)")
    if options.keys() & {"all", "complete", "allow_empty"}:
        raise ValueError("check takes one scheme; check_all takes every scheme in files or folders")
    reading = {key: options.pop(key) for key in READING_OPTIONS if key in options}
    tableau = load(scheme, describe=describe, **reading)
    return CheckReport(run(arguments_for("check", [tableau], options)), tableau)


@lists_options_of("check", but="all pick")
def check_all(
    *sources: FilePath,
    order: int | None = None,
    tol: float | None = None,
    strict: bool = False,
    details: bool = False,
    complete: bool = False,
    allow_empty: bool = False,
    parameters: Names | None = None,
    set: Values | None = None,
    describe: FilePath | None = None,
    out: FilePath | None = None,
    **other: NoReturn,
) -> Report:
    """Checks every scheme in each file, or in each folder and below it."""
    options = keywords(locals(), "sources")
    require_some(sources)
    if not all(
        isinstance(s, os.PathLike) or isinstance(s, str) and not is_pasted(s) for s in sources
    ):
        raise ValueError("check_all takes files and folders; for a text, use check with pick=")
    return Report(run(arguments_for("check", sources, {**options, "all": True})))


@lists_options_of("polish")
def polish(
    scheme: Scheme,
    digits: int | None = None,
    *,
    order: int | None = None,
    tol: float | None = None,
    pick: int | str | None = None,
    set: Values | None = None,
    **other: NoReturn,
) -> Tableau:
    """The nearest tableau that meets its order conditions to many digits.

    Raises NoSchemeFound if the scheme misses them by more than its rounding.
    """
    return _run_for_tableau(
        arguments_for("polish", [scheme], keywords(locals(), "scheme")), None, "polished"
    )


@lists_options_of("convert")
def convert(
    scheme: Scheme,
    to: Literal["json", "latex", "sundials", "petsc", "matlab", "python", "julia"],
    *,
    digits: int | None = None,
    order: int | None = None,
    tol: float | None = None,
    pick: int | str | None = None,
    set: Values | None = None,
    **other: NoReturn,
) -> str:
    """The tableau in another form."""
    return run(arguments_for("convert", [scheme], keywords(locals(), "scheme"))).output


@lists_options_of("design")
def design(
    order: int | None = None,
    stages: int | None = None,
    *,
    progress: Progress = None,
    uniform_order: int | None = None,
    any_data_order: int | None = None,
    varying_rate: bool = False,
    equal_weights: bool = False,
    type: Literal["I", "II", "ARS"] | None = None,
    gsa: bool = False,
    l_stable: bool = False,
    a_stable: bool = False,
    diagonal: Literal["one", "several"] | None = None,
    limit_order: int | None = None,
    weight_condition: bool = False,
    imaginary_limit: Real | None = None,
    disc_radius: Real | None = None,
    monotonic: Reals | None = None,
    nodes: Reals | None = None,
    max_entry: Real | None = None,
    embedding: bool = False,
    start: Scheme | None = None,
    keep: Literal["nothing", "zeros", "exact"] | None = None,
    pattern: Scheme | None = None,
    seed: int | None = None,
    starts: int | None = None,
    set: Values | None = None,
    name: str | None = None,
    out: FilePath | None = None,
    threads: int | None = None,
    **other: NoReturn,
) -> Tableau:
    """Searches for a new pair with a small uniform error constant, or raises NoSchemeFound."""
    options = keywords(locals(), "progress")
    return _run_for_tableau(arguments_for("design", [], options), progress, name or "designed")


def require_some(operands: Sequence[object]) -> None:
    if not operands:
        raise ValueError("at least one scheme is required")


def _run_for_tableau(arguments: _core.Arguments, progress: Progress, label: str) -> Tableau:
    outcome = run(arguments, progress)
    if outcome.status != 0:
        raise NoSchemeFound(outcome.messages[-1])
    text = outcome.output.encode()
    return Tableau._of(parse(text, label), text)
