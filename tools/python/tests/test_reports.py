"""Reports as Python values, and the assertions that read them."""

import copy
import pickle

import pytest

import imexlab
from imexlab.testing import assert_order

HEUN = ([[1]], [0.5, 0.5])


def heun(f, t, y, h):
    euler = y + h * f(t, y)
    return {"y": (y + euler + h * f(t + h, euler)) / 2, "embedded": euler}


@pytest.mark.parametrize(
    "make",
    [
        lambda: imexlab.check("ars-222", 3),
        lambda: imexlab.check(HEUN),
        lambda: imexlab.check("rodas3"),
        lambda: imexlab.check("ars-222", parameters=["gamma"]),
        lambda: imexlab.check("A = [[g]]; b = [1]; g = 0.5", parameters="g"),
        lambda: imexlab.catalogue(single=True, order=8),
        lambda: imexlab.probe(heun, 2),
        lambda: imexlab.converge("ars-222", problem="kaps", eps=1, steps=[8, 16]),
    ],
)
def test_a_report_survives_pickle_and_copy(make, tmp_path):
    report = make()
    saved = pickle.loads(pickle.dumps(report))
    for twin in (saved, copy.copy(report), copy.deepcopy(report), copy.deepcopy(saved), make()):
        assert twin == report != imexlab.check("rk4")
        assert hash(twin) == hash(report)
    assert (str(saved), saved.tables()) == (str(report), report.tables())
    assert all(key in saved for key in report.to_dict())
    assert "absent" not in saved
    report.write(tmp_path / "a")
    saved.write(tmp_path / "b")
    a, b = ({p.name: p.read_bytes() for p in (tmp_path / x).iterdir()} for x in "ab")
    assert a == b


def test_an_interval_has_no_sign():
    with pytest.raises(ValueError, match="length of an interval"):
        assert_order("heun", 2, real_interval=-3)


def test_true_claims_pass():
    assert_order("radau-iia-5", 5, a_stable=True, l_stable=True, real_interval=1e9)
    assert_order("dormand-prince", 5, embedded_order=4)
    assert_order("rk4", 4, imaginary_interval=8**0.5)
    assert_order("bdf2", 2, a_stable=True)
    assert_order(heun, 2, embedded_order=1, real_interval=2)


@pytest.mark.parametrize(
    ("scheme", "claim", "message"),
    [
        (([[0.5]], [1]), {"a_stable": True, "l_stable": True}, "^tableau: It is not L-stable"),
        (HEUN, {"a_stable": True}, "not A-stable"),
        (HEUN, {"embedded_order": 1}, "no embedded"),
        ("dormand-prince", {"embedded_order": 5}, "is 4, not 5"),
        ("ars-222", {"real_interval": 2.1}, "real axis up to 2,"),
        (heun, {"a_stable": True}, "not A-stable"),
        (heun, {"embedded_order": 2}, "mbedded"),
    ],
)
def test_false_claims_fail(scheme, claim, message):
    with pytest.raises(AssertionError, match=message):
        assert_order(scheme, 2, **claim)
