"""The types of the keywords that the commands share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]
Real: TypeAlias = float | Fraction | str
Reals: TypeAlias = Real | Iterable[Real]
Integers: TypeAlias = int | str | Iterable[int]
Names: TypeAlias = str | Iterable[Any]
"""Strings or SymPy symbols."""
Values: TypeAlias = Mapping[Any, Any] | str | Iterable[str]
"""The values of parameters, as ``{"gamma": 0.25}`` or ``"gamma=1/4"``."""

Data: TypeAlias = Literal["prepared", "maxwellian", "settled", "off-equilibrium"]
Equilibrium: TypeAlias = Literal["sampled", "discrete"]
Kernel: TypeAlias = Literal["tuned", "scalar"]
Model: TypeAlias = Literal["bgk", "es-bgk"]
Norm: TypeAlias = Literal["l1", "l2", "max"]
Space: TypeAlias = Literal["weno5", "weno3", "upwind5", "fourier", "upwind1"]
