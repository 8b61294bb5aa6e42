"""How results show themselves."""

import json
import os
from dataclasses import dataclass, field
from typing import Any

from . import _core
from ._options import Path


@dataclass(frozen=True, repr=False)
class Report:
    """A result as the program shows it. `report["key"]` takes the program's JSON keys."""

    text: str
    json: str
    html: str
    page: str
    notes: list[str]
    title: str = ""
    svg: str = ""
    csv: str = ""
    tex: str = ""
    trace: str = ""
    """A race's curves, as CSV."""

    def __getitem__(self, key: str) -> Any:
        return json.loads(self.json)[key]

    def __repr__(self) -> str:
        return self.text + "".join(f"note: {note}\n" for note in self.notes)

    def _repr_html_(self) -> str:
        return self.html

    def write(self, path: Path) -> None:
        """Writes the plots as .svg, the table as .csv or .tex, and else one HTML page."""
        _core.write_report(os.fsencode(path), self)


@dataclass(frozen=True, eq=False, repr=False)
class Reported:
    """Prints as the program's table, and shows as a table and a plot in a notebook."""

    report: Report | None = field(default=None, kw_only=True)

    @property
    def notes(self) -> list[str]:
        return self.report.notes if self.report else []

    def __repr__(self) -> str:
        return repr(self.report) if self.report else f"{type(self).__name__}()"

    def _repr_html_(self) -> str | None:
        return self.report.html if self.report else None
