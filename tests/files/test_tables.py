"""Tables as spreadsheets and people write them: the same rows, or a message with the cause."""

import datetime
import pickle
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import shellsweep
from shellsweep.errors import InputError
from shellsweep.sweeps.study.study import load_study
from shellsweep.sweeps.study.table import sources, spool
from tests.tube import tube

CLEAN = "Case,radius [mm],axial_load [kN],ends\nBehälter,1250,2.5,fixed\n007,80.5,-1500,pinned\n"
ROWS = {
    "Case": ["Behälter", "007"],
    "radius": [1.25, 0.0805],
    "axial_load": [2500.0, -1.5e6],
    "ends": ["fixed", "pinned"],
}


def study(file, model=tube, **more):
    inputs = {"material": "al-2219-t87", "radius": 1.0, "length": 3.0, "thickness": 0.002}
    return {
        "model": model,
        "inputs": inputs,
        "sweep": {"method": "table", "file": str(file)},
    } | more


def read(file, **more):
    sampler = load_study(study(file, **more)).sampler
    return {
        name: [sampler.options[name][i] for i in cells]
        if name in sampler.options
        else cells.tolist()
        for name, cells in sampler.sample(0, sampler.rows).items()
    }


def assert_rows(found, expected=ROWS):
    assert found.keys() == expected.keys()
    for name, cells in expected.items():
        exact = isinstance(cells[0], str)
        assert found[name] == (cells if exact else pytest.approx(cells, rel=1e-14))


@pytest.fixture
def csv(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "loads.csv").write_bytes(text.encode(encoding))
        return tmp_path / "loads.csv"

    return write


@pytest.fixture
def xlsx(tmp_path):
    def write(formats=None, **sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cell, number_format in (formats or {}).items():
                sheet[cell].number_format = number_format
        book.save(tmp_path / "loads.xlsx")
        return tmp_path / "loads.xlsx"

    return write


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r").rstrip(),
        CLEAN.replace(",", " , ").replace("\n", ",,\n") + ",,,\n\x1a",
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        'Radius study, rev. 2\n\n"Issued\n2024",\n' + CLEAN.replace("\n", "\n\n# a remark\n"),
        CLEAN.replace("radius [mm],axial_load [kN]", "RADIUS (MM),Axial Load in kN"),
        CLEAN.replace("radius [mm],axial_load [kN]", 'radius_mm,"AxialLoad, kN"'),
        CLEAN.replace(" [mm],axial_load [kN],ends", ",axial-load,Ends\n-,[mm],kN,"),
        'Case,radius,axial_load,ends\nBehälter,1.25 m,"2,5kN",Fixed\n007,80.5mm,-1.5 MN,PINNED',
        CLEAN.replace("1250", '"1,250"').replace("-1500", '"\u22121,500.0"'),
        "Case;radius mm;axial_load kN;ends\nBehälter;1.250;2,500;fixed\n007;80,5;-1.500,0;pinned",
    ],
)
def test_layouts_give_the_rows_of_a_clean_file(csv, text):
    assert_rows(read(csv(text)))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_encodings(csv, encoding):
    assert_rows(read(csv(CLEAN, encoding)))


