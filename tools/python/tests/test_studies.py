import copy
import json
import os
import signal
import threading
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest

import imexlab

EXAMPLES = Path(__file__).parents[3] / "docs/examples"
WAVE = {"rho": "1 + sin(pi*x)/5", "u": 1, "T": "1/(1 + sin(pi*x)/5)"}


def relaxation(scheme, eps, steps):
    """u′ = −v, v′ = u + (sin u − v)/ε, whose stiff term is linear in v."""
    Ae, be, Ai, bi = (np.array(x, float) for x in (*scheme.explicit[:2], *scheme.implicit[:2]))
    y, h = np.array([np.pi / 2, 1]), 1 / steps
    for _ in range(steps):
        F, G = np.zeros((2, scheme.stages, 2))
        for i in range(scheme.stages):
            u, v = y + h * (Ae[i] @ F + Ai[i] @ G)
            G[i, 1] = (np.sin(u) - v) / (eps + h * Ai[i, i])
            F[i] = -(v + h * Ai[i, i] * G[i, 1]), u
        y = y + h * (be @ F + bi @ G)
    return {"u": y[0], "v": y[1]}


def test_a_kinetic_study_gives_records_of_third_order():
    report = imexlab.converge("ars-443", eps=[1], nx=np.array([80, 160, 320]), require_order=2.8)
    frame = pd.DataFrame(report.records())
    assert report.passed
    assert list(frame.fine) == [160, 320]
    assert frame.order.iloc[-1] > 2.8
    assert "<svg" in report._repr_html_()


def test_a_function_is_measured_on_the_calling_thread():
    threads = set()

    def trapezoid(eps, n):
        threads.add(threading.get_ident())
        return eps * np.trapezoid(np.exp(np.linspace(0, 1, n + 1)), dx=1 / n)

    report = imexlab.converge(trapezoid, eps=[1, 1e-3], levels=[10, 20, 40], require_order=3)
    assert [r["order"] for r in report.records()][1::2] == pytest.approx([2, 2], abs=0.01)
    assert not report.passed
    assert "trapezoid" in report.messages[0]
    assert threads == {threading.get_ident()}


def test_a_function_of_the_scheme_agrees_with_the_same_ode_as_a_dict():
    variables = {
        "u": {"initial": "pi/2", "explicit": "-v"},
        "v": {"initial": 1, "explicit": "u", "implicit": "(sin(u) - v)/eps"},
    }
    pairs = ["ars-222", imexlab.load("ars-443")]
    errors = [
        [r["error"] for r in imexlab.converge(pairs, problem=p, eps=0.1, steps=[8, 16]).records()]
        for p in (relaxation, {"t_end": 1, "variables": variables})
    ]
    assert len(errors[0]) == 2
    assert errors[0] == pytest.approx(errors[1], rel=1e-6)


@pytest.mark.parametrize("problem", [relaxation, "van-der-pol"])
def test_compare_puts_the_second_order_pair_before_the_first_order_one(problem):
    report = imexlab.compare(
        "ars-111", "ars-222", problem=problem, steps=[20, 40, 80], eps=[1, 1e-6]
    )
    assert [r["scheme"] for r in report.records()] == ["ars-222", "ars-111"]


def _with_error_of_order_2(*axes):
    """A smooth field on the grid of these axes, off by the square of the first spacing."""
    points = np.meshgrid(*axes, indexing="ij")
    return np.exp(sum((k + 1) * x for k, x in enumerate(points))) * (1 + np.diff(axes[0])[0] ** 2)


def _nodes(n):
    return np.linspace(0, 1, n + 1)


def _ring(n):
    return np.arange(n) / n


SHAPED_SOLUTIONS = {
    "plane": lambda n: _with_error_of_order_2(_nodes(n), _ring(2 * n)),
    "space": lambda n: _with_error_of_order_2(_ring(n), _nodes(n)[1:-1], _ring(n)),
    "variables first": lambda n: np.outer([1, 2, 3], _with_error_of_order_2(_ring(n))),
    "variables last": lambda n: np.outer(_with_error_of_order_2(_ring(n)), [1, 2, 3]),
    "complex": lambda n: 1j * _with_error_of_order_2(_nodes(n)) + _nodes(n),
    "unequal": lambda n: {
        "u": _with_error_of_order_2(_nodes(n), _nodes(n)),
        "v": _with_error_of_order_2(_ring(n)),
        "mass": 1 + n**-2.0,
    },
}


@pytest.mark.parametrize("levels", [[8, 16, 32], [4, 12, 36]])
@pytest.mark.parametrize("shape", SHAPED_SOLUTIONS)
def test_a_solution_of_any_shape_shows_its_order(shape, levels):
    report = imexlab.converge(lambda eps, n: SHAPED_SOLUTIONS[shape](n), eps=1, levels=levels)
    assert report.records()[1]["order"] == pytest.approx(2, abs=0.06)


def test_errors_against_an_exact_solution_are_moduli():
    report = imexlab.converge(
        lambda eps, n: np.full(n, 1 + (3 + 4j) / n**3),
        exact=lambda eps, n: np.ones(n),
        eps=1,
        levels=[10, 20],
    )
    rows = report.to_dict()["series"][0]["exact"]
    assert [row["error"] for row in rows] == pytest.approx([5e-3, 5e-3 / 8])
    assert rows[1]["order"] == pytest.approx(3)
    with pytest.raises(ValueError, match="of the solution's shape"):
        imexlab.converge(lambda eps, n: np.ones(n), exact=[1, 2], eps=1, levels=[10, 20])


