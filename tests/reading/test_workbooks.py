"""xlsx, xls and ods give the same table of the same sheet."""

import zipfile

import openpyxl
import pytest
import xlwt

from workbench import read_table

ROWS = [["id", "Depth", "Length"], ["F1", 0.2, 2.0], ["F2", 0.7, 8.0]]
FORMATS = ["General", "0.0%", '0.00" in"']
ODS = """<office:document-content xmlns:office="{0}office:1.0" xmlns:table="{0}table:1.0"
 xmlns:text="{0}text:1.0" xmlns:style="{0}style:1.0" xmlns:number="{0}datastyle:1.0">
<office:automatic-styles>
<number:percentage-style style:name="N1"><number:number/><number:text>%</number:text>
</number:percentage-style>
<number:number-style style:name="N2"><number:number/><number:text> in</number:text>
</number:number-style>
<style:style style:name="c1" style:family="table-cell" style:data-style-name="N1"/>
<style:style style:name="c2" style:family="table-cell" style:data-style-name="N2"/>
</office:automatic-styles>
<office:body><office:spreadsheet><table:table table:name="Flaws">{1}</table:table>
</office:spreadsheet></office:body></office:document-content>"""


def as_xlsx(path, hidden):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
        for cell, form in zip(book.active[book.active.max_row], FORMATS, strict=True):
            cell.number_format = form
    book.active.row_dimensions[3].hidden = hidden
    book.save(path)


def as_xls(path, hidden):
    sheet = (book := xlwt.Workbook()).add_sheet("Flaws")
    for line, row in enumerate(ROWS):
        for place, (cell, form) in enumerate(zip(row, FORMATS, strict=True)):
            sheet.write(line, place, cell, xlwt.easyxf(num_format_str=form))
    sheet.row(2).hidden = hidden
    book.save(path)


def as_ods(path, hidden, form="{} in"):
    def cell(place, value):
        kind, shown = 'office:value-type="string"', value
        if not isinstance(value, str):
            name, shown = (
                ("percentage", f"{value:.0%}") if place == 1 else ("float", form.format(value))
            )
            kind = f'table:style-name="c{place}" office:value-type="{name}" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{shown}</text:p></table:table-cell>"

    rows = "".join(
        "<table:table-row"
        + ' table:visibility="filter"' * (hidden and line == 2)
        + f">{''.join(cell(*each) for each in enumerate(row))}</table:table-row>"
        for line, row in enumerate(ROWS)
    )
    start = "urn:oasis:names:tc:opendocument:xmlns:"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f'<manifest xmlns="{start}manifest:1.0"/>')
        archive.writestr("content.xml", ODS.format(start, rows))


def test_a_fraction_of_an_inch(tmp_path):
    (book := openpyxl.Workbook()).active.append(["Depth"])
    book.active.cell(2, 1, 0.25).number_format = '# ?/16" in"'
    book.save(tmp_path / "flaws.xlsx")
    assert read_table(tmp_path / "flaws.xlsx").attrs["units"] == {"Depth": "in"}
    as_ods(tmp_path / "flaws.ods", False, "{} 0/16 in")
    assert read_table(tmp_path / "flaws.ods").attrs["units"]["Length"] == "in"


@pytest.mark.parametrize("hidden", [False, True])
@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_per_cent_units_and_hidden_rows(tmp_path, write, hidden):
    write(path := tmp_path / f"flaws.{write.__name__[3:]}", hidden)
    table = read_table(path)
    assert table.to_numpy().tolist() == [["F1", 20, 2], ["F2", 70, 8]]
    assert table.attrs["units"] == {"id": "", "Depth": "%", "Length": "in"}
    assert ("hidden or filtered" in str(table.attrs)) == hidden