def test_a_code_page_is_announced_declared_or_refused(csv, caplog):
    assert read(csv("radius,Case\n1,Бак один\n", "cp1251"))["Case"] == ["Бак один"]
    assert "read as cp1251" in caplog.text
    text = "radius,Case\n1,圧力容器\n"
    assert read(csv("# coding: cp932\n" + text, "cp932"))["Case"] == ["圧力容器"]
    with pytest.raises(InputError, match="line 2: is not UTF-8"):
        read(csv(text, "cp932"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('radius,pressure\n2.5,"1,250"', "row 2, column 'pressure': '1,250' is ambiguous"),
        ("radius;pressure\n2;1.250", "row 2, column 'pressure': '1.250' is ambiguous"),
        ("radius\tpressure\n2,5\t1.250", "'1.250' is ambiguous"),
        ("radius,pressure\n2,1,250", "row 2: '250' lies beyond"),
        ("Title\n\nradius,pressure\n1,2\n\n1,\n", "row 6, column 'pressure': the cell is empty"),
        ("radius,pressure\n1,2\n1\n", "row 3, column 'pressure': the cell is empty"),
        ("axial_load [ton]\n2", "row 1, column 'axial_load .ton.': 'ton' is ambiguous"),
        ("axial_load\n2 kN\n2 ton", "row 3, column 'axial_load': '2 ton': 'ton' is ambiguous"),
        ("radius [kN]\n2", "wrong kind"),
        ("radius [mm]\nm\n2", "row 2.*contradicts"),
        ("radius\n2 mm\n3", "row 3.*other cells of the column have one"),
        ("All sizes in mm\nradius\n2", "row 3.*a title mentions mm"),
        ("Pressure,2 bar\nradius,length\n1,2", "row 1: 'Pressure' is set above the header"),
        ("radius,presure\n1,2", "column 'presure': is not an input; did you mean 'pressure'"),
        ("radius,Load\n1,2", "did you mean 'axial_load'"),
        ("radius,Design pressure\n1,2", "did you mean 'pressure'"),
        ("radius,Thrust [kN]\n1,2", "holds quantities but is not an input .axial_load."),
        ("radius,p\n1,2", "column 'p': holds quantities"),
        ("radius,Alloy\n1,steel-304", "did you mean 'material'"),
        ("radious\n1", "did you mean 'radius'"),
        ("radius,Radius [mm]\n1,2", "columns 1 and 2"),
        ("radius,,length\n1,2,3", "row 2, column 2: has no name"),
        ("radius,ends\n1,welded", "row 2, column 'ends': unknown option"),
        ("radius\n1\n#DIV/0!", "row 3.*is not a number"),
        ("radius\n1\nnan", "row 3.*not a finite number"),
        ("radius,length\n(1),(2)\n1,2", "row 2.*is not a number"),
        ("Case,radius\na,1\nTotal,1", "row 3.*summary"),
        ('radius,Case\n1,"a\n2,b\n', "row 2: has a misplaced or unclosed quote"),
        ("radius\n", "no rows"),
        ("", "is empty"),
        ("a,b\n1,2", "no header"),
        pytest.param("radius" + ",x" * 1024 + "\n1", "limit of 1,024", id="wide"),
        pytest.param("radius\n1\n" + "1" * 2**22, "past the limit", id="long"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_place(csv, text, message):
    with pytest.raises(InputError, match=rf"loads\.csv: .*{message}"):
        read(csv(text))


def test_labels_never_pass_for_inputs_or_outputs(csv):
    found = read(csv("Load case,radius,mass,label: Thrust [kN],ID,status\nup,1,2,3,04,old"))
    labels = {"Load case": "up", "given_mass": "2", "Thrust [kN]": "3", "ID": "04"}
    assert found == {k: [v] for k, v in (labels | {"radius": 1, "given_status": "old"}).items()}


def test_list_items_and_angles(csv):
    inputs = {"material": "steel-a36", "radius": 5.0, "length": 9.0, "thickness": 0.1}
    inputs["edge_beam"] = {"width": 0.2, "depth": 1.0}
    panel = {"model": "cylindrical_panel", "inputs": inputs}
    found = read(csv("Angle (°),Edge beam depth [cm],edges\n90,50,Simply supported"), **panel)
    expected = {"angle": [np.pi / 2], "edge_beam.depth": [0.5], "edges": ["simply_supported"]}
    assert_rows(found, expected)
    with pytest.raises(InputError, match=r"row 2, column 'angle'.*an angle needs one"):
        read(csv("angle\n90"), **panel)


def test_workbooks(xlsx):
    rows = [
        ["Loads"],
        [],
        [None, "Case", "Radius", "Axial load", "Ends"],
        [None, None, "m", "kN"],
        [None, "Behälter", 1.25, "2,5", "fixed"],
        [],
        [None, "007", 80.5, -1500, "pinned"],
    ]
    file = xlsx({"C7": '0.0" mm"', "D7": "#,##0.00"}, Loads=rows)
    assert_rows(read(file))
    file = xlsx(A=[["radius"], [1.125], ["2,5"]], B=[["radius"], [datetime.date(2024, 5, 2)]])
    assert read(f"{file}#a") == {"radius": [1.125, 2.5]}
    for name, message in {"": "'A', 'B' all name inputs", "#B": "row 2", "#C": "sheet"}.items():
        with pytest.raises(InputError, match=message):
            read(f"{file}{name}")
    formats = {"A2": '#,##0.0,," MPa"', "A3": 'General" N/mm2"', "A4": "0.0,,", "A5": r"0\ \b\a\r"}
    scaled = xlsx(formats, A=[["pressure [Pa]"], [2e6], [2], [2e6], [20]])
    assert_rows(read(scaled), {"pressure": [2e6] * 4})
    percent = xlsx({"A2": "0%"}, A=[["Poisson's ratio [%]"], [0.3], [25]])
    assert_rows(read(percent), {"poisson_ratio": [0.3, 0.25]})
    with pytest.raises(InputError, match=r"row 2, column 'length'.*formula"):
        read(xlsx(A=[["radius", "length"], [1, "=A2*2"]]))


def test_damaged_and_oversized_files(tmp_path, xlsx):
    whole = xlsx(A=[["radius"], [1]])
    for content in (
        whole.read_bytes()[:900],
        b"PAR1 cut short",
        b"\xd0\xcf\x11\xe0",
        b"\x89P\0\0\0",
    ):
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(InputError, match="bad: is"):
            read(tmp_path / "bad")
    with zipfile.ZipFile(whole, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/large.xml", bytes(sources.MAX_WORKBOOK_BYTES))
    for file, message in {whole: "limit", tmp_path: "not a file", tmp_path / "x": "cannot"}.items():
        with pytest.raises(InputError, match=message):
            read(file)


def test_parquet(tmp_path):
    table = pa.table(
        ROWS | {"radius": [1250, 80.5], "ends": pa.array(ROWS["ends"]).dictionary_encode()}
    )
    schema = table.schema.set(1, table.field(1).with_metadata({"unit": "mm"}))
    pq.write_table(table.cast(schema), tmp_path / "t.parquet")
    assert_rows(read(tmp_path / "t.parquet"))
    pq.write_table(pa.table({"radius": [1.0, None], "length": [1, 2]}), tmp_path / "t.parquet")
    with pytest.raises(InputError, match="row 2, column 'radius': the cell is empty"):
        read(tmp_path / "t.parquet")


def test_blocks_change_neither_rows_nor_hash(csv, monkeypatch):
    labels = [f"two\nlines {i}" if i % 37 == 0 else f"c{i}" for i in range(300)]
    lines = [
        f'{i + 1},"{text}"' if "\n" in text else f"{i + 1},{text}" for i, text in enumerate(labels)
    ]
    file = csv("\n".join(["radius,Case", *lines]))
    whole = load_study(study(file)).hash
    monkeypatch.setattr(sources, "MAX_LINE", 40)
    cut = load_study(study(file))
    assert cut.hash == whole
    for start, stop in [(0, 300), (7, 8), (35, 120), (299, 300)]:
        found = cut.sampler.sample(start, stop)
        assert found["radius"].tolist() == list(range(start + 1, stop + 1))
        assert found["Case"].to_pylist() == labels[start:stop]
    assert load_study(study(csv(file.read_text().replace("c299", "d299")))).hash != whole
    with pytest.raises(InputError, match=r"row 2.*'1\.250' is ambiguous"):
        read(csv("radius\n1.250\n" + "2\n" * 100 + "2,5\n"))


@pytest.mark.parametrize("small", [True, False])
def test_a_table_reaches_a_worker(csv, monkeypatch, small):
    if not small:
        monkeypatch.setattr(spool, "_IN_MEMORY", 1)
    sent = pickle.dumps(load_study(study(csv(CLEAN))).sampler)
    assert pickle.loads(sent).sample(1, 2)["Case"].to_pylist() == ["007"]
    csv(CLEAN.replace("1250", "1251"))
    if small:
        assert pickle.loads(sent).sample(0, 1)["radius"] == [1.25]
    else:
        with pytest.raises(InputError, match="has changed"):
            pickle.loads(sent)


def test_a_run_carries_labels_and_marks_an_impossible_row(csv, tmp_path):
    results = shellsweep.run(study(csv(CLEAN + "bad,-1,0,fixed")), tmp_path / "out").to_pandas()
    assert results["Case"].tolist() == ["Behälter", "007", "bad"]
    assert results["status"].tolist() == ["ok", "ok", "invalid"]
    assert results["mass"][0] == pytest.approx(2 * np.pi * 1.25 * 0.002 * 3 * 2840)


_PEAK = """
import sys
from pathlib import Path
from shellsweep.kernels import Real
from shellsweep.sweeps.study.table import Table
for file in sys.argv[1:]:
    table = Table(Path(file), dict.fromkeys("abcd", Real("", "")))
    assert table.sample(table.rows - 1, table.rows)["d"] == 4
    print(table.rows, next(x for x in open("/proc/self/status") if "VmHWM" in x).split()[1])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_memory_does_not_grow_with_the_rows(tmp_path):
    for name, rows in {"short": 600_000, "long": 3_000_000}.items():
        (tmp_path / name).write_text("a,b,c,d\n" + "1,2,3,4\n" * rows)
    command = [sys.executable, "-c", _PEAK, tmp_path / "short", tmp_path / "long"]
    _, before, rows, after = map(int, subprocess.check_output(command).split())
    assert rows == 3_000_000
    assert after - before < 30_000  # kB; the extra rows take 77,000 as floats
