"""The order conditions of Runge–Kutta methods and pairs, as SymPy expressions."""

from __future__ import annotations

import functools
import math
import numbers
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from . import _core


class Tree(NamedTuple):
    """A rooted tree. In a pair, each node belongs to the explicit or the implicit part."""

    order: int
    part: int
    children: tuple[Tree, ...]


@functools.cache
def trees(order: int, parts: int) -> list[Tree]:
    smaller = [tree for k in range(1, order) for tree in trees(k, parts)]

    def forests(nodes: int, start: int) -> Iterator[tuple[Tree, ...]]:
        if nodes == 0:
            yield ()
        for i in range(start, len(smaller)):
            if smaller[i].order > nodes:
                break
            yield from ((smaller[i], *rest) for rest in forests(nodes - smaller[i].order, i))

    return [Tree(order, part, forest) for part in range(parts) for forest in forests(order - 1, 0)]


def density(tree: Tree) -> int:
    return tree.order * math.prod(map(density, tree.children))


def formula(tree: Tree, parts: int) -> str:
    """Such as bᵀ(c∘Ac). A tilde marks the explicit part of a pair."""

    def letter(name: str, node: Tree) -> str:
        return {"A": "Ã", "b": "b̃", "c": "c̃"}[name] if node.part < parts - 1 else name

    def product(node: Tree) -> str:
        factors = [
            letter("A", child) + product(child) if child.children else letter("c", child)
            for child in node.children
        ]
        return factors[0] if len(factors) == 1 else f"({'∘'.join(factors)})"

    return f"{letter('b', tree)}ᵀ{product(tree)}" if tree.children else f"Σ{letter('b', tree)}"


def residuals(parts: Sequence[tuple[Any, Any]], order: int) -> dict[str, Any]:
    """Φ(t) − 1/γ(t) for each tree t up to the order. `parts` holds each (A, b), in SymPy."""
    import sympy  # type: ignore[import-untyped]

    if not isinstance(order, numbers.Integral) or order < 1:
        raise ValueError(f"the order must be a positive integer, not {order!r}")

    def weighted(weights: Sequence[Any], tree: Tree) -> Any:
        factors = zip(weights, *map(branch, tree.children), strict=True)
        return sympy.expand(sum(math.prod(stage) for stage in factors))

    @functools.cache
    def branch(tree: Tree) -> list[Any]:
        return [weighted(row, tree) for row in parts[tree.part][0]]

    return {
        formula(tree, len(parts)): weighted(parts[tree.part][1], tree)
        - sympy.Rational(1, density(tree))
        for k in range(1, order + 1)
        for tree in trees(k, len(parts))
    }


def expression(text: str, names: Mapping[str, Any]) -> Any:
    """A formula that the program has read or written. Decimals become exact fractions.

    `names` gives the value of each name, so that gamma is not taken for SymPy's function.
    """
    import sympy

    aliases = {name: f"_{k}" for k, name in enumerate(names)}  # "lambda" is no name in Python
    renamed = re.sub(r"(?<![\w.])[^\W\d]\w*", lambda m: aliases.get(m[0], m[0]), text)
    try:
        renamed = _core.evaluate(renamed)[0] if renamed == text else renamed
        values = {aliases[name]: value for name, value in names.items()}
        return sympy.sympify(renamed, locals=values, rational=True)
    except ValueError as error:
        raise ValueError(f"SymPy cannot read {text!r}; write it as in Python") from error
