"""The parts of an MPS file that HiGHS's reader passes over or misreads without a word."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn

_TRIANGLES = {"QUADOBJ", "QSECTION"}
_QUADRATICS = _TRIANGLES | {"QMATRIX"}
_SENSES = {"OBJSENSE", "OBJSENS"}
_WITH_ARGUMENT = _SENSES | {"NAME", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
_HEADINGS = _WITH_ARGUMENT | _QUADRATICS | {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_QUOTED = r'"(.+?)"|\(Col (.+?)\) has'
_VALUED_BOUNDS = {"UP", "LO", "FX"}


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.split()


@dataclass
class Section:
    name: str
    heading: Line
    lines: list[Line] = field(default_factory=list)

    @property
    def argument(self) -> str:
        """It may stand beside the heading, or under it."""
        return " ".join(self.heading.words[1:] + [w for line in self.lines for w in line.words])


class Mps:
    """`text` is the model in the form that HiGHS reads rightly, and always minimizes."""

    def __init__(self, path: str, text: str) -> None:
        self._path = path
        self._sections = list(_sections_of(text))
        self.notes: list[str] = []
        self._join_what_follows_the_end()
        self.maximizes = self._take_sense(text)
        self._put_cost_first()
        for section in self._named(*_TRIANGLES):
            self._keep_one_triangle(section)
        self._note_undeclared_columns()
        self._note_further_sets()

    @property
    def text(self) -> str:
        return "".join(f"{x.text}\n" for s in self._sections for x in (s.heading, *s.lines))

    def line_of(self, message: str) -> int:
        """The last line with all that a message of HiGHS quotes, or 0."""
        if not (quoted := ["".join(found).strip() for found in re.findall(_QUOTED, message)]):
            return 0
        hints = {"COLUMNS": 'Variables|[Cc]olumn "', "ROWS": "Linear constraints"}
        named = [x for x in _HEADINGS if re.search(rf"\b{x}\b", message)]
        named = named or [name for name, hint in hints.items() if re.search(hint, message)]
        numbers = (
            line.number
            for section in self._named(*named or _HEADINGS)
            for line in (section.heading, *section.lines)
            if all(x in line.words or (" " in x and x in " ".join(line.words)) for x in quoted)
        )
        return max(numbers, default=0)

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
        for section in later:
            if section.name not in _QUADRATICS:
                self._refuse(section.heading, f"{section.name} stands after ENDATA")
        self._sections[last:] = [*later, Section("ENDATA", ends[0].heading)]

    def _take_sense(self, text: str) -> bool:
        maximizes = text.startswith("*SENSE:Maximize")  # PuLP has it only in this comment.
        for section in self._named("", "NAME"):
            if bare := [x for x in section.lines if re.fullmatch(r"(?i)max\w*", x.text.strip())]:
                section.lines.remove(bare[0])
                maximizes = True
        for section in self._take(*_SENSES):
            if not re.fullmatch(r"(?i)(MAX|MIN)(IMI[SZ]E|IMUM)?", section.argument):
                self._refuse(section.heading, f"OBJSENSE is MAX or MIN, not {section.argument!r}")
            maximizes = section.argument.upper().startswith("MAX")
        return maximizes

    def _put_cost_first(self) -> None:
        """HiGHS takes the first row of type N as the cost, and drops the others."""
        chosen = self._take("OBJNAME")
        for rows in self._named("ROWS"):
            free = {" ".join(x.words[1:]): x for x in rows.lines if x.words[0].upper() == "N"}
            for choice in chosen:
                if choice.argument not in free:
                    self._refuse(choice.heading, f"OBJNAME {choice.argument!r} is no row of type N")
                rows.lines.sort(key=free[choice.argument].__ne__)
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
        squared = {w: x for s in self._named(*_QUADRATICS) for x in s.lines for w in x.words[:2]}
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


def _sections_of(text: str) -> Iterator[Section]:
    section = Section("", Line(0, "*"))
    for number, content in enumerate(text.split("\n"), 1):
        line = Line(number, content)
        if not (words := line.words) or content.startswith("*"):
            continue
        # In a free layout a column's line may start at the margin too, and with any name.
        name, is_in_data = words[0].upper(), section.name in ("COLUMNS", "RHS", "RANGES")
        has_argument = name in _WITH_ARGUMENT and (len(words) == 2 or not is_in_data)
        if name in _HEADINGS and (len(words) == 1 or (has_argument and not content[0].isspace())):
            yield section
            section = Section(name, line)
        else:
            section.lines.append(line)
    yield section


def _quadratic_entry(line: Line) -> tuple[str, str, float | str]:
    """In the fixed layout, names may have spaces."""
    text = line.text
    row, column, value = (
        line.words if len(line.words) == 3 else (text[4:12], text[14:22], text[24:])
    )
    try:
        return row, column, float(value.upper().replace("D", "E"))
    except ValueError:
        return row, column, value


def _bound_entry(line: Line) -> tuple[str, str]:
    """The name of its set, which may be missing, and its column."""
    kind, *rest = line.words + [""]
    has_set = len(rest) > (3 if kind.upper() in _VALUED_BOUNDS else 2)
    return (rest[0], rest[1]) if has_set else ("", rest[0])
