"""The parts of an MPS file that HiGHS's reader passes over or misreads without a word."""

import re
from typing import NoReturn

from ._mps_sections import (
    HEADINGS,
    QUADRATICS,
    SENSES,
    TRIANGLES,
    Line,
    Section,
    masked,
    sections_of,
)

_SENSE = re.compile(r"(MAX|MIN)(IMI[SZ]E|IMUM)?", re.IGNORECASE)
_QUOTED = re.compile(r'"(.+?)"|\(Col (.+?)\) has')
_SECTION_HINTS = {"BOUNDS": "bound", "COLUMNS": 'Variables|olumn "', "ROWS": "Linear constraints"}
_VALUED_BOUNDS = {"UP", "LO", "FX"}


class Mps:
    """`text` is the model in the form that HiGHS reads rightly, and always minimizes."""

    def __init__(self, path: str, text: str) -> None:
        self._path = path
        self._sections = sections_of(text)
        self.notes: list[str] = []
        self._join_what_follows_the_end()
        self.maximizes = self._take_sense(text)
        self._put_cost_first()
        for section in self._named(*TRIANGLES):
            self._keep_one_triangle(section)
        self._note_undeclared_columns()
        self._note_further_sets()

    @property
    def text(self) -> str:
        return "".join(
            " " * (line is not section.heading) + " ".join(line.words) + "\n"
            for section in self._sections
            for line in (section.heading, *section.lines)
        )

    def line_of(self, message: str) -> int:
        """The last line with all that a message of HiGHS quotes, or 0."""
        if not (
            quoted := {x for found in _QUOTED.findall(message) for x in "".join(found).split()}
        ):
            return 0
        named = [x for x in HEADINGS if re.search(rf"\b{x}\b", message)]
        named = named or [x for x, hint in _SECTION_HINTS.items() if re.search(hint, message)][:1]
        lines = (x for s in self._named(*named or HEADINGS) for x in (s.heading, *s.lines))
        return max((line.number for line in lines if quoted <= set(line.words)), default=0)

    def _refuse(self, line: Line, cause: str) -> NoReturn:
        raise ValueError(f"{self._path}, line {line.number}: {cause}")

    def _note(self, line: Line, remark: str) -> None:
        self.notes.append(f"{self._path}, line {line.number}: {remark}")

    def _named(self, *names: str) -> list[Section]:
        return [section for section in self._sections if section.name in names]

    def _take(self, *names: str) -> list[Section]:
        taken = self._named(*names)
        self._sections = [section for section in self._sections if section.name not in names]
        return taken

    def _join_what_follows_the_end(self) -> None:
        """Some writers put the quadratic part after ENDATA, as if it were a second model."""
        if not (ends := self._named("ENDATA")):
            return
        last = self._sections.index(ends[0])
        later = [x for x in self._sections[last + 1 :] if x.name not in ("NAME", "ENDATA")]
        odd = [section.heading for section in later if section.name not in QUADRATICS]
        # Free text may follow the last end, but not one that is followed by another.
        odd += [x for s in self._sections[last:-1] if s not in later for x in s.lines]
        if odd:
            self._refuse(odd[0], f"{odd[0].words[0]} stands after ENDATA")
        self._sections[last:] = [*later, Section("ENDATA", ends[0].heading)]

    def _take_sense(self, text: str) -> bool:
        sense = "MAX" if re.search(r"(?m)^\*SENSE:Maximize", text) else "MIN"  # From PuLP.
        for section in self._named("", "NAME"):
            awaits_name = section.heading.words == ["NAME"]
            for line in section.lines:
                if _SENSE.fullmatch(" ".join(line.words)):
                    sense = line.words[0]
                elif not (awaits_name and line is section.lines[0]):
                    self._note(line, f"{line.words[0]!r} starts no known section, and was left out")
            section.lines = []
        for section in self._take(*SENSES):
            if not _SENSE.fullmatch(sense := section.argument):
                self._refuse(section.heading, f"OBJSENSE is MAX or MIN, not {sense!r}")
        return sense.upper().startswith("MAX")

    def _put_cost_first(self) -> None:
        """HiGHS takes the first row of type N as the cost, and drops the others."""
        chosen = self._take("OBJNAME")
        for rows in self._named("ROWS"):
            free = {" ".join(x.words[1:]): x for x in rows.lines if x.words[0].upper() == "N"}
            for choice in chosen:
                if masked(choice.argument) not in free:
                    self._refuse(choice.heading, f"OBJNAME {choice.argument!r} is no row of type N")
                rows.lines.sort(key=free[masked(choice.argument)].__ne__)
            if len(free) > 1 and not chosen:
                first = next(iter(free))
                self._note(free[first], f"of {len(free)} rows of type N, {first!r} is the cost")

    def _keep_one_triangle(self, section: Section) -> None:
        """The section should hold one triangle, but Pyomo 6.8 writes the whole matrix."""
        entries = [(line, *_quadratic_entry(line)) for line in section.lines]
        values = {(row, column): value for _, row, column, value in entries if row != column}
        if not any((column, row) in values for row, column in values):
            return
        for line, row, column, value in entries:
            if row != column and values.get((column, row)) != value:
                self._refuse(
                    line,
                    f"{section.name} has entries in both triangles, "
                    f"but none that mirrors this one of {row!r} and {column!r}",
                )
        section.lines = [line for line, row, column, _ in entries if row <= column]
        self._note(section.heading, f"{section.name} has both triangles, so one was left out")

    def _note_undeclared_columns(self) -> None:
        """HiGHS adds a column that only a bound or only the quadratic part has: perhaps a typo."""
        known = {x.words[0] for section in self._named("COLUMNS") for x in section.lines}
        bounded = {_bound_entry(x)[1]: x for s in self._named("BOUNDS") for x in s.lines}
        squared = {w: x for s in self._named(*QUADRATICS) for x in s.lines for w in x.words[:2]}
        if lone := (bounded.keys() ^ squared.keys()) - known:
            self._note((bounded | squared)[min(lone)], f"{min(lone)!r} is not in COLUMNS")

    def _note_further_sets(self) -> None:
        """Some solvers use only the first set of right-hand sides, ranges or bounds."""
        for section in self._named("RHS", "RANGES", "BOUNDS"):
            names = {
                _bound_entry(x)[0] if section.name == "BOUNDS" else x.words[0] * (len(x.words) % 2)
                for x in section.lines
            }
            if len(names - {""}) > 1:
                self._note(section.heading, f"{section.name} has several sets, and all were used")


def _quadratic_entry(line: Line) -> tuple[str, str, float | str]:
    row, column, value, *_ = *line.words, "", ""
    try:
        return row, column, float(value.upper().replace("D", "E"))
    except ValueError:
        return row, column, value


def _bound_entry(line: Line) -> tuple[str, str]:
    """The name of its set, which may be missing, and its column."""
    kind, *rest = line.words + [""]
    has_set = len(rest) > (3 if kind.upper() in _VALUED_BOUNDS else 2)
    return (rest[0], rest[1]) if has_set else ("", rest[0])
