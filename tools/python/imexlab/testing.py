"""Assertions for a solver's test suite."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._commands import check
from ._core import NotRungeKutta
from ._identify import identify
from ._probe import ProbeReport, is_imex, probe
from ._report import CheckReport
from ._tableau import Scheme, is_function

__all__ = ["assert_order"]


class _OtherMethodFails(AssertionError, NotRungeKutta):
    """A step that is no Runge–Kutta method, and misses its order too."""


def assert_order(
    scheme_or_step: Scheme | Callable[..., Any],
    p: int,
    *,
    embedded_order: int | None = None,
    a_stable: bool = False,
    l_stable: bool = False,
    real_interval: float | None = None,
    imaginary_interval: float | None = None,
    imex: bool | None = None,
    shape: int | Sequence[int] | None = None,
    autonomous: bool | None = None,
    tol: float | None = None,
    **options: Any,
) -> CheckReport | ProbeReport:
    """Raises AssertionError, naming the condition and the suspect, unless the order is at least p.

    It can also assert that the embedded order is at least `embedded_order`, that the scheme is
    `a_stable` or `l_stable`, and that it is stable on [−real_interval, 0] or on the imaginary axis
    up to `imaginary_interval`. For a pair, A- and L-stability are those of the implicit part, and
    the intervals those of the explicit part.

    A step is ``step(f, t, y, h)``, or ``step(f, g, solve, t, y, h)`` for a pair. `identify` finds
    its tableau, with `imex`, `shape` and `autonomous`, and `check` takes the other options. A wrong
    stage time fails too. A step that cannot be identified, such as one that JAX traces or that
    iterates, goes to `probe`. For `embedded_order`, a step returns ``{"y": …, "embedded": …}``.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    given = {"imex": imex, "shape": shape, "autonomous": autonomous, "tol": tol}
    options |= {key: x for key, x in given.items() if x is not None}
    report = _with_order(scheme_or_step, p, embedded_order, dict(options))
    kinds = [key for key, wanted in (("a_stable", a_stable), ("l_stable", l_stable)) if wanted]
    lengths = {"real_interval": real_interval, "imaginary_interval": imaginary_interval}
    intervals = {key: x for key, x in lengths.items() if x is not None}
    for key, length in intervals.items():
        if not length >= 0:
            raise ValueError(f"{key} is the length of an interval, so it cannot be {length}")
    faults = []
    if isinstance(report, CheckReport):
        checked = report
        if embedded_order is not None:
            faults += _embedding_faults(checked, embedded_order)
    elif kinds or intervals:
        checked = _check_of_probed(scheme_or_step, imex, tol)
    else:
        return report
    if faults := faults + _stability_faults(checked, kinds, intervals):
        raise AssertionError("\n".join(f"{checked.tableau.name}: {fault}" for fault in faults))
    return report


def _with_order(
    scheme: Any, p: int, embedded_order: int | None, options: dict[str, Any]
) -> CheckReport | ProbeReport:
    """The report of `check`, or else of `probe`, once it has shown order p."""
    __tracebackhide__ = True
    if is_function(scheme):
        imex = options.pop("imex", is_imex(scheme))
        own: dict[str, Any] = {k: options.pop(k) for k in ("shape", "autonomous") if k in options}
        calls: list[int] = []
        step = _counting(scheme, calls)
        try:
            scheme = identify(step, imex, **own)
        except Exception as refusal:
            if "shape" in own:  # the probe chooses the size of y itself
                raise
            options |= {**own, "embedded_order": embedded_order}
            report_of_probe = _probed(step, p, imex, options, refusal)
            # If the probe sees a Runge–Kutta step with a fixed number of calls, `identify` should
            # have worked, so its refusal is a real fault. An iteration varies its number of calls.
            is_plain = report_of_probe["tableau"] is not None and calls[-1] in calls[:-1]
            if is_plain and isinstance(refusal, NotRungeKutta):
                raise
            return report_of_probe
    report = check(scheme, p, **options)
    if not report.passed or report.order < p:  # a family passes if some member has the order
        raise AssertionError(
            "\n".join([f"{report.tableau.name}: {report.verdict}", *report.faults])
        )
    return report


def _embedding_faults(report: CheckReport, order: int) -> list[str]:
    found = report["embedded_order"]
    if found is None:
        return ["There is no embedded solution."]
    if found["value"] < order:
        return [f"The embedded order is {found['value']}, not {order}."]
    return []


def _stability_faults(
    report: CheckReport, kinds: list[str], intervals: dict[str, float]
) -> list[str]:
    data = report.to_dict()
    whole = data["stability"] or data.get("properties") or {}
    explicit = (data["explicit"] or {}).get("stability") or whole
    for key, known in [(k, whole) for k in kinds] + [(k, explicit) for k in intervals]:
        if key not in known or report.tableau.parameters:
            raise ValueError(f"{key} cannot be asserted: check gives none for {report.tableau!r}")
    faults = [f"It is not {key[0].upper()}-stable." for key in kinds if not whole[key]]
    for key, wanted in intervals.items():
        if (found := explicit[key]) is not None and found < wanted * (1 - 1e-12):  # None is ∞
            axis = key.removesuffix("_interval")
            faults.append(f"It is stable on the {axis} axis up to {found:.12g}, not {wanted}.")
    return faults


def _check_of_probed(step: Any, imex: bool | None, tol: float | None) -> CheckReport:
    """Stability needs the tableau, which a step that returns a dict may still have."""

    @functools.wraps(step)
    def solution(*arguments: Any) -> Any:
        result = step(*arguments)
        return result["y"] if isinstance(result, Mapping) else result

    try:
        tableau = identify(solution, is_imex(step) if imex is None else imex, autonomous=True)
    except Exception as error:
        raise ValueError(
            f"stability cannot be asserted, because the step's tableau was not found: {error}"
        ) from error
    return check(tableau, tol=tol)


def _counting(step: Callable[..., Any], calls: list[int]) -> Callable[..., Any]:
    """The same step, which appends to `calls` how often it calls its terms."""

    def counted(term: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(term)
        def call(*arguments: Any, **keywords: Any) -> Any:
            calls[-1] += 1
            return term(*arguments, **keywords)

        return call

    @functools.wraps(step)
    def counting(*arguments: Any) -> Any:
        calls.append(0)
        return step(*(counted(x) if callable(x) else x for x in arguments))

    return counting


def _probed(
    step: Callable[..., Any], p: int, imex: bool, options: dict[str, Any], refusal: Exception
) -> ProbeReport:
    """Asserts the order with `probe`. If that cannot run, raises the error of `identify`."""
    __tracebackhide__ = True
    try:
        report = probe(step, p, imex, **options)
    except Exception as error:
        raise refusal from error
    if report.passed:
        return report
    lines = [f"{getattr(step, '__name__', 'step')}: {report.verdict}", *report.faults]
    if isinstance(refusal, NotRungeKutta):
        raise _OtherMethodFails("\n".join([*lines, f"Also, {refusal}."])) from None
    raise AssertionError("\n".join(lines)) from None
