"""Guards for the tests of a solver."""

from __future__ import annotations

import functools
from collections.abc import Callable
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
    scheme_or_step: Scheme | Callable[..., Any], p: int, **options: Any
) -> CheckReport | ProbeReport:
    """Raises AssertionError, naming the condition and the suspect, unless the order is at least p.

    A step is identified first: ``step(f, t, y, h)``, or ``step(f, g, solve, t, y, h)`` for a pair.
    A stage time that costs an order fails too. Options go to `identify` and `check`. A step that
    cannot be identified, such as one that JAX traces or that iterates, goes to `probe`.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    scheme: Any = scheme_or_step
    if is_function(scheme):
        imex = options.pop("imex", is_imex(scheme))
        own: dict[str, Any] = {k: options.pop(k) for k in ("shape", "autonomous") if k in options}
        calls: list[int] = []
        step = _counting(scheme, calls)
        try:
            scheme = identify(step, imex, **own)
        except Exception as refusal:
            if "shape" in own:  # the probe has a size of its own
                raise
            report_of_probe = _probed(step, p, imex, {**own, **options}, refusal)
            # A plain Runge–Kutta step is within the reach of `identify`, whose further steps have
            # then found a fault. An iteration is known by making another number of calls.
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
    """Where the probe cannot run either, the reason of `identify` stands."""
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
