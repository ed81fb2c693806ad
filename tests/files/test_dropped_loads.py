"""No column, cell or row of a table is lost without a word."""

import re
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from shellsweep.errors import InputError
from tests.files.test_tables import assert_rows, read


@pytest.fixture
def csv(tmp_path):
    def write(text):
        (tmp_path / "loads.csv").write_text(text, "utf-8")
        return tmp_path / "loads.csv"

    return write


WITH_UNITS = (
    "Rating (kPag)|Rating [psia]|Rating (bar(g))|Lift (tons)|Lift [Mbar]|Lift (Tonnen)|Rating kPag"
    "|Rating_psia|Rating/kPa|Lift [kN] max|Cargo [kg]|Cargo kg|Hot (°C)|Flow [m3/h]|kN|ID [mm]"
)
USUAL_NAMES = (
    "Diameter|OD|O.D.|Outer dia|Bore|FoS|F.o.S.|Factor of safety|SF [-]|Yield stress|YieldStress"
    "|SMYS|Rp0.2|WT|Wall thk|MAWP|Design P|P_int|Thrust|Applied load|E-modulus|Temperature|rho"
    "|Case pressure|Ref OD|No. of stringers|Frame count"
)


@pytest.mark.parametrize("heading", f"{WITH_UNITS}|{USUAL_NAMES}".split("|"))
def test_a_quantity_is_a_label_only_when_marked_so(csv, heading):
    with pytest.raises(InputError, match=re.escape(f"column {heading!r}")):
        read(csv(f"radius,{heading}\n1,900\n2,800"))
    assert read(csv(f"radius,label: {heading}\n1,900"))[heading] == ["900"]


@pytest.mark.parametrize(
    "text",
    [
        "radius,Rating\n1,900 kPag",
        "radius,Rating\n1,2 ton",
        "radius,Rating\nm,psia\n1,900",
        "radius,Rating (kPa)\n1,tbd\n2,tbd\n3,900/FV",
        "radius,Rating (kPa)\n1,",
    ],
)
def test_a_unit_counts_wherever_it_stands(csv, text):
    with pytest.raises(InputError, match="column 'Rating"):
        read(csv(text))


def test_every_doubtful_column_is_in_one_message(csv):
    with pytest.raises(InputError) as refusal:
        read(csv("Name,radius,OD [m],presure,FoS,Alloy,Line weight [kg/m]\na,1,2,3,4,S355,5"))
    named = re.findall(r"column '(.*?)'", str(refusal.value))
    assert named == ["OD [m]", "presure", "FoS", "Alloy", "Line weight [kg/m]"]


def test_ordinary_labels_pass(csv):
    numbered = (
        "Name|Case|ID|No.|Year|Year (built)|Notes (optional)|Score (optional)|Load case|Load step"
        "|Rev|Drawing rev|Cost (USD)|Share (%)|Priority (1-5)|Comment(s)|Launch pad|test_load|Tank"
    )
    for heading in numbered.split("|"):
        assert read(csv(f"radius,{heading}\n1,12"))[heading] == ["12"]
    for heading in ("Author (first name)", "Load type", "Wall finish", "Checked (y/n)"):
        assert read(csv(f"radius,{heading}\n1,some text"))[heading] == ["some text"]
    assert read(csv("radius,Name\n1,20 °C\n2,cold"))["Name"] == ["20 °C", "cold"]


def test_the_columns_of_an_export_pass(csv):
    exported = (
        "row,radius [mm],mass [kg],hoop_stress [MPa],margin_burst,given_mass,mass_limit [kg],"
        "case_hoop_stress_proof [MPa],d_mass_d_thickness [kg/(mm)],price_margin_burst [kg],"
        "d_optimum_d_length [kg/(mm)],status"
    )
    found = read(csv(f"{exported}\n" + "1," * 11 + "ok"))
    assert (found["radius"], len(found)) == ([1e-3], 12)


def test_parquet_columns_are_judged_by_their_cells(tmp_path):
    file = tmp_path / "t.parquet"
    pq.write_table(pa.table({"radius": [1.0], "Author (first name)": ["Ada"]}), file)
    assert read(file)["Author (first name)"] == ["Ada"]
    pq.write_table(pa.table({"radius": [1.0], "FoS": [1.5]}), file)
    with pytest.raises(InputError, match="column 'FoS'"):
        read(file)


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("label", ["Notes (optional)", "Notes [a; b]", "Notes (a, b)"])
@pytest.mark.parametrize("order", [1, -1])
def test_brackets_do_not_hide_the_separator(csv, separator, label, order):
    rows = [["Radius (mm)", label], ["250", "x"]]
    found = read(csv("\n".join(separator.join(row[::order]) for row in rows)))
    assert_rows(found, {"radius": [0.25], label: ["x"]})


def test_a_second_table_does_not_hide_the_first(csv):
    with pytest.raises(InputError, match="row 1: 'radius' heads values above the header"):
        read(csv("radius\n1\n2\n\nradius,length\n3,4"))


def workbook(folder, rows, saved="<v/>", kind="n", calculated=False):
    """A workbook in which every formula has the `saved` value."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.calculation.fullCalcOnLoad = None if calculated else True
    book.save(folder / "plain.xlsx")
    with (
        zipfile.ZipFile(folder / "plain.xlsx") as source,
        zipfile.ZipFile(folder / "loads.xlsx", "w") as target,
    ):
        for name in source.namelist():
            formula = r'(<c r="\w+")>(<f>[^<]*</f>)<v ?(?:/>|></v>)'
            text = re.sub(formula, rf'\1 t="{kind}">\2{saved}', source.read(name).decode())
            target.writestr(name, text)
    return folder / "loads.xlsx"


HEADER = ["radius", "pressure"]


@pytest.mark.parametrize("saved", ["", "<v/>", "<v>0</v>"])
@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([HEADER, [1, "=A2*2"]], "B2"),
        ([HEADER, [1, 0], ["=A2", "=B2"], [3, 4]], "A3"),
        ([HEADER, *[[1, 0]] * 150, [], ["=A2", "=B2"]], "A153"),
        ([["radius", "Name"], [1, "=A2"]], "B2"),
        ([["radius", '="pressure"'], [1, 2]], "B1"),
        ([['="radius"'], [1]], "A1"),
    ],
)
def test_an_uncalculated_formula_is_refused_by_cell(tmp_path, rows, cell, saved):
    with pytest.raises(InputError, match=f"cell {cell} holds a formula with no calculated value"):
        read(workbook(tmp_path, rows, saved))


def test_calculated_formulas_are_read(tmp_path):
    rows = [HEADER, [1, "=A2-1"]]
    assert read(workbook(tmp_path, rows, "<v>0</v>", calculated=True))["pressure"] == [0]
    assert read(workbook(tmp_path, rows, "<v>7</v>"))["pressure"] == [7]
    blank = [HEADER, [1, 0], ['=""', '=""']]
    assert read(workbook(tmp_path, blank, kind="str", calculated=True))["radius"] == [1]
    assert read(workbook(tmp_path, [["=TODAY()"], HEADER, [1, 0]]))["pressure"] == [0]
    with pytest.raises(InputError, match="cell B2"):
        read(workbook(tmp_path, rows, calculated=True))
