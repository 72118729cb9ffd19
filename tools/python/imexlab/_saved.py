"""A report's output, kept as plain data so that it can be pickled."""

from __future__ import annotations

import tempfile
from pathlib import Path

from . import _core


class SavedReport:
    """Has the methods of `_core.Report`, and answers them from what that gave."""

    def __init__(self, report: _core.Report) -> None:
        self._texts = {name: report.render(x) for name, x in _core.Format.__members__.items()}
        self._fragment = report.fragment()
        self._tables = report.tables()
        with tempfile.TemporaryDirectory() as folder:
            report.write(folder)
            self._files = {path.name: path.read_bytes() for path in Path(folder).iterdir()}

    def render(self, format: _core.Format) -> str:
        return self._texts[format.name]

    def fragment(self) -> str:
        return self._fragment

    def tables(self) -> list[tuple[str, str, list[str], list[list[str]]]]:
        return self._tables

    def write(self, folder: str) -> None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in self._files.items():
            Path(folder, name).write_bytes(content)
