"""HiGHS's reader goes on where it drops data. Here that is refused, and the rest is noted."""

import gzip
import os
import re
import tempfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import scipy.sparse as sp

from ._mps import Mps
from ._mps_sections import unmasked

_OLDEST_SOUND_VERSION = 1, 16, 1
_SMALLEST_ENTRY = 1e-12  # HiGHS allows no less.
_DROPS_DATA = re.compile("ignored|same name|inconsistent bounds|treated as Infinity")
_DROPS_SMALL_ENTRIES = re.compile("below tolerance")
_WORTH_TELLING = re.compile("^(WARNING|ERROR)|inconsistent bounds|summed|treated as Infinity")


@dataclass(frozen=True)
class Loaded:
    lp: Any
    columns: list[str]
    rows: Any
    hessian: Any
    """Its lower triangle."""
    maximizes: bool
    head: str
    """The file's first lines, where its writer names itself."""
    notes: list[str]


def load(path: str) -> Loaded:
    extension = os.path.splitext(path.lower().removesuffix(".gz"))[1]
    if not os.path.isfile(path):
        raise ValueError(f"cannot open {path}: there is no such file")
    if extension not in (".lp", ".mps", ".qps"):
        raise ValueError(f"{path}: its name must end in .lp, .mps or .qps")
    text, notes = _text_of(path)
    mps = None if extension == ".lp" else Mps(path, text)
    highs, has_failed, log = _read_text(*(mps.text, ".mps") if mps else (text, ".lp"))
    messages = _messages_in(log, path, mps.line_of if mps else lambda _: 0)
    if "fixed format parser" in log:  # That one drops data without a word.
        raise ValueError(
            f"{messages[0].place}: a name seems to have a space, but the file does not keep to the "
            "columns of the fixed layout"
        )
    if has_failed or highs.getNumCol() == 0:
        errors = [x for x in messages if x.is_error] or [Message(path, "it has no columns")]
        raise ValueError(f"{errors[0].place}: HiGHS cannot read it: {errors[0].text}")
    model = highs.getModel()
    lp, size = model.lp_, model.lp_.num_col_
    rows, hessian = _matrix(lp.a_matrix_, lp.num_row_, size), _matrix(model.hessian_, size, size)
    for message in messages:
        if _changes_the_model(message.text, rows, hessian):
            raise ValueError(f"{message.place}: {_refusal_for(message.text)}")
        notes.append(f"{message.place}: HiGHS says: {message.text}")
    if tuple(map(int, highs.version().split("."))) < _OLDEST_SOUND_VERSION:
        notes.append(f"highspy {highs.version()} misreads some files without a word; upgrade it")
    maximizes = mps.maximizes if mps else lp.sense_ == highspy.ObjSense.kMaximize
    return Loaded(
        lp,
        list(map(unmasked, lp.col_names_)),
        rows,
        hessian,
        maximizes,
        text[:200],
        notes + (mps.notes if mps else []),
    )


@dataclass(frozen=True)
class Message:
    place: str
    text: str
    is_error: bool = False


def _text_of(path: str) -> tuple[str, list[str]]:
    with open(path, "rb") as file:
        data = file.read()
    try:
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path}: its compression is damaged: {error}") from error
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        text, notes = data.decode("utf-16" if is_wide else "utf-8-sig"), []
    except UnicodeDecodeError:
        text, notes = (
            data.decode("latin-1"),
            [f"{path}: it is not UTF-8, so it was read as Latin-1"],
        )
    return re.sub("\r\n?", "\n", text), notes


def _read_text(text: str, suffix: str) -> tuple[Any, bool, str]:
    """HiGHS reads only files, and says what it thinks of one only in its log."""
    highs = highspy.Highs()
    with tempfile.TemporaryDirectory() as folder:
        copy, log = os.path.join(folder, "model" + suffix), os.path.join(folder, "log")
        with open(copy, "w", encoding="utf-8") as file:
            file.write(text)
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", log)
        highs.setOptionValue("small_matrix_value", _SMALLEST_ENTRY)
        has_failed = highs.readModel(copy) == highspy.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        with open(log, encoding="utf-8", errors="replace") as file:
            return highs, has_failed, file.read().replace(copy, "the file")


def _messages_in(log: str, path: str, line_of: Callable[[str], int]) -> list[Message]:
    """A message about an LP file goes on with its place, an excerpt and advice."""
    messages = []
    for entry in re.split(r"\n(?![ \d]*\| ?| *(?:-->|=) )", log):
        first = " ".join(entry.partition("\n")[0].split())
        if not _WORTH_TELLING.search(first):
            continue
        text = "; ".join(
            [re.sub("^(WARNING|ERROR): ", "", first), *re.findall("help: (.*)", entry)]
        )
        pointer = re.search(r"--> the file:(\d+)", entry)
        line = int(pointer[1]) if pointer else line_of(text)
        place = f"{path}, line {line}" if line else path
        messages.append(Message(place, text, first.startswith("ERROR")))
    return messages


def _matrix(given: Any, height: int, width: int) -> Any:
    if len(given.value_) == 0:
        return sp.csr_matrix((height, width))
    kind = sp.csr_matrix if given.format_.name == "kRowwise" else sp.csc_matrix
    entries = np.array(given.value_, dtype=float), given.index_, given.start_
    return kind(entries, shape=(height, width)).tocsr()


def _changes_the_model(message: str, rows: Any, hessian: Any) -> bool:
    if not _DROPS_SMALL_ENTRIES.search(message):
        return _DROPS_DATA.search(message) is not None
    # Such entries are a writer's rounding, unless the model's own units are nearly as small.
    least = abs(hessian).max() if "Hessian" in message else abs(rows).max(axis=1).min()
    return bool(least < 1e6 * _SMALLEST_ENTRY)


def _refusal_for(message: str) -> str:
    if "inconsistent bounds" in message:
        return f"HiGHS says: {message}; a column's lower bound is 0 unless the file gives another"
    return f"HiGHS would read another model than the file has: {message}"
