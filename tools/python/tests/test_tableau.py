"""The shapes that a Tableau takes, and what it gives back."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.integrate import RK45

import imexlab
from imexlab import Tableau

KUTTA = Tableau([[0, 0, 0], ["1/2", 0, 0], [-1, 2, 0]], B := ["1/6", "2/3", "1/6"])


@pytest.mark.parametrize(
    "A",
    [
        [[0.5], [-1, 2]],
        [[], [0.5], [-1, 2]],
        [[0], [0.5], [-1, 2]],
        [[0], [0.5, 0], [-1, 2, 0]],
        [[0.5, 0], [-1, 2, 0]],
        np.array([[0, 0], [0.5, 0], [-1, 2]]),
    ],
)
def test_kuttas_method_in_each_shape(A):
    assert Tableau(A, B) == imexlab.load((A, B)) == KUTTA
    assert imexlab.check((A, B)).order == 3
    assert not imexlab.check((A, B, [0, 1, 1]), 3)


def test_scipys_arrays_and_implicit_triangles():
    assert imexlab.check((RK45.A, RK45.B, RK45.C)).order == 5
    assert imexlab.check(([["1/3"], ["3/4", "1/4"]], ["3/4", "1/4"])).order == 2
    pair = Tableau(explicit=([[1]], [0.5, 0.5]), implicit=([[0], [0.5, 0.5]], [0.5, 0.5]))
    assert imexlab.check(pair).order == 2
    assert imexlab.check(([], [1])).order == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Tableau([[1, 0], [1, 1]], B), "ambiguous"),
        (lambda: Tableau([[1, 0, 0], [1, 1, 0]], B), "ambiguous"),
        (lambda: Tableau([[0, 0], [1, 0], [1, 1]][::-1], B), "ambiguous"),
        (lambda: Tableau([[1], [1], [1, 1]], B), "no triangle"),
        (lambda: Tableau(implicit=([[1], [1, 1]], B)), "ambiguous"),
        (lambda: Tableau([[0], [1, 1]], B), "ambiguous"),
        (lambda: Tableau([[1, 0]], [1, 0]), "ambiguous"),
        (lambda: Tableau(explicit=([[1], [1, 1], [1, 1, 1]], B)), "nonzero diagonal"),
        (lambda: imexlab.check([[0, 0], [1, 0]], [0.5, 0.5]), r"check\(\(A, b\)"),
    ],
)
def test_an_unclear_shape_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_float_arrays():
    A, b, c, embedded = KUTTA.to_numpy()
    assert (A.dtype, A.shape, c.tolist(), embedded) == (float, (3, 3), [0, 0.5, 1], None)
    assert b.tolist() == [1 / 6, 2 / 3, 1 / 6]
    assert imexlab.load("ruth-3").blocks_to_numpy()["a"].sum() == pytest.approx(1)


def test_stability_functions_are_taylor_and_pade_approximations():
    z = np.array([[-3, 0.5j], [0, 2 - 1j]])
    assert KUTTA.stability_function()(z) == pytest.approx(1 + z + z**2 / 2 + z**3 / 6)
    R = imexlab.load("radau-iia-5").stability_function()
    pade = (1 + 2 * z / 5 + z**2 / 20) / (1 - 3 * z / 5 + 3 * z**2 / 20 - z**3 / 60)
    assert R(z) == pytest.approx(pade, rel=1e-14)
    assert R(-1e200) * 1e200 == pytest.approx(3)
    assert (R(-math.inf), type(R(Fraction(1, 2))), type(R(1j))) == (0, float, complex)
    assert imexlab.load("rodas3").stability_function()(1e-3) == pytest.approx(math.exp(1e-3), 1e-12)


def test_the_joint_stability_function():
    euler = Tableau(explicit=([[1]], [1, 0]), implicit=([[0], [0, 1]], [0, 1]))
    x, z = np.array([[0.5j], [-2]]), np.array([0, -0.5, -1e9])
    assert euler.stability_function()(x, z) == pytest.approx((1 + x) / (1 - z), rel=1e-14)
    R = imexlab.load("ars-222").stability_function()
    assert R(1e-3j, -2e-3) == pytest.approx(np.exp(1e-3j - 2e-3), abs=1e-8)
    assert R(1j, -math.inf) == 0


def test_order_conditions_are_one_for_each_tree():
    rk4 = imexlab.load("rk4")
    assert [len(rk4.order_conditions(p)) for p in range(1, 7)] == [1, 2, 4, 8, 17, 37]
    assert set(rk4.order_conditions(4).values()) == {0}
    assert rk4.order_conditions(5)["bᵀAAAc"] == -sympy.Rational(1, 120)
    pair = imexlab.load("ars-222")
    assert len(pair.order_conditions(3)) == 2 + 4 + 14
    assert set(pair.order_conditions(2).values()) == {0}
    embedded = imexlab.load("dormand-prince").order_conditions
    assert [any(embedded(p, embedded=True).values()) for p in (4, 5)] == [False, True]


def test_the_conditions_of_a_family_give_crouzeixs_method():
    g = sympy.Symbol("gamma", positive=True)
    family = Tableau([[g], ["d", g]], [0.5, 0.5], constants={"d": 1 - 2 * g})
    roots = {((3 + sign * sympy.sqrt(3)) / 6).expand() for sign in (1, -1)}
    for conditions in (family.order_conditions(3).values(), imexlab.check(family, 3).conditions()):
        assert {x[g].expand() for x in sympy.solve(list(conditions), g, dict=True)} == roots


def test_an_irrational_rounds_and_formats():
    root = Tableau([["sqrt(2)"]], [1]).A[0][0]
    assert (round(root), round(-root, 3)) == (1, Fraction(-1414, 1000))
    assert round(root * 10**60) == (math.isqrt(8 * 10**120) + 1) // 2
    assert f"{root} {root:>8} {root:+.2e}" == "sqrt(2)  sqrt(2) +1.41e+00"
    assert f"{root:.30f}" == "1.414213562373095048801688724210"
    assert f"{root:.19e}" == "1.4142135623730950488e+00"
