import pickle
from fractions import Fraction

import pytest
import sympy
from nodepy import linear_multistep_method

import imexlab


def test_a_method_of_another_class_is_built_checked_and_kept():
    ruth = imexlab.Tableau.of_class("splitting", a=["7/42", "3/4", "-1/24"], b=["2/3", "-2/3", 1])
    suspect = imexlab.check(ruth, 3).suspects[0]
    assert (suspect.entry, suspect.suggestion) == ("a[1]", Fraction(7, 24))
    assert pickle.loads(pickle.dumps(ruth)) == ruth != imexlab.load("ruth-3")
    assert imexlab.load("rodas3").blocks["Gamma"][1][:2] == [1, Fraction(1, 2)]
    assert imexlab.check("bdf2")["properties"]["implicit_error_constant"] == Fraction(-1, 3)
    assert len(imexlab.catalogue(of_class="nystrom", order=8)) == 2


def test_symbols_make_a_family():
    theta = sympy.Symbol("theta")
    family = imexlab.Tableau.of_class("multistep", alpha=[1, -1], implicit=[theta, 1 - theta])
    assert imexlab.check(family, set={"theta": "1/2"}).order == 2


def test_nodepys_multistep_methods_have_its_orders():
    for make in (linear_multistep_method.Adams_Bashforth, linear_multistep_method.Adams_Moulton):
        assert imexlab.check(make(3)).order == make(3).order()


def test_a_study_refuses_it():
    with pytest.raises(ValueError, match="only Runge–Kutta and multistep"):
        imexlab.converge("rodas4")
