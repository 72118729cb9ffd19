"""Verification and convergence testing of IMEX Runge–Kutta schemes.

>>> import imexlab
>>> imexlab.check("ARS(4,4,3)").order
3

Wherever a scheme is asked for, it may be a catalogue id or name, a path, the text of a file in any
format that imexlab reads, a `Tableau`, arrays ``(A, b)``, or a NodePy method. Keywords are the
options of the `imexlab` command, with ``_`` for ``-``. Bad input raises ValueError.
"""

from . import _core, testing
from ._commands import (
    NoSchemeFound,
    catalogue,
    check,
    check_all,
    convert,
    design,
    load,
    polish,
)
from ._core import BlowUp, NotRungeKutta
from ._identify import identify
from ._numbers import Irrational
from ._probe import ProbeReport, probe
from ._report import CatalogueReport, CheckReport, Report, Suspect, Table
from ._solver import EndFluxes, Moments, Solver
from ._stability import JointStabilityFunction, StabilityFunction
from ._studies import compare, converge, limit, reproduce, solve
from ._tableau import Butcher, ButcherArrays, Tableau

__version__ = _core.version

__all__ = [
    "BlowUp",
    "Butcher",
    "ButcherArrays",
    "CatalogueReport",
    "CheckReport",
    "EndFluxes",
    "Irrational",
    "JointStabilityFunction",
    "Moments",
    "NoSchemeFound",
    "NotRungeKutta",
    "ProbeReport",
    "Report",
    "Solver",
    "StabilityFunction",
    "Suspect",
    "Table",
    "Tableau",
    "catalogue",
    "check",
    "check_all",
    "compare",
    "converge",
    "convert",
    "design",
    "identify",
    "limit",
    "load",
    "polish",
    "probe",
    "reproduce",
    "solve",
    "testing",
]

# So that tracebacks, help and pickles show the names that users import.
for _name in __all__:
    if _name != "testing":
        globals()[_name].__module__ = __name__
