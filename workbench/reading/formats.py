"""What a workbook's values alone hide: per cent, units, errors, stale formulas and hidden rows.

Each kind of workbook yields its marks, and the same rules apply to all of them.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from workbench.core.units import is_unit

UNCALCULATED = "a formula with no saved value; recalculate and save"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
Span = tuple[tuple[int, int], tuple[int, int]]  # the first and last (row, column), from 0


@dataclass
class Marks:
    """`texts` replace the values of their cells, by row and column."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[Span] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)  # by row

    def comment(self, row: int, text: str) -> None:
        self.comments[row] = f"{self.comments.get(row, '')} {text}".strip()

    def number(
        self, place: tuple[int, int], value: float, per_cent: bool, suffix: str, prefix: str
    ) -> None:
        """As the sheet shows it: 0.4 under the heading "Depth (%)" would be read as 0.4 %."""
        if per_cent:
            self.texts[place] = f"{100 * value:.12g}%"
        elif is_unit(suffix.strip()):
            self.texts[place] = f"{value:.15g} {suffix.strip()}"
        if re.search("[<>≤≥]", prefix) or re.fullmatch(r" *([+*→]|(?i:r[ua]n.?out))", suffix):
            self.comment(place[0], f"shown as {prefix}{value:.15g}{suffix}")

    def formatted(self, place: tuple[int, int], value: float, code: str) -> None:
        """By Excel's format code. Its first section is that of a positive number."""
        parts = re.findall(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', code)
        parts = parts[: parts.index(";")] if ";" in parts else parts
        digits = [i for i, part in enumerate(parts) if part in (*"0123456789#?", "General")]
        sides = (parts[digits[-1] + 1 :], parts[: digits[0]]) if digits else ([], [])
        suffix, prefix = (
            "".join(p[1:] if p[0] == "\\" else p.strip('"') for p in side if p[0] not in "_*[")
            for side in sides
        )
        self.number(place, value, "%" in parts, suffix, prefix)


def of_xlsx(content: bytes, title: str) -> Marks:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        saved, typed = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=flag)[title]
            for flag in (True, False)
        )
        archive, marks = zipfile.ZipFile(io.BytesIO(content)), Marks()
        # Some writers store 0 for every formula, and ask the spreadsheet to work them out.
        stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
        for page in (saved, typed):
            page.reset_dimensions()  # some programs write a wrong size
        for row, pair in enumerate(zip(saved.iter_rows(), typed.iter_rows(), strict=True)):
            for column, (cell, source) in enumerate(zip(*pair, strict=True)):
                unsaved = cell.data_type == "n" and (
                    cell.value is None or (stale and not cell.value)
                )
                if cell.data_type == "e":
                    marks.texts[row, column] = f"the error {cell.value}"
                elif source.data_type == "f" and unsaved:
                    marks.texts[row, column] = UNCALCULATED
                elif type(cell.value) in (int, float) and cell.number_format != "General":
                    marks.formatted((row, column), cell.value, cell.number_format or "")
    for tag in re.findall(
        rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"[^>]*>', archive.read(saved._worksheet_path)
    ):
        marks.hidden_rows.update(int(n) - 1 for n in re.findall(rb' r="(\d+)"', tag))
    folder, _, part = saved._worksheet_path.rpartition("/")
    if (links := f"{folder}/_rels/{part}.rels") in archive.namelist():
        linked = re.findall(r"(?i)comments?\d*\.xml", archive.read(links).decode())
        for each in (each for each in archive.namelist() if each.rpartition("/")[2] in linked):
            for note in ElementTree.fromstring(archive.read(each)).iterfind(".//*[@ref]"):
                line = int(re.sub(r"\D", "", note.attrib["ref"]))
                marks.comment(line - 1, "".join(note.itertext()))
    return marks


def of_xls(content: bytes, title: str) -> Marks:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    page = book.sheet_by_name(title)
    marks = Marks(hidden_rows={row for row, about in page.rowinfo_map.items() if about.hidden})
    for (row, _), note in page.cell_note_map.items():
        marks.comment(row, note.text)
    for row in range(page.nrows):
        for column, cell in enumerate(page.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.texts[row, column] = f"the error {xlrd.error_text_from_code[cell.value]}"
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                marks.formatted((row, column), cell.value, code or "")
    return marks


def _repeats(element: Any, word: str) -> int:
    return int(element.get(f"{_TABLE}number-{word}", 1))


def _ods_cells(page: Any, height: int, width: int) -> Iterator[tuple[Any, int, int, Any]]:
    """Each line and cell with its place. Empty ones repeat to the end of the sheet."""
    top = 0
    for line in page.iter(f"{_TABLE}table-row"):
        for row in range(top, min(top + _repeats(line, "rows-repeated"), height)):
            left = 0
            for cell in line:
                for column in range(left, min(left + _repeats(cell, "columns-repeated"), width)):
                    yield line, row, column, cell
                left += _repeats(cell, "columns-repeated")
        top += _repeats(line, "rows-repeated")


def of_ods(content: bytes, title: str, height: int, width: int) -> Marks:
    tree = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("content.xml"))
    page = next(t for t in tree.iter(f"{_TABLE}table") if t.get(f"{_TABLE}name") == title)
    marks = Marks()
    # A last row or column of errors holds no value, so lies beyond the values' own size.
    for line, row, column, cell in _ods_cells(page, height + 50, width + 50):
        kind = cell.get(f"{_OFFICE}value-type")
        shown = "".join(
            text for part in cell if part.tag.endswith("}p") for text in part.itertext()
        )
        for note in cell.iterfind(f"{_OFFICE}annotation/{{*}}p"):
            marks.comment(row, "".join(note.itertext()))
        if line.get(f"{_TABLE}visibility", "visible") != "visible":
            marks.hidden_rows.add(row)
        if cell.get(f"{_TABLE}formula") and (not kind or shown.startswith(("#", "Err:"))):
            marks.texts[row, column] = f"the error {shown}" if shown else UNCALCULATED
        elif kind in ("float", "percentage"):
            suffix = re.sub(r"^[-+−\d.,/\s]*(E[-+]?\d+)?(?<=[\d\s])", "", shown)
            value = float(cell.get(f"{_OFFICE}value", 0))
            prefix = shown[:1] * (shown[:1] in "<>≤≥")
            marks.number((row, column), value, kind == "percentage", suffix * (not prefix), prefix)
        down, across = (_repeats(cell, f"{way}-spanned") for way in ("rows", "columns"))
        if down > 1 or across > 1:  # calamine does not report these
            marks.merged.append(((row, column), (row + down - 1, column + across - 1)))
    return marks
