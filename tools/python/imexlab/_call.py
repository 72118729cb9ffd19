"""Runs a command of the program with Python's values for its operands and options."""

from __future__ import annotations

import importlib
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from . import _core
from ._arrays import is_arrays
from ._fields import Fields
from ._numbers import spelling
from ._tableau import Scheme, Tableau, from_nodepy, is_pasted

Progress: TypeAlias = bool | Callable[[float], object] | None
Function = TypeVar("Function", bound=Callable[..., Any])

READING_OPTIONS = ("pick", "set", "parameters")
SCHEME_OPTIONS = ("start", "pattern", "scheme", "expect")


class Outcome(NamedTuple):
    status: int
    output: str
    report: _core.Report | None
    messages: list[str]
    warnings: dict[int, str]


class ProgressBar:
    """Draws the program's progress bar: by default, only in a terminal or a notebook."""

    def __init__(self, wish: Progress) -> None:
        self._listener = wish if callable(wish) else None
        ipython = sys.modules.get("IPython")
        in_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
        seen = in_kernel or (sys.stderr is not None and sys.stderr.isatty())
        self._drawn = seen if wish is None else wish is True
        self._draw = self._draw_in_cell if in_kernel else self._draw_in_terminal
        self._cell_output: Any = None
        self._bar = ""

    def show(self, fraction: float, bar: str) -> None:
        if bar == self._bar:
            return
        if self._listener is not None and bar:
            self._listener(fraction)
        if self._drawn:
            self._draw(bar)
        self._bar = bar

    def _draw_in_terminal(self, bar: str) -> None:
        print(f"\r{bar:<{len(self._bar)}}\r", end="", file=sys.stderr, flush=True)

    def _draw_in_cell(self, bar: str) -> None:
        content = {"text/plain": bar}
        if self._cell_output is None:
            display = importlib.import_module("IPython.display").display
            self._cell_output = display(content, raw=True, display_id=True)
        else:
            self._cell_output.update(content, raw=True)

    def clear(self) -> None:
        self.show(1, "")


def _option_table(command: str) -> dict[str, tuple[str, str, str, list[str]]]:
    return {row[0].replace("-", "_"): row for row in _core.options(command) if row[0] != "format"}


def lists_options_of(command: str, but: str = "") -> Callable[[Function], Function]:
    """Appends the program's help for each option to the docstring, except those in `but`."""

    def document(function: Function) -> Function:
        lines = [
            f"    {key}{'=' + value if value else '=True'}\n"
            f"        {text}{': ' + ', '.join(choices) if choices else ''}"
            for key, (_, value, text, choices) in _option_table(command).items()
            if key not in but.split()
        ]
        function.__doc__ = f"{(function.__doc__ or '').rstrip()}\n\n    Options:\n\n"
        function.__doc__ += "\n".join(lines)
        return function

    return document


def keywords(variables: Mapping[str, Any], *but: str) -> dict[str, Any]:
    """The options that a function was given, from its ``locals()`` on entry.

    Its ``**other`` is included, so that `arguments_for` refuses a misspelt keyword with a list of
    the right ones. That parameter has the type NoReturn, so that a type checker refuses it too.
    """
    given = {**variables, **variables["other"]}
    if not given.get("details"):
        given.pop("details", None)
    return {key: x for key, x in given.items() if x is not None and key not in ("other", *but)}


def option_text(value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{name}={spelling(x)}" for name, x in value.items())
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0:
        return ",".join(spelling(x) for x in value)
    return spelling(value)


def arguments_for(
    command: str, schemes: Sequence[Scheme], options: Mapping[str, Any]
) -> _core.Arguments:
    """The command line for these values. None, and False for a flag, mean "not given"."""
    arguments = _core.Arguments()
    arguments.command = command
    rereading = any(options.get(key) is not None for key in READING_OPTIONS)
    taken = {scheme for scheme in schemes if isinstance(scheme, str)}

    def operand(scheme: Any) -> str:
        if isinstance(scheme, os.PathLike):
            return os.fsdecode(scheme)
        if isinstance(scheme, str) and not is_pasted(scheme):
            return scheme.strip("\n")
        if is_arrays(scheme):
            scheme = Tableau(*scheme)
        if not isinstance(scheme, str | Tableau) and not (scheme := from_nodepy(given := scheme)):
            raise ValueError(
                f"a {type(given).__name__} is no scheme: give an id, a path, the text of a file, "
                "a Tableau, (A, b) or a NodePy method, or pass a step to identify first"
            )
        name = stem = scheme.id if isinstance(scheme, Tableau) else "pasted"
        count = 1
        while name in taken:
            count += 1
            name = f"{stem}-{count}"
        taken.add(name)
        if isinstance(scheme, str):
            arguments.add_text(name, scheme.encode(errors="replace"))
        elif rereading:
            arguments.add_text(name, scheme._text or scheme._document())
        else:
            arguments.add_scheme(name, scheme._scheme)
        return name

    for scheme in schemes:
        arguments.add_operand(os.fsencode(operand(scheme)))
    table = _option_table(command)
    for key, value in options.items():
        if key not in table:
            raise ValueError(f"{command} has no option {key!r}; it has {', '.join(table)}")
        name, takes, _, _ = table[key]
        if value is None or (not takes and not value):
            continue
        if name in SCHEME_OPTIONS:
            several = isinstance(value, list | tuple) and not is_arrays(value)
            text = ",".join(map(operand, value if several else [value]))
        else:
            text = option_text(value) if takes else ""
        arguments.add_option(name, os.fsencode(text))
    return arguments


def warn(message: str) -> None:
    """Issues a warning that points at the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def run(
    arguments: _core.Arguments,
    progress: Progress = None,
    function: Callable[[Tableau | None, float, int], Fields] | None = None,
) -> Outcome:
    """Runs the command with the GIL released. A study calls `function` for each solution."""
    bar = ProgressBar(progress)
    call = _core.Call(arguments, function is not None)
    try:
        while not call.wait(0.05):
            bar.show(*call.progress())
            if function is not None and (request := call.take_request()) is not None:
                scheme, eps, level = request
                call.answer(function(None if scheme is None else Tableau._of(scheme), eps, level))
    finally:
        call.close()
        bar.clear()
    outcome = Outcome(*call.result())
    for index, message in enumerate(outcome.messages):
        if index in outcome.warnings:
            warn(outcome.warnings[index])
        else:
            logging.getLogger("imexlab").info("%s", message)
    return outcome
