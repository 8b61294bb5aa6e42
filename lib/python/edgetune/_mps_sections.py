"""An MPS file in the fixed or the free layout, as sections of lines in the free one."""

from collections.abc import Iterator
from dataclasses import dataclass, field

TRIANGLES = {"QUADOBJ", "QSECTION"}
QUADRATICS = TRIANGLES | {"QMATRIX"}
SENSES = {"OBJSENSE", "OBJSENS"}
_WITH_ARGUMENT = SENSES | {"NAME", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
_WITH_VALUES = QUADRATICS | {"COLUMNS", "RHS", "RANGES"}
_WITH_NAMES = _WITH_VALUES | {"ROWS", "BOUNDS"}
HEADINGS = _WITH_ARGUMENT | _WITH_NAMES | {"ENDATA"}

_FIXED_FIELDS = (1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)
_FIXED_GAPS = (0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, None)
_SPACE = "\u2423"


@dataclass(frozen=True)
class Line:
    number: int
    words: list[str]


@dataclass
class Section:
    name: str
    heading: Line
    lines: list[Line] = field(default_factory=list)

    @property
    def argument(self) -> str:
        """It may stand beside the heading, or under it."""
        return " ".join(self.heading.words[1:] + [w for line in self.lines for w in line.words])


def masked(name: str) -> str:
    """HiGHS misreads a name with a space, and takes one such as `name` for a heading."""
    return _SPACE + name if name.upper() in _WITH_ARGUMENT else name.replace(" ", _SPACE)


def unmasked(name: str) -> str:
    return name.replace(_SPACE, " ").strip()


def sections_of(text: str) -> list[Section]:
    texts = text.split("\n")
    sections = list(_split(texts))
    data = [
        (section.name, x)
        for section in sections
        if section.name in _WITH_NAMES
        for x in section.lines
    ]
    fixed = [_fixed_fields(name, texts[line.number - 1]) for name, line in data]
    is_fixed, owner = all(fixed), "SET"
    for (name, line), fields in zip(data, fixed, strict=True):
        words = fields if is_fixed else line.words
        if is_fixed and name != "ROWS":
            # A blank stands for the column above it, or for a set without a name.
            place = int(name == "BOUNDS")
            owner = words[place] = words[place] or (owner if name == "COLUMNS" else "SET")
        elif name == "RANGES" and len(words) % 2 == 0:
            words = ["SET", *words]
        line.words[:] = [masked(word) for word in words if word]
    for section in sections:
        if section.name in QUADRATICS:
            section.lines = [entry for line in section.lines for entry in _one_entry_each(line)]
        if section.name == "QSECTION":
            section.heading.words[1:] = [masked(" ".join(section.heading.words[1:]))]
    return sections


def _split(texts: list[str]) -> Iterator[Section]:
    section = Section("", Line(0, ["*"]))
    for number, text in enumerate(texts, 1):
        if not (words := text.split()) or text.startswith("*"):
            continue
        name = words[0].upper().rstrip(":")
        # In the free layout a column's line may start at the margin too, and with any name.
        is_plain = section.name not in _WITH_NAMES or (len(words) == 2 and name in SENSES)
        is_plain = is_plain or text.startswith(("OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"))
        if name in HEADINGS and (len(words) == 1 or (name in _WITH_ARGUMENT and is_plain)):
            yield section
            section = Section(name, Line(number, [name, *words[1:]]))
        else:
            section.lines.append(Line(number, words))
    yield section


def _fixed_fields(section: str, text: str) -> list[str]:
    """Those that the section uses. Empty where the line does not keep to their columns."""
    for start, _ in _FIXED_FIELDS[2::2]:
        text = text[:start] if text[start : start + 1] == "$" else text  # A comment.
    if "\t" in text or any(text[start:end].strip() for start, end in _FIXED_GAPS):
        return []
    kind, *fields = (text[start:end].strip() for start, end in _FIXED_FIELDS)
    if section in _WITH_VALUES:
        return fields if not kind and fields[1] and (fields[2] or fields[1] == "'MARKER'") else []
    is_whole = fields[1] if section == "BOUNDS" else fields[0] and not any(fields[1:])
    return [kind, *fields] if kind and is_whole else []


def _one_entry_each(line: Line) -> list[Line]:
    if len(line.words) != 5:
        return [line]
    return [Line(line.number, [line.words[0], *line.words[k : k + 2]]) for k in (1, 3)]
