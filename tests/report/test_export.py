"""Exports keep units with their columns, and users' text as text."""

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest

from shellsweep.errors import InputError
from shellsweep.report import export, export_table
from shellsweep.sweeps.study.study import load_study
from tests.report.stored import LABELS, labelled, plane, store
from tests.tube import tube


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return labelled(tmp_path_factory.mktemp("labelled"))


def test_csv(results, tmp_path):
    assert export_table(results, tmp_path / "t.csv", "us") == 6
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = pd.read_csv(tmp_path / "t.csv", keep_default_na=False)
    assert list(rows) == ["row", "'=<b>Case</b>", "radius [in]", "mass [lb]", "margin", "status"]
    assert rows["radius [in]"].tolist() == pytest.approx([1, 2, 3, 4, 5, 6])
    assert float(rows["mass [lb]"][4]) == pytest.approx(1 / 0.45359237)
    assert rows["mass [lb]"][5] == ""
    assert rows["'=<b>Case</b>"].tolist() == [LABELS[0], "'" + LABELS[1], *LABELS[2:]]


def test_xlsx(results, tmp_path):
    export_table(results, tmp_path / "t.xlsx", "mm")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [cell.value for cell in sheet["B"]] == ["=<b>Case</b>", *LABELS[:-1], "a b"]
    assert {cell.data_type for cell in sheet["B"]} == {"s"}
    assert [cell.value for cell in sheet["C"][:2]] == ["radius [mm]", pytest.approx(25.4)]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "parquet"])
def test_an_export_reads_back_as_a_table_of_designs(tmp_path, suffix):
    results, file = plane(tmp_path / "rows", 30, chunk_rows=7), tmp_path / f"t.{suffix}"
    export_table(results, file, "us")
    sweep = {"method": "table", "file": str(file)}
    study = load_study({"model": tube, "inputs": {"material": "steel-304"}, "sweep": sweep})
    found = study.sampler.sample(0, 30)["radius"]
    np.testing.assert_allclose(found, results.to_arrow()["radius"], rtol=1e-14)


def test_lists_are_converted_too(tmp_path):
    columns = {"length": [[0.001, 0.002], [0.003, None]], "mass": [1.0, 2.0], "status": ["ok"] * 2}
    results = store(tmp_path / "rows", columns, {"outputs": ["length", "mass"]})
    export_table(results, tmp_path / "t.csv", "mm", ["length"])
    rows = pd.read_csv(tmp_path / "t.csv").to_dict("list")
    assert rows == {
        "row": [0, 1],
        "length [mm]": ["[1.0, 2.0]", "[3.0, null]"],
        "status": ["ok"] * 2,
    }
    export_table(results, tmp_path / "t.parquet", "mm")
    assert pq.read_schema(tmp_path / "t.parquet").field("length").metadata[b"unit"] == b"mm"


def test_refusals_leave_no_file(results, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "MAX_SHEET_ROWS", 5)
    for file, columns, message in [
        (tmp_path / "t.xlsx", None, "a sheet holds 5 rows"),
        (tmp_path / "t.doc", None, "unknown format"),
        (tmp_path / "t.csv", ["mas"], "did you mean 'mass'"),
        (results.folder.path / "t.csv", None, "results folder"),
    ]:
        with pytest.raises(InputError, match=message):
            export_table(results, file, columns=columns)
    assert not list(tmp_path.iterdir())
