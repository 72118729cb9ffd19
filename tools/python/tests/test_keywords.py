"""The signatures name every option of the program, and no other."""

import inspect
import typing

import pytest

import imexlab
from imexlab import _core

# The function's command, the options that it does not take, and its parameters that are no options.
FUNCTIONS = {
    "catalogue": ("list", "", ""),
    "check": ("check", "all complete allow_empty", "scheme"),
    "check_all": ("check", "all pick", "sources"),
    "compare": ("compare", "", "schemes exact progress"),
    "converge": ("converge", "", "schemes exact progress"),
    "convert": ("convert", "", "scheme"),
    "design": ("design", "", "progress"),
    "limit": ("limit", "", "schemes"),
    "polish": ("polish", "", "scheme"),
    "probe": ("probe", "to command timeout", "step"),
    "reproduce": ("reproduce", "", "experiments progress"),
    "solve": ("solve", "", "case progress"),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_keywords_are_the_programs_options(name):
    command, omitted, own = FUNCTIONS[name]
    function = getattr(imexlab, name)
    options = {row[0].replace("-", "_"): row for row in _core.options(command)}
    offered = options.keys() - {"format", *omitted.split()}
    parameters = inspect.signature(function).parameters
    named = parameters.keys() - {"other", *own.split()}
    assert offered - named == set()
    assert named - offered == set()
    hints = typing.get_type_hints(function)
    for key in offered - {"imex"}:
        _, value, _, choices = options[key]
        assert (parameters[key].default is False) == (not value), key
        for hint in (hints[key], *typing.get_args(hints[key])):
            if typing.get_origin(hint) is typing.Literal:
                assert set(typing.get_args(hint)) == set(choices), key
