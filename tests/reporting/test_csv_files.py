import csv
import io
import os
import stat

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outlast.reporting.csv_files import clipboard_text, csv_text, write_csv, write_tables
from outlast.reporting.table import Column, Table, shown


def one_cell(cell, kind="text", key="a"):
    return Table("", (Column(key, key, kind), Column("n", "N", "integer")), [(cell, 1)])


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "  =1+1", "\t=1+1", "\uff1d1+1"])
def test_a_name_like_a_formula_stays_text_in_cells_and_headers(name):
    table = one_cell(name, key=name)
    for text, delimiter in ((csv_text(table), ","), (clipboard_text(table), "\t")):
        header, row = csv.reader(io.StringIO(text), delimiter=delimiter)
        assert header[0] == row[0] == "'" + name.replace("\t", " ")


@settings(derandomize=True)
@given(st.text(alphabet='=+-@;,"\t\r\n a'))
def test_no_text_becomes_a_formula_or_a_new_row_under_any_list_separator(name):
    text = csv_text(one_cell(name))
    for delimiter in ",;":
        rows = list(csv.reader(io.StringIO(text), delimiter=delimiter))
        assert len(rows) == 2
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in rows[1])


@pytest.mark.parametrize(
    ("cell", "kind", "field"),
    [
        (-1234.567, "dollars", "-1234.57"),
        (-0.001, "dollars", "0.00"),
        (1e15, "dollars", "1000000000000000.00"),
        (0.875, "percent", "0.875"),
        (1e-7, "number", "0.0000001"),
        (100.0, "number", "100"),
        (2**63 - 1, "integer", "9223372036854775807"),
        (np.nan, "dollars", ""),
        (np.inf, "number", ""),
        (None, "text", ""),
    ],
)
def test_numbers_are_plain(cell, kind, field):
    assert csv_text(one_cell(cell, kind)) == f"a,n\n{field},1\n"


def test_a_file_is_private_and_marked_as_utf8_for_excel(tmp_path):
    (path,) = write_tables({"names": one_cell("Zoë, 退休")}, tmp_path / "new" / "folder")
    assert path.read_bytes() == '\ufeffa,n\r\n"Zoë, 退休",1\r\n'.encode()
    assert os.name == "nt" or stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(handle):
        raise OSError(28, "No space left on device")

    path = tmp_path / "old.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_csv(one_cell("new"), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_tables_from_arrays_hold_plain_values():
    table = Table.of_columns(
        "", [(Column("year", "Year", "integer"), np.array([2030])), (Column("b", "B"), ["x"])]
    )
    assert table.records() == [{"year": 2030, "b": "x"}]
    assert type(table.rows[0][0]) is int
    assert table.select(["b"]).rows == (("x",),)


def test_cells_for_people():
    cells = [
        (2030, "integer"),
        (-5.0, "dollars"),
        (0.9998, "percent"),
        (0.0002, "percent"),
        (np.nan, "number"),
    ]
    assert [shown(*cell) for cell in cells] == ["2030", "-$5", "over 99.9%", "under 0.1%", ""]
