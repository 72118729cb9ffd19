"""The stability function R(z) of a method, and R(z̃, z) of a pair, as functions of arrays."""

from __future__ import annotations

import decimal
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial.polynomial import polyval2d
from numpy.typing import ArrayLike, NDArray

from ._numbers import Exact, to_decimal

Method: TypeAlias = tuple[Sequence[Sequence[Exact]], Sequence[Exact]]

DIGITS = 150
NEGLIGIBLE = decimal.Decimal("1e-110")
"""A coefficient below this is the rounding error of one that is zero."""


class JointStabilityFunction:
    """R(z̃, z): one step multiplies the solution of y′ = λ̃y + λy by this, with z̃ = hλ̃ and z = hλ.

    The term λ̃y is explicit and λy is implicit. The arguments are real or complex numbers, or
    arrays that broadcast together. z may be infinite.
    """

    def __init__(self, explicit: Method, implicit: Method) -> None:
        # R = det(I − z̃(Ã − 1b̃ᵀ) − z(A − 1bᵀ)) / det(I − z̃Ã − zA). Expanding both in many digits
        # avoids the cancellation that a linear solve in doubles suffers at large z.
        with decimal.localcontext(decimal.Context(prec=DIGITS)):
            (Ae, be), (Ai, bi) = ([_decimals(x) for x in part] for part in (explicit, implicit))
            P, Q = _determinant(Ae - be, Ai - bi), _determinant(Ae, Ai)
        degree = np.flatnonzero(P.any(axis=0) | Q.any(axis=0))[-1]
        self._P, self._Q = P[:, : degree + 1], Q[:, : degree + 1]

    def __call__(self, z_explicit: ArrayLike, z_implicit: ArrayLike) -> Any:
        x, z = np.broadcast_arrays(_floats(z_explicit), _floats(z_implicit))
        with np.errstate(all="ignore"):
            w = np.where(np.isinf(z), 0, 1 / z)  # polynomials in 1/z do not overflow
            near = polyval2d(x, z, self._P) / polyval2d(x, z, self._Q)
            far = polyval2d(x, w, self._P[:, ::-1]) / polyval2d(x, w, self._Q[:, ::-1])
        return _number_or_array(np.where(abs(z) <= 1, near, far))


class StabilityFunction:
    """R(z) = 1 + z bᵀ(I − zA)⁻¹1: one step multiplies the solution of y′ = λy by R(hλ).

    z is a real or complex number, or an array of them. For an implicit method it may be infinite.
    """

    def __init__(self, A: Sequence[Sequence[Exact]], b: Sequence[Exact]) -> None:
        self._rows = np.array([*A, b], float)
        zero = np.zeros((len(b), len(b)), int).tolist()
        is_implicit = np.triu(self._rows).any()
        self._rational = JointStabilityFunction((zero, zero[0]), (A, b)) if is_implicit else None

    def __call__(self, z: ArrayLike) -> Any:
        if self._rational is not None:
            return self._rational(0, z)
        # Stage by stage, because the expanded polynomial of a many-stage method is ill-conditioned.
        points = _floats(z)
        stages: list[Any] = []
        for row in self._rows:
            stages.append(1 + points * sum(a * Y for a, Y in zip(row, stages, strict=False)))
        return _number_or_array(np.asarray(stages[-1]))


def _determinant(X: NDArray[Any], Z: NDArray[Any]) -> NDArray[np.float64]:
    """The coefficients [i, j] of xⁱzʲ in det(I − xX − zZ), by the Faddeev–LeVerrier recurrence."""
    s = len(X)
    identity = np.identity(s, dtype=object)
    coefficients = np.zeros((s + 1, s + 1))
    coefficients[0, 0] = 1
    terms = [identity]  # of the adjugate's part of degree k − 1, by their power of x
    for k in range(1, s + 1):
        products = [Z @ term for term in terms] + [0 * identity]
        for i, term in enumerate(terms if X.any() else []):
            products[i + 1] = products[i + 1] + X @ term
        terms = []
        for i, product in enumerate(products if X.any() else products[:1]):
            coefficient = -decimal.Decimal(product.trace()) / k
            terms.append(product + coefficient * identity)
            coefficients[i, k - i] = coefficient if abs(coefficient) > NEGLIGIBLE else 0
    return coefficients


def _decimals(array: Any) -> NDArray[Any]:
    return np.array(np.frompyfunc(lambda x: to_decimal(x, DIGITS), 1, 1)(np.array(array, object)))


def _floats(z: ArrayLike) -> NDArray[Any]:
    array = np.asarray(z)
    if array.dtype == object:  # such as fractions, or SymPy's numbers
        array = array.astype(complex)
        return array if array.imag.any() else array.real
    return array.astype(complex if np.iscomplexobj(array) else float)


def _number_or_array(array: NDArray[Any]) -> Any:
    return array.item() if array.ndim == 0 else array
