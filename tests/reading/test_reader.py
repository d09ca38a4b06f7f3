import contextlib
import io
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench import InputError, read_table
from workbench.reading import text

CLEAN = "x,y\n0.001,200.5\n2,-3\n4,0.001\n"
ROWS = [[0.001, 200.5], [2, -3], [4, 0.001]]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return from_content


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "code page": ("Prüfung µ\n" + SEMICOLONS).encode("cp1252"),
    "decimal commas": SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "white space": CLEAN.replace(",", "    "),
    "white space and decimal commas": SEMICOLONS.replace(";", " "),
    "title and metadata": "Table 1\nOperator,someone\nSpeed,2\n\n" + CLEAN,
    "unit row": CLEAN.replace("y\n", "y\nmm,MPa\n"),
    "commented header": "# " + CLEAN.replace(",", " "),
    "notes below": CLEAN + "\nSource: a paper, page 3\n",
    "total below": CLEAN + "Total,197.501\n",
    "empty rows": CLEAN.replace("\n", "\n\n,\n"),
    "trailing separators": "x,y\n0.001,200.5,\n2,-3,\n4,0.001,\n",
    "Unicode minus and Fortran": "x,y\n1.0D-3,200.5\n2,−3\n4,1.0d-3\n",
    "full-width digits": CLEAN.replace("200.5", "２００．５"),
    "quotes": '"x","y"\n"0,001","200,5"\n"2","-3"\n"4","0,001"\n',
}


@pytest.mark.parametrize("form", SAVED)
def test_each_saved_form_gives_the_clean_table(read, form):
    table = read(SAVED[form])
    assert list(table) == ["x", "y"]
    assert table.to_numpy().tolist() == ROWS


def test_units_are_kept_and_dropped_rows_are_counted(read):
    assert read(SAVED["unit row"]).attrs["units"] == {"x": "mm", "y": "MPa"}
    assert "Dropped 1 line(s)" in read(SAVED["total below"]).attrs["notes"][0]


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Data")
    for row in (["A title"], [], ["x", "y"], *ROWS):
        sheet.append(row)
    book.save(tmp_path / "table.xlsx")
    assert read_table(tmp_path / "table.xlsx").to_numpy().tolist() == ROWS
    with pytest.raises(InputError, match="did you mean 'Data'"):
        read_table(tmp_path / "table.xlsx", sheet="Dta")


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SEMICOLONS.encode())))
    assert read_table("-").to_numpy().tolist() == ROWS


def test_the_layout_of_a_paper(read):
    paper = "R,rho,0°,45°\n5,1,1.1,1.2\n,2,2.1,2.2\n20,1,3.1,3.2\n,2,4.1,4.2\n"
    table = read(paper, across="phi", value="F")
    assert list(table) == ["R", "rho", "phi", "F"]
    assert table.iloc[[0, 3, 7]].to_numpy().tolist() == [
        [5, 1, 0, 1.1],
        [5, 2, 45, 2.2],
        [20, 2, 45, 4.2],
    ]
    named = read("a,n=3,n=7\n1,5,6\n2,7,8\n", value="h")
    assert named.to_numpy().tolist() == [[1, 3, 5], [1, 7, 6], [2, 3, 7], [2, 7, 8]]


def test_one_blank_label_is_filled_only_when_asked(read):
    content = "g,x,y\n1,1,5\n,2,6\n2,1,7\n2,2,8\n"
    assert np.isnan(read(content).g[1])
    assert read(content, fill_down=True).g[1] == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("1,2\n3,4\n", "--columns"),
        ("x,x\n1,2\n", "two columns named 'x'"),
        ("x\ty\n1,234\t5\n2,345\t6\n", "--decimal"),
        ("x,y\n1,2\n3,4\n5,6\n7,8,9\n", "line 5 has 3 cells"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04junk", "not a readable xlsx"),
        (",".join(f"c{i}" for i in range(600)) + "\n" + ",".join("1" * 600), "500 columns"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_told_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_options_settle_the_doubt(read):
    doubtful = "x\ty\n1,234\t5\n2,345\t6\n"
    assert read(doubtful, decimal="comma").x.tolist() == [1.234, 2.345]
    assert read(doubtful, decimal="point").x.tolist() == [1234, 2345]
    assert read("1,2\n3,4\n", columns=["a", "b"]).b.tolist() == [2, 4]
    assert read("0,5\n1,2\n3,4\n", columns=["a", "b"], header_line=1).b.tolist() == [2, 4]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 300 MB"):
        read_table(tmp_path / "large.csv")


@given(
    rows=st.lists(st.tuples(*[st.floats(-1e12, 1e12)] * 3), min_size=2, max_size=12),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", " ."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_numbers_come_back_exactly(tmp_path_factory, rows, marks, encoding):
    path, frame = tmp_path_factory.mktemp("read") / "t", pd.DataFrame(rows, columns=["a", "ä", "c"])
    frame.to_csv(path, sep=marks[0], decimal=marks[1], encoding=encoding, index=False)
    assert read_table(path).to_numpy().tolist() == frame.to_numpy().tolist()


@given(st.binary(max_size=60) | st.text('xy01.,;- \t\n"#(', max_size=60).map(str.encode))
def test_any_bytes_give_a_table_or_a_sentence(tmp_path_factory, content):
    path = tmp_path_factory.mktemp("read") / "t"
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        assert len(read_table(path)) > 0


def test_a_space_after_each_comma_is_not_the_separator(read):
    table = read("Force （kN）, Strain (%)\n-, -\n1.250, 5\n2, 6\n3.125, 7\n")
    assert table.to_numpy().tolist() == [[1.25, 5], [2, 6], [3.125, 7]]
    assert table.attrs["units"] == {"Force (kN)": "kN", "Strain (%)": "%"}
