import numpy as np
import pytest
from scipy import integrate

import imexlab


def scipy_step(method, newton_tolerance=1e-15):
    def step(f, t, y, h):
        settings = {"jac": f.jacobian} if method is integrate.Radau else {}
        solver = method(f, t, y, t + h, first_step=h, atol=1e3, **settings)
        solver.newton_tol = newton_tolerance
        solver.step()
        return {"y": solver.y, "dense": solver.dense_output()}

    return step


# The orders are those of SciPy's manual, and of Hairer, Nørsett and Wanner.
@pytest.mark.parametrize(
    ("method", "order", "dense", "nearest"),
    [
        (integrate.RK23, 3, 3, "bogacki-shampine"),
        (integrate.RK45, 5, 4, "dormand-prince"),
        (integrate.DOP853, 8, 7, None),
        (integrate.Radau, 5, 3, "radau-iia-5"),
    ],
)
def test_scipys_solvers_have_their_orders_and_fail_the_next(method, order, dense, nearest):
    report = imexlab.probe(scipy_step(method), order)
    assert report.verdict.startswith(f"Sound: order {order},")
    assert (report.nearest, report["dense_order"]["value"]) == (nearest, dense)
    if order < 8:
        assert imexlab.probe(scipy_step(method), order + 1).order == order


def test_a_loose_newton_tolerance_gets_no_verdict():
    report = imexlab.probe(scipy_step(integrate.Radau, newton_tolerance=0.03), 5)
    assert (report.passed, report.order) == (False, None)
    assert "Newton" in report.undecided


def test_a_solver_that_is_left_to_its_error_control_gets_no_verdict():
    def many(f, t, y, h):
        return integrate.solve_ivp(f, (t, t + h), y, rtol=1e-12, atol=1e-30).y[:, -1]

    def shortened(f, t, y, h):
        solver = integrate.RK23(f, t, y, t + h, first_step=h, rtol=1e-6, atol=1e-6)
        solver.step()
        return solver.y

    assert "many steps" in imexlab.probe(many, 6).undecided
    assert "shortened" in imexlab.probe(shortened, 3).undecided


def ros2(f, t, y, h, sign=1):
    """Verwer, Spee, Blom and Hundsdorfer (1999)."""
    gamma = 1 + 0.5**0.5
    matrix = np.eye(len(y)) - gamma * h * f.jacobian(t, y)
    drift = sign * gamma * h * f.dfdt(t, y)
    k1 = np.linalg.solve(matrix, f(t, y) + drift)
    k2 = np.linalg.solve(matrix, f(t + h, y + h * k1) - 2 * k1 - drift)
    return y + h * (1.5 * k1 + 0.5 * k2)


def test_assert_order_probes_what_it_cannot_identify():
    assert imexlab.testing.assert_order(ros2, 2).order == 2
    with pytest.raises(AssertionError, match="The order is 2, not 3"):
        imexlab.testing.assert_order(ros2, 3)


def test_a_multistep_method_starts_from_the_exact_history():
    def bashforth(f, t, y, h):
        slopes = [f(t - k * h, f.exact(t - k * h)) for k in range(3)]
        return y + h * (23 * slopes[0] - 16 * slopes[1] + 5 * slopes[2]) / 12

    def sbdf2(f, g, solve, t, y, h):
        old = f.exact(t - h)
        return solve(t + h, 2 * h / 3, (4 * y - old + 2 * h * (2 * f(t, y) - f(t - h, old))) / 3)

    assert [imexlab.probe(bashforth, p).passed for p in (3, 4)] == [True, False]
    assert [imexlab.probe(sbdf2, p).passed for p in (2, 3)] == [True, False]


def test_expect_tells_schemes_of_one_order_apart():
    def heun(f, t, y, h):
        euler = y + h * f(t, y)
        return {"y": (y + euler + h * f(t + h, euler)) / 2, "embedded": euler}

    assert imexlab.probe(heun, 2, expect="heun", embedded_order=1)
    assert not imexlab.probe(heun, 2, embedded_order=2)
    assert "It is not Ralston" in imexlab.probe(heun, 2, expect=imexlab.load("ralston")).faults[0]


def test_one_good_step_does_not_overrule_a_fault_that_identify_finds():
    def capped(f, t, y, h):
        return y + h * f(t + h / 2, y + min(h, 0.5) / 2 * f(t, y))

    def clipped(f, t, y, h):
        return np.clip(y + h * f(t + h / 2, y + h / 2 * f(t, y)), -10, 10)

    for step in (capped, clipped):
        with pytest.raises(imexlab.NotRungeKutta):
            imexlab.testing.assert_order(step, 2)


@pytest.mark.parametrize("guess", [0, 1])
def test_an_iteration_that_converges_passes_from_any_guess(guess):
    def midpoint(f, t, y, h):
        stage = guess * y
        for _ in range(30):
            stage, before = y + h / 2 * f(t + h / 2, stage), stage
            if np.array_equal(stage, before):
                break
        return 2 * stage - y

    assert imexlab.probe(midpoint, 2).nearest == "implicit-midpoint"
    assert imexlab.testing.assert_order(midpoint, 2)


def test_a_claim_on_the_dense_output_or_the_embedding_never_passes_unexamined():
    def linearised(f, t, y, h):
        matrix = np.eye(len(y)) - h / 2 * f.jacobian(t + h / 2, y)
        slope, first = np.linalg.solve(matrix, f(t + h / 2, y)), f(t, y)
        return {
            "y": y + h * slope,
            "dense": lambda x: y + (x - t) * first + (x - t) ** 2 / h * (slope - first),
        }

    def dead(f, t, y, h):
        return {"y": y + h * f(t, y), "error": 0 * y}

    assert not imexlab.probe(linearised, 2, dense_order=5)
    assert "estimates no error" in imexlab.probe(dead, 1).faults[0]
