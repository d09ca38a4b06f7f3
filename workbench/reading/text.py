"""From a file's bytes to rows of text cells: encodings, separators and workbooks."""

import codecs
import csv
import io
import re
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from workbench.core.errors import InputError
from workbench.reading.numbers import holds_number, looks_numeric

MAX_BYTES = 300_000_000
SAMPLE_LINES = 400
Rows = Iterator[tuple[int, list[str]]]  # each with its line number

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "whitespace": " ",
    "comma": ",",
    "semicolon": ";",
}
_TITLE = re.compile(r"[A-Za-z][^\d,;|\t:=]{0,60}[:=] [^,;|\t]*$")  # as "Wall: 9.5 mm"
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^\s()\[\]]*[)\]](?!\S))?)')


def read_bytes(path: str | Path, limit: int = MAX_BYTES) -> bytes:
    """A file's content, or standard input's for "-"; refused at once if it is too large."""
    too_large = InputError(f"{path} is larger than the limit of {limit / 1e6:g} MB.")
    try:
        if str(path) == "-":
            content = sys.stdin.buffer.read(limit + 1)
        elif Path(path).stat().st_size > limit:
            raise too_large
        else:
            with Path(path).open("rb") as file:
                content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) > limit:
        raise too_large
    return content


def find_encoding(content: bytes, name: str, given: str | None, notes: list[str]) -> str:
    """The encoding that the file marks, or that fits it."""
    encoding = given or next((code for mark, code in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for candidate in [encoding] if encoding else ["utf-8", "cp1252", "latin-1"]:
        try:
            if candidate == "utf-8" and content.isascii():
                binary = b"\0" in content
            else:
                binary = "\0" in content.decode(candidate)
        except LookupError as error:
            raise InputError(f"The encoding '{candidate}' is not known.") from error
        except UnicodeError:
            continue
        if binary:
            raise InputError(f"{name} is not a text file; save it as CSV or xlsx.")
        if encoding is None and candidate != "utf-8":
            notes.append(
                f"{name} is not UTF-8 and was read as {candidate}; --encoding overrides that."
            )
        return candidate
    raise InputError(f"{name} is not valid {encoding}; name its encoding with --encoding.")


def _swallows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell runs on over lines that are rows of the table."""
    lines = [line.split(delimiter) for cell in cells for line in cell.split("\n")[1:]]
    return any(len(row) >= min(2, len(cells)) and any(map(holds_number, row)) for row in lines)


def _split(lines: Iterator[str], delimiter: str) -> Rows:
    if delimiter == " ":
        for number, line in enumerate(lines, 1):
            plain = not any(mark in line for mark in '"([')
            words = line.split() if plain else [a or b for a, b in _WORD.findall(line)]
            yield number, line.split() if line.lstrip()[:1] in "([" else words
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    last = 0
    for cells in reader:
        if reader.line_num > last + 1 and (
            reader.line_num > last + 20 or _swallows(cells, delimiter)
        ):
            raise csv.Error(
                f"a quotation mark on line {last + 1} is not closed on that line, and would "
                "swallow "
                "the rows after it. Remove it, or write out what a ditto mark stands for"
            )
        yield last + 1, cells
        last = reader.line_num


def _guess_delimiter(sample: list[str]) -> str:
    """The first separator, from the least to the most ambiguous, that splits off numbers."""

    sample = [line for line in sample if not _TITLE.match(line)] or sample

    def split(delimiter: str) -> list[list[str]]:
        return [next(_split(iter([line[:20000]]), delimiter))[1] for line in sample]

    rows = {delimiter: split(delimiter) for delimiter in "\t;|, "}
    scores = {
        delimiter: sum(len(row) > 1 and any(map(holds_number, row)) for row in table)
        for delimiter, table in rows.items()
    }
    # "0,1 2,5": the commas are decimal marks if the spaces alone give nothing but numbers.
    spaced = sum(
        len(row) > 1 and all(looks_numeric(cell) and cell[-1] != "," for cell in row)
        for row in rows[" "]
    )
    if spaced > scores[","] / 2:
        scores[","] = 0
    if spaced > scores["\t"]:  # tabs on some lines of numbers, and spaces on others
        scores["\t"] = 0
    if not any(scores[delimiter] for delimiter in "\t;|,") and not spaced:
        separators = [d for d in "\t;|," if all(len(row) > 1 for row in rows[d])]
        if separators:
            return separators[0]
    best = max(scores.values())
    return next((d for d, score in scores.items() if score > best / 2), ",")


def text_rows(content: bytes, encoding: str, delimiter: str | None, name: str) -> tuple[Rows, str]:
    """The rows of a text file, and its separator (a space stands for any white space)."""

    def lines() -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(content), encoding=encoding, newline=None)

    sample = [line for line in islice(lines(), SAMPLE_LINES) if line.strip()]
    declared = re.fullmatch(r'"?sep=(.)"?\n', sample[0]) if sample else None
    chosen = _DELIMITERS.get(delimiter or "", delimiter) or (
        declared[1] if declared else _guess_delimiter(sample)
    )
    if len(chosen) != 1 or chosen in '"\n\r':
        raise InputError("--delimiter takes one character, or the word tab or space.")

    def rows() -> Rows:
        try:
            yield from _split(lines(), chosen)
        except csv.Error as error:
            cause = "a quotation mark is never closed" if "field limit" in str(error) else error
            raise InputError(f"{name} is not a valid table: {cause}.") from error

    return rows(), chosen
