"""Butcher tableaux, and their conversion from NodePy methods and arrays."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Part, as_text, part_as_text, symbols_in
from ._conditions import expression, residuals
from ._numbers import Exact, number, spelling
from ._stability import JointStabilityFunction, StabilityFunction


class ButcherArrays(NamedTuple):
    """One Runge–Kutta method, with each entry rounded to the nearest double."""

    A: NDArray[np.float64]
    b: NDArray[np.float64]
    c: NDArray[np.float64]
    b_embedded: NDArray[np.float64] | None


class Butcher(NamedTuple):
    """One Runge–Kutta method, in exact numbers."""

    A: list[list[Exact]]
    b: list[Exact]
    c: list[Exact]
    """As given, or else the sums of the rows."""
    b_embedded: list[Exact] | None

    def to_numpy(self) -> ButcherArrays:
        """A, b, c and b_embedded as arrays of floats."""
        A, b, c = (np.array(x, float) for x in (self.A, self.b, self.c))
        embedded = None if self.b_embedded is None else np.array(self.b_embedded, float)
        return ButcherArrays(A, b, c, embedded)

    def stability_function(self) -> StabilityFunction:
        """R(z), for real or complex numbers and arrays."""
        return StabilityFunction(self.A, self.b)


class NodePyMethod(Protocol):
    A: Any
    b: Any
    name: str


class Source(NamedTuple):
    """The input that a family was read from. The program cannot write a family, so this is kept."""

    operand: bytes
    text: bytes | None
    """None for a scheme of the catalogue."""
    options: dict[str, bytes]

    def read(self) -> _core.Scheme:
        arguments = _core.Arguments()
        arguments.command = "check"
        arguments.add_operand(self.operand)
        if self.text is not None:
            arguments.add_text(os.fsdecode(self.operand), self.text)
        for name, value in self.options.items():
            arguments.add_option(name, value)
        return _core.load(arguments)


class Tableau:
    """An IMEX pair, a single Runge–Kutta method, or by `of_class` a method of another class.

    ``Tableau(A, b)`` is a single method, and ``Tableau(explicit=(A, b), implicit=(A, b))`` a pair.
    A part may go on with ``c`` and ``b_embedded``, or be a dict with those keys. Arrays are lists,
    NumPy arrays or SymPy matrices. Entries are numbers of any kind, or strings such as
    ``"1 - 1/sqrt(2)"``, which may use the names in `constants`. A float counts as the shortest
    decimal that gives it, so 0.25 is exact and ``1/3`` is rounded.

    b gives the number of stages s. A is s × s, or a lower triangle of ragged rows, with or without
    the diagonal and the empty first row, or s × (s − 1) as in SciPy's explicit methods.

    `order` and `embedded_order` are claims for `check` to test. With SymPy symbols, or names in
    `parameters`, the tableau is a family: `check` solves for them, and ``set={"gamma": 0.5}``
    picks one member.
    """

    _scheme: _core.Scheme
    _text: bytes | None
    """The JSON that it was made from, if any. `set=` and `parameters=` read that again."""
    _source: Source | None = None
    _symbols: Mapping[str, Any] = {}
    """The user's own SymPy symbols, which may carry assumptions."""

    def __init__(
        self,
        A: Any = None,
        b: Any = None,
        c: Any = None,
        b_embedded: Any = None,
        *,
        explicit: Part | None = None,
        implicit: Part | None = None,
        name: str = "tableau",
        order: int | None = None,
        embedded_order: int | None = None,
        constants: Mapping[str, Any] | None = None,
        parameters: Iterable[Any] = (),
    ) -> None:
        document: dict[str, Any] = {}
        single = part_as_text((A, b, c, b_embedded))
        if single and (explicit is not None or implicit is not None):
            raise ValueError("give either A and b, or explicit=(A, b) and implicit=(A, b)")
        if explicit is not None and implicit is not None:
            document["explicit"] = part_as_text(explicit, "explicit")
            document["implicit"] = part_as_text(implicit, "implicit")
        else:
            role = "explicit" if explicit else "implicit"
            document.update(single or part_as_text(explicit or implicit or (), role))
        symbols = symbols_in((A, b, c, b_embedded, explicit, implicit))
        self._read(document, symbols, name, order, embedded_order, constants, parameters)

    @classmethod
    def of_class(
        cls,
        method_class: str,
        *,
        name: str = "tableau",
        order: int | None = None,
        embedded_order: int | None = None,
        constants: Mapping[str, Any] | None = None,
        parameters: Iterable[Any] = (),
        **blocks: Any,
    ) -> Tableau:
        """A "rosenbrock", "nystrom", "splitting" or "multistep" method, from its blocks.

        >>> Tableau.of_class("splitting", a=[0.5, 0.5], b=[1, 0], name="Strang")
        <Tableau 'Strang': a splitting method>
        """
        document = {"class": method_class, **{key: as_text(x) for key, x in blocks.items()}}
        tableau = cls.__new__(cls)
        tableau._read(
            document, symbols_in(blocks), name, order, embedded_order, constants, parameters
        )
        return tableau

    def _read(
        self,
        document: dict[str, Any],
        symbols: dict[str, Any],
        name: str,
        order: int | None,
        embedded_order: int | None,
        constants: Mapping[str, Any] | None,
        parameters: Iterable[Any],
    ) -> None:
        head: dict[str, Any] = {"name": str(name)}
        for key, claim in (("order", order), ("embedded_order", embedded_order)):
            if claim is not None:
                head[key] = spelling(claim)
        if constants:
            head["constants"] = {str(key): spelling(x) for key, x in constants.items()}
        document = head | document
        free = {str(x) for x in ([parameters] if isinstance(parameters, str) else parameters)}
        self._symbols = symbols | symbols_in(constants)
        if free := (free | self._symbols.keys()) - document.get("constants", {}).keys():
            document["parameters"] = sorted(free)
        self._text = json.dumps(document).encode()
        self._scheme = parse(self._text, str(name))

    @classmethod
    def _of(cls, scheme: _core.Scheme, text: bytes | None = None) -> Tableau:
        tableau = cls.__new__(cls)
        tableau._scheme = scheme
        tableau._text = text
        return tableau

    @property
    def id(self) -> str:
        """The short name that labels it in a study's tables."""
        return self._scheme.id

    @property
    def name(self) -> str:
        return self._scheme.name

    @property
    def source(self) -> str:
        """The publication, or the command that made it."""
        return self._scheme.source

    @property
    def claimed_order(self) -> int | None:
        """The order that its author states. `check` finds the true one."""
        return self._scheme.order

    @property
    def parameters(self) -> list[str]:
        """The free parameters, if it is a family. A family has no numerical arrays."""
        return self._scheme.parameters

    @property
    def stages(self) -> int:
        return self._scheme.stages

    @property
    def is_pair(self) -> bool:
        return self._scheme.is_pair

    @property
    def method_class(self) -> str | None:
        """None for a Runge–Kutta method or pair."""
        return self._scheme.method_class or None

    @property
    def blocks(self) -> dict[str, Any]:
        """The matrices and vectors of a method of another class, by their names."""
        blocks: dict[str, Any] = {}
        for name, is_matrix, fields in self._scheme.blocks():
            rows = [[number(*entry) for entry in row] for row in fields]
            blocks[name] = rows if is_matrix else rows[0]
        return blocks

    @property
    def explicit(self) -> Butcher | None:
        """The explicit part of a pair, or an explicit method."""
        return _butcher(self._scheme.explicit_rows())

    @property
    def implicit(self) -> Butcher | None:
        """The implicit part of a pair, or an implicit method."""
        return _butcher(self._scheme.implicit_rows())

    @property
    def A(self) -> list[list[Exact]]:
        """The matrix of a single method."""
        return self._single().A

    @property
    def b(self) -> list[Exact]:
        """The weights of a single method."""
        return self._single().b

    @property
    def c(self) -> list[Exact]:
        """The nodes of a single method."""
        return self._single().c

    def to_numpy(self) -> ButcherArrays:
        """A single method's arrays, as floats. For a pair, use ``.explicit.to_numpy()``."""
        return self._single().to_numpy()

    def blocks_to_numpy(self) -> dict[str, NDArray[np.float64]]:
        """`blocks` as arrays of floats."""
        return {name: np.array(block, float) for name, block in self.blocks.items()}

    def stability_function(self) -> Callable[..., Any]:
        """R(z), or R(z_explicit, z_implicit) for a pair, for real or complex numbers and arrays.

        One step multiplies the solution of y′ = λy by R(hλ).
        """
        if self.method_class == "rosenbrock":  # on a linear problem it acts as the matrix A + Γ
            blocks = self.blocks
            A = np.array(blocks["A"], object) + np.array(blocks["Gamma"], object)
            return StabilityFunction(A.tolist(), blocks["b"])
        if self.method_class:
            raise ValueError(f"{self.name} is a {self.method_class} method, and has no scalar R(z)")
        explicit, implicit = self.explicit, self.implicit
        if explicit and implicit:
            return JointStabilityFunction((explicit.A, explicit.b), (implicit.A, implicit.b))
        return self._single().stability_function()

    def order_conditions(self, order: int, *, embedded: bool = False) -> dict[str, Any]:
        """Each condition up to this order, by its formula, as a SymPy expression that should be 0.

        A pair has its coupling conditions too. c stands for the row sums of A. With `embedded`,
        the conditions are those on b_embedded.
        """
        if self.method_class:
            raise ValueError(f"{self.name} is a {self.method_class} method, not a Runge–Kutta one")
        parts, names = self._formulas()
        weights = "b_embedded" if embedded else "b"
        if not all(part.get(weights) for part in parts):
            raise ValueError(f"{self.name} has no embedded weights")

        def vector(row: list[Any]) -> list[Any]:
            return [expression(str(x), names) for x in row]

        return residuals([([*map(vector, p["A"])], vector(p[weights])) for p in parts], order)

    def _formulas(self) -> tuple[list[dict[str, Any]], dict[str, Any]]:
        """The arrays of each part, and the SymPy value of each name that they use."""
        if not self.parameters:
            return [part._asdict() for part in (self.explicit, self.implicit) if part], {}
        if self._text is None:
            raise ValueError(
                f"{self.name} is a family that was read from a file or the catalogue; "
                "check(family, order).conditions() gives the conditions on its parameters"
            )
        document = json.loads(self._text)
        names = self._parameter_symbols()
        for name, text in document.get("constants", {}).items():
            names[name] = expression(text, names)
        parts = [document["explicit"], document["implicit"]] if self.is_pair else [document]
        return parts, names

    def _parameter_symbols(self) -> dict[str, Any]:
        import sympy  # type: ignore[import-untyped]

        return {name: self._symbols.get(name, sympy.Symbol(name)) for name in self.parameters}

    def _single(self) -> Butcher:
        if self.method_class:
            raise AttributeError(f"{self.name} is a {self.method_class} method; use its .blocks")
        part = self.explicit or self.implicit
        if self.is_pair or part is None:
            raise AttributeError(f"{self.name} is a pair; use its .explicit and .implicit")
        return part

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tableau):
            return NotImplemented
        if self.parameters or other.parameters:
            return self is other or (self._text, self._source) == (other._text, other._source)
        return all(
            getattr(self, key) == getattr(other, key)
            for key in ("method_class", "explicit", "implicit", "blocks")
        )

    def __hash__(self) -> int:
        return hash((self.stages, self.is_pair))

    def __repr__(self) -> str:
        if self.method_class:
            return f"<Tableau {self.name!r}: a {self.method_class} method>"
        kind = "pair" if self.is_pair else "method"
        return f"<Tableau {self.name!r}: a {self.stages}-stage {kind}>"

    def __str__(self) -> str:
        """The tableau as a JSON file."""
        if not self.parameters:
            return self._document().decode()
        return repr(self) if self._text is None else self._text.decode()

    def _document(self) -> bytes:
        if self.parameters:
            raise ValueError(f"{self.name} is a family; give its file or text here, with set=")
        return self._scheme.json().encode()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._source is not None:
            return _unpickle_family, (self._source, self.id)
        state = {"_symbols": self._symbols} if self._symbols else None
        return _unpickle, (self._text or self._document(), self.id), state


