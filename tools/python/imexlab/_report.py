"""The program's reports, as text, as HTML for a notebook, and as data."""

from __future__ import annotations

import copy
import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar, overload

from . import _core
from ._call import Outcome
from ._conditions import expression
from ._numbers import Exact, with_exact_numbers
from ._saved import SavedReport
from ._tableau import Tableau

Record = dict[str, Any]
AnyReport = TypeVar("AnyReport", bound="Report")


class Table(NamedTuple):
    """A table as the report prints it."""

    heading: str
    """The heading of the section that holds the table."""
    caption: str
    records: list[Record]


class Report:
    """What a command found. ``print`` gives it as text, and a notebook shows it as HTML.

    ``report[key]`` is ``to_dict()[key]``, with exact numbers as `Fraction` or `Irrational`, and
    ``key in report`` says whether there is such a key. Reports can be pickled and copied, and are
    equal if their results are.
    """

    passed: bool
    """Whether the program would exit with status 0."""
    messages: list[str]
    """What the program would say on standard error, such as the cells that miss an order."""

    def __init__(self, outcome: Outcome) -> None:
        assert outcome.report is not None
        self._report: _core.Report | SavedReport = outcome.report
        self.passed = outcome.status == 0
        self.messages = outcome.messages

    def render(self, format: Literal["text", "json", "markdown", "html", "latex"] = "text") -> str:
        """The whole report, as ``--format`` gives it."""
        formats = _core.Format.__members__
        if format not in formats:
            raise ValueError(f"the format {format!r} is not one of {', '.join(formats)}")
        return self._report.render(formats[format])

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Writes the JSON, the Markdown, the HTML and the figures, as ``--out`` does."""
        self._report.write(os.fsdecode(folder))

    def to_dict(self) -> Record:
        """The JSON report."""
        data: Record = json.loads(self.render("json"))
        return data

    def __getitem__(self, key: str) -> Any:
        return with_exact_numbers(self.to_dict()[key])

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and key in self.to_dict()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Report) or type(other) is not type(self):
            return NotImplemented
        return self._results() == other._results()

    def __hash__(self) -> int:
        return hash(self.render("json"))

    def _results(self) -> tuple[Any, ...]:
        return self.passed, self.render("json")

    def __getstate__(self) -> dict[str, Any]:
        report = self._report
        saved = report if isinstance(report, SavedReport) else SavedReport(report)
        return {**vars(self), "_report": saved}

    def __copy__(self: AnyReport) -> AnyReport:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self: AnyReport, memo: dict[int, Any]) -> AnyReport:
        twin = memo[id(self)] = object.__new__(type(self))
        memo[id(self._report)] = self._report  # it never changes, so the copies share it
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

    def records(self) -> list[Record]:
        """The main table at full precision, for ``pandas.DataFrame``.

        A study has a record for each scheme, ε and pair of levels, and a list of schemes one for
        each scheme. Nested keys are joined by dots. Any other report gives its first table.
        """
        data = json.loads(self.render("json"))
        if "series" in data:
            return [
                {"scheme": series["scheme"], "eps": series["eps"], **row}
                for series in data["series"]
                for row in series["rows"]
            ]
        if "schemes" in data:
            return [dict(_flattened(scheme, "")) for scheme in data["schemes"]]
        return next((table.records for table in self.tables()), [])

    def tables(self) -> list[Table]:
        """Every table, with the digits that it prints. A column of numbers holds numbers."""
        tables = []
        for heading, caption, header, rows in self._report.tables():
            keys = [f"{h} ({j + 1})" if h in header[:j] else h for j, h in enumerate(header)]
            columns = [
                _typed([row[j] if j < len(row) else "" for row in rows]) for j in range(len(keys))
            ]
            records = [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
            tables.append(Table(heading, caption, records))
        return tables

    def __bool__(self) -> bool:
        """`passed`, so that ``assert imexlab.check(scheme)`` fails for a faulty scheme."""
        return self.passed

    def __str__(self) -> str:
        return self.render()

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return self._report.fragment()


@dataclass(frozen=True)
class Suspect:
    """An entry whose change mends the scheme. Entries that must change together share a rank."""

    part: str | None
    """Either "explicit" or "implicit"; None if the method is not Runge–Kutta."""
    entry: str
    """Such as ``a[5,3]``, counted from 1."""
    written: str
    suggestion: Exact
    rank: int


def suspects_in(entry: Record) -> list[Suspect]:
    return [
        Suspect(s["part"], s["entry"], s["written"], s["suggestion"], s["rank"])
        for s in with_exact_numbers(entry["suspects"])
    ]


class CheckReport(Report):
    """What the coefficients of one scheme prove."""

    tableau: Tableau
    """The scheme that was checked."""
    order: int
    """The order that holds, whatever was claimed."""
    verdict: str
    faults: list[str]
    """A line for each condition or row that fails, and one for the likeliest typo."""
    suspects: list[Suspect]
    """The entries that may be mistyped, the likeliest first."""
    warnings: list[str]

    def __init__(self, outcome: Outcome, tableau: Tableau) -> None:
        super().__init__(outcome)
        entry = self.to_dict()
        self.tableau = tableau
        self.order = entry["order"]["value"]
        self.verdict = entry["verdict"]
        self.faults = entry["faults"]
        self.warnings = entry["warnings"]
        self.suspects = suspects_in(entry)

    def to_dict(self) -> Record:
        """The scheme's entry in the JSON report."""
        entry: Record = super().to_dict()["schemes"][0]
        return entry

    def conditions(self) -> list[Any]:
        """SymPy expressions that a family's parameters must make zero, to reach the order checked.

        Conditions that every member meets are left out. `Tableau.order_conditions` gives them all.
        """
        if not self.tableau.parameters:
            raise ValueError(
                f"{self.tableau.name} has no parameters; use report.tableau.order_conditions(order)"
            )
        names = self.tableau._parameter_symbols()
        return [expression(c["exact"], names) for c in self.to_dict()["parameters"]["conditions"]]

    def _results(self) -> tuple[Any, ...]:
        return *super()._results(), self.tableau


class CatalogueReport(Report):
    """The table of built-in schemes, which is also a sequence of their tableaux."""

    def __init__(self, outcome: Outcome, tableaux: Sequence[Tableau]) -> None:
        super().__init__(outcome)
        self._tableaux = list(tableaux)

    def __len__(self) -> int:
        return len(self._tableaux)

    def __bool__(self) -> bool:
        return bool(self._tableaux)

    def __iter__(self) -> Iterator[Tableau]:
        return iter(self._tableaux)

    def __contains__(self, item: object) -> bool:
        return any(item in (t.id, t.name, t) for t in self) or super().__contains__(item)

    @overload
    def __getitem__(self, key: int) -> Tableau: ...
    @overload
    def __getitem__(self, key: str | slice) -> Any: ...
    def __getitem__(self, key: int | str | slice) -> Any:
        if not isinstance(key, str):
            return self._tableaux[key]
        return next((t for t in self if key in (t.id, t.name)), None) or super().__getitem__(key)


def _flattened(data: Record, prefix: str) -> Iterator[tuple[str, Any]]:
    for key, item in data.items():
        if isinstance(item, dict):
            yield from _flattened(item, f"{prefix}{key}.")
        elif not isinstance(item, list):
            yield prefix + key, item


def _typed(cells: list[str]) -> list[Any]:
    for kind in (int, float):
        try:
            return [kind(cell.replace("−", "-")) if cell else None for cell in cells]
        except ValueError:
            continue
    return [cell or None for cell in cells]