def test_a_flattened_grid_is_refused():
    with pytest.raises(ValueError, match="array of its shape"):
        imexlab.converge(lambda eps, n: np.ones(n * n), eps=1, levels=[4, 8, 16])
    with pytest.raises(ValueError, match="3 variables, node by node"):
        imexlab.converge(lambda eps, n: SHAPED_SOLUTIONS["variables last"](n).ravel(), eps=1)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_of_a_solver_goes_on_by_itself(duplicate):
    solver = imexlab.Solver("bpr-353", WAVE, eps=1e-3, nx=18)
    solver.step()
    twin, before = duplicate(solver), solver.f
    twin.step()
    assert np.array_equal(solver.f, before)
    solver.step()
    assert np.array_equal(solver.f, twin.f)
    assert solver.time == twin.time


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_use_and_drop_a_solver_with_threads():
    solvers = [imexlab.Solver("ars-443", WAVE, eps=1, nx=2000, threads=2) for _ in range(2)]
    solvers[0].step()
    solvers[1].step()
    if (child := os.fork()) == 0:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(60)
        solvers[0].step()
        solvers.clear()
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0


def test_a_functions_failures():
    report = imexlab.converge(lambda eps, n: [np.inf], eps=1, levels=[1, 2])
    assert report.records()[0]["status"] == "unstable"
    with pytest.raises(ZeroDivisionError):
        imexlab.converge(lambda eps, n: 1 / 0)
    with pytest.raises(ValueError, match="real numbers"):
        imexlab.converge(lambda eps, n: None)


@pytest.mark.parametrize(
    "work",
    [
        lambda show: imexlab.converge("ars-443", nx=[640, 1280], t_end=100, progress=show),
        lambda show: imexlab.design(3, 5, starts=1000, progress=show),
        lambda show: imexlab.Solver("ars-443", WAVE, eps=1, nx=2000).advance_to(99, progress=show),
    ],
)
def test_long_calls_release_the_gil_show_progress_and_stop_on_ctrl_c(work):
    shown = threading.Event()
    sender = threading.Thread(
        target=lambda: shown.wait(120) and os.kill(os.getpid(), signal.SIGINT)
    )
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        work(lambda fraction: shown.set())
    sender.join()
    signal.signal(signal.SIGINT, before)


def test_the_solver_carries_a_contact_wave_and_conserves_mass():
    solver = imexlab.Solver("ars-443", WAVE, eps=1e-8, nx=80)
    moments = solver.advance_to(0.25)
    np.testing.assert_allclose(moments.rho, 1 + np.sin(np.pi * (solver.x - 0.25)) / 5, atol=1e-4)
    np.testing.assert_allclose(solver.f.sum(axis=1) * np.diff(solver.v)[0], moments.rho, 1e-12)
    assert moments.rho.mean() == pytest.approx(1, abs=1e-9)
    assert solver.time == 0.25


@pytest.mark.parametrize("model", ["bgk", "es-bgk"])
def test_formulas_arrays_functions_and_f_give_the_same_run(model):
    def solver(initial, eps="(1 + x)/100"):
        return imexlab.Solver("ars-222", initial, eps=eps, nx=24, model=model, prepared=False)

    def maxwellian(x, v1, *across):
        T = 1 / density(x)
        speed = (v1 - 1) ** 2 + sum(v**2 for v in across)
        return density(x) * np.exp(-speed / (2 * T)) / (2 * np.pi * T) ** ((1 + len(across)) / 2)

    def density(x):
        return 1 + np.sin(np.pi * x) / 5

    first = solver(WAVE)
    others = [
        solver(
            {**WAVE, "rho": density(first.x), "T": lambda x: 1 / density(x)}, (1 + first.x) / 100
        ),
        solver({"f": first.f}),
        solver({"f": maxwellian}),
    ]
    expected = first.advance_to(0.05)
    for other in others:
        np.testing.assert_allclose(other.advance_to(0.05), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rho": np.ones(5)}, r"rho: .*shape \(16,\)"),
        ({"rho": -np.ones(16)}, "density"),
        ({"T": np.full(16, np.nan)}, "not finite"),
        ({"p": 1}, "'p'"),
    ],
)
def test_bad_initial_data(change, message):
    with pytest.raises(ValueError, match=message):
        imexlab.Solver("ars-222", {**WAVE, **change}, eps=1, nx=16)


def test_a_blow_up_keeps_the_state_before_it():
    solver = imexlab.Solver("ars-222", WAVE, eps=1, nx=40, cfl=20)
    with pytest.raises(imexlab.BlowUp):
        solver.advance_to(100)
    assert np.isfinite(solver.f).all()


def test_solve_takes_a_case_as_a_dict():
    case = json.loads((EXAMPLES / "cases/sod.json").read_text())
    report = imexlab.solve({**case, "nx": 50}, scheme=imexlab.load("ars-222"))
    assert report["settings"]["scheme"] == "ars-222"
    assert abs(report["drift"][0]["mass"]) < 1e-6


def test_the_notebook_runs_and_shows_figures():
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=EXAMPLES, startup_timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<svg" in output.get("data", {}).get("text/html", "") for output in outputs) >= 3