Scheme: TypeAlias = str | os.PathLike[str] | Tableau | NodePyMethod | tuple[Any, ...]


def _unpickle_family(source: Source, label: str) -> Tableau:
    family = Tableau._of(source.read())
    family._source = source
    family._scheme.id = label
    return family


def _unpickle(text: bytes, label: str) -> Tableau:
    return Tableau._of(parse(text, label), text)


def parse(text: bytes, label: str) -> _core.Scheme:
    arguments = _core.Arguments()
    arguments.add_operand(b"tableau")
    arguments.add_text("tableau", text)
    scheme = _core.load(arguments)
    scheme.id = label
    return scheme


def _butcher(rows: list[list[tuple[str, float, bool]]]) -> Butcher | None:
    if not rows:
        return None
    *A, b, c, embedded = ([number(*entry) for entry in row] for row in rows)
    return Butcher(A, b, c, embedded or None)


def from_nodepy(method: Any) -> Tableau | None:
    """The tableau of a NodePy method, or None for any other object.

    The class decides, because NodePy's two-step methods also have an A and a b.
    """
    classes = [c.__name__ for c in type(method).__mro__ if c.__module__.startswith("nodepy")]
    if not classes:
        return None
    if "AdditiveLinearMultistepMethod" not in classes and "LinearMultistepMethod" in classes:
        blocks = {"alpha": method.alpha[::-1], "implicit": method.beta[::-1]}  # oldest level first
        if method.beta[-1] == 0:
            blocks["explicit"] = blocks.pop("implicit")
        return Tableau.of_class("multistep", name=method.name, **blocks)
    if "RungeKuttaMethod" not in classes:
        raise ValueError(f"a {classes[0]} is not a Runge–Kutta method")
    return Tableau(method.A, method.b, b_embedded=getattr(method, "bhat", None), name=method.name)


def is_function(thing: object) -> bool:
    """Whether it is a user's function. A NodePy method is callable too, but counts as a scheme."""
    return callable(thing) and from_nodepy(thing) is None


def is_pasted(text: str) -> bool:
    """Whether a string is the contents of a file, rather than its name or that of a scheme."""
    if "\n" in text.strip():
        return True
    looks_so = re.search(r"[{=|&;\\]|\[\s*\[", text) is not None
    return looks_so and not os.path.exists(text) and not _core.is_built_in(text)
