"""Butcher tableaux, and the other things that may stand for one."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from . import _core
from ._numbers import Exact, number, spelling


class Butcher(NamedTuple):
    """One Runge–Kutta method, in exact numbers; ``numpy.array(A, float)`` rounds them."""

    A: list[list[Exact]]
    b: list[Exact]
    c: list[Exact]
    """As given, or else the sums of the rows."""
    b_embedded: list[Exact] | None


class NodePyMethod(Protocol):
    A: Any
    b: Any
    name: str


Scheme: TypeAlias = "str | os.PathLike[str] | Tableau | NodePyMethod"
Part: TypeAlias = Sequence[Any] | Mapping[str, Any]


class Tableau:
    """An IMEX pair, a single Runge–Kutta method, or by `of_class` a method of another class.

    ``Tableau(A, b)`` is a single method, and ``Tableau(explicit=(A, b), implicit=(A, b))`` a pair.
    A part may go on with ``c`` and ``b_embedded``, or be a dict with those keys. Arrays are lists,
    NumPy arrays or SymPy matrices. Entries are numbers of any kind, or strings such as
    ``"1 - 1/sqrt(2)"``, which may use the names in `constants`. A float counts as the shortest
    decimal that gives it, so 0.25 is exact and ``1/3`` is rounded. `order` and `embedded_order`
    are claims, which `check` holds it to. With SymPy symbols, or names in `parameters`, it is a
    family, which `check` analyses and ``set={"gamma": 0.5}`` makes a member of.
    """

    _scheme: _core.Scheme
    _text: bytes | None
    """What it was read from, if reading that again with other options would serve."""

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
        single = _part((A, b, c, b_embedded), "")
        if single and (explicit is not None or implicit is not None):
            raise ValueError("give either A and b, or explicit=(A, b) and implicit=(A, b)")
        if explicit is not None and implicit is not None:
            document["explicit"] = _part(explicit, "explicit ")
            document["implicit"] = _part(implicit, "implicit ")
        else:
            document.update(single or _part(explicit or implicit or (), ""))
        symbols = _symbols((A, b, c, b_embedded, explicit, implicit))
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
        document = {"class": method_class, **{key: _spelt(x) for key, x in blocks.items()}}
        tableau = cls.__new__(cls)
        tableau._read(
            document, _symbols(blocks), name, order, embedded_order, constants, parameters
        )
        return tableau

    def _read(
        self,
        document: dict[str, Any],
        symbols: set[str],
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
        if free := (free | symbols | _symbols(constants)) - document.get("constants", {}).keys():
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
        """What the rows of a study call it."""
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
        """As it was stated; `check` finds the true one."""
        return self._scheme.order

    @property
    def parameters(self) -> list[str]:
        """The free names of a family, whose entries have no values."""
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
        """Of a single method."""
        return self._single().A

    @property
    def b(self) -> list[Exact]:
        """Of a single method."""
        return self._single().b

    @property
    def c(self) -> list[Exact]:
        """Of a single method."""
        return self._single().c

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
            return self is other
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
        """Its tableau file."""
        if not self.parameters:
            return self._document().decode()
        return repr(self) if self._text is None else self._text.decode()

    def _document(self) -> bytes:
        if self.parameters:
            raise ValueError(f"{self.name} is a family; give its file or text here, with set=")
        return self._scheme.json().encode()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._text or self._document(), self.id)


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


def _spelt(array: Any) -> Any:
    """Nested lists of text, in whatever shape was given: the reader judges that."""
    if type(array).__module__.startswith(("sympy", "mpmath")) and hasattr(array, "tolist"):
        array = array.tolist()
    elif hasattr(array, "__array__") and getattr(array, "ndim", 0) > 0:
        import numpy

        array = numpy.asarray(array)  # the rows of a numpy.matrix are matrices again
    if isinstance(array, str | bytes | Mapping) or not isinstance(array, Iterable):
        return spelling(array)
    return spelling(array) if getattr(array, "ndim", 1) == 0 else [_spelt(x) for x in array]


def _symbols(thing: Any) -> set[str]:
    """The names of the SymPy symbols anywhere in it."""
    if hasattr(thing, "free_symbols"):
        return {str(symbol) for symbol in thing.free_symbols}
    if isinstance(thing, Mapping):
        thing = list(thing.values())
    items = thing.tolist() if hasattr(thing, "tolist") else thing
    return set().union(*map(_symbols, items)) if isinstance(items, list | tuple) else set()


def _part(part: Part, place: str) -> dict[str, Any]:
    keys = Butcher._fields
    if not isinstance(part, Mapping):
        if not isinstance(part, tuple | list) or len(part) > len(keys):
            raise ValueError(f"the {place}part is not (A, b), with c and b_embedded if need be")
        part = dict(zip(keys, part, strict=False))
    arrays = {key: _spelt(array) for key, array in part.items() if array is not None}
    for key in arrays.keys() & keys[1:]:  # a vector may come as a matrix of one row or column
        rows = arrays[key]
        matrix = isinstance(rows, list) and all(isinstance(row, list) for row in rows)
        if matrix and (len(rows) == 1 or all(len(row) == 1 for row in rows)):
            arrays[key] = [x for row in rows for x in row]
    return arrays


def from_nodepy(method: Any) -> Tableau | None:
    """Nothing unless it is NodePy's. Its other methods have an A and a b too, of other meaning."""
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
    """A NodePy method can be called too, but stands for its tableau."""
    return callable(thing) and from_nodepy(thing) is None


def is_pasted(text: str) -> bool:
    """Whether a string is the contents of a file, rather than its name or that of a scheme."""
    if "\n" in text.strip():
        return True
    looks_so = re.search(r"[{=|&;\\]|\[\s*\[", text) is not None
    return looks_so and not os.path.exists(text) and not _core.is_built_in(text)
