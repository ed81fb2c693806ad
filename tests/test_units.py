"""Units as people type them. The sizes are the definitions of the inch, pound and gravity."""

import math
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shellsweep import units
from shellsweep.display import format_value, shown_unit
from shellsweep.errors import InputError
from shellsweep.kernels.contract.registry import all_models
from shellsweep.unit_sizes import EVERYDAY_SIZES
from shellsweep.units import factor, to_si

INCH, POUND, GRAVITY = 0.0254, 0.45359237, 9.80665
FOOT, LBF = 12 * INCH, POUND * GRAVITY
PSI = LBF / INCH**2

SPELLINGS = {
    ("Pa", 2e6): "2 N/mm²|2 N/mm2|2N/mm^2|2 N/mm**2|2 MPa|2 mpa|2 MPA|2 Mpa|2 N·mm⁻²|20 barg",
    ("Pa", 2e3 * PSI): "2 ksi|2 KSI|2000 psig|2e3 lb/in2|2,000.0 lbs/in²|0.002 Msi|2 kips/in^2",
    ("Pa", 2 * GRAVITY * 1e4): "2 kgf/cm2|2 kgf/cm²|2 kg/cm2",
    ("Pa", 2.1e11): "2.1 x 10^5 MPa|2,1·10⁵ MPa|2.1D+11|210 000 MPa|210\u202f000 N/mm²",
    ("Pa", 2 * LBF / FOOT**2): "2 psf|2 lb/ft2",
    ("rad", math.radians(54.7)): "54.7°|54,7 °|54.7º|54.7 deg|54.7 Degrees|54.7 deg.",
    ("N/m", 800 * LBF / INCH): "800 lb/in|800 lbf/in|800 lb./in.|9.6 klf",
    ("N*m", 2e3): "2 kNm|2 kN·m|2 kN-m|2 kN.m|2 kN m|2 KNM|2000 Nm|2e6 Nmm|0.002 MNm",
    ("N*m", 2 * LBF * FOOT): "2 lb-ft|2 ft·lbf|24 in-lb|0.002 kip-ft",
    ("N", -1.25e6): "\u22121250 kN|-1,250,000|-1.250.000 N|-1'250 KN|- 1250\u00a0kn|-1,25 MN",
    ("m", 1.5 * INCH): '1.5"|1 1/2 in|1-1/2 inch|3/2 IN|1500 mil|38.1 MM|38100 µm|38100 \u03bcm',
    ("m", 1.25): "1.250|1.250 m|1.25 M|1 250 mm|+.125e1",
    ("kg/m^3", 0.1 * POUND / INCH**3): "0.1 lb/in3|0,100 lb/in³|0.1 pci",
    ("N/m^3", 62.4 * LBF / FOOT**3): "62.4 pcf|62.4 lb/ft^3",
    ("1/K", 1.8e-5): "1e-5 /degF|1e-5 1/°F|18e-6/°C|1.8e-5 1/K|1.8e-5 K⁻¹",
    ("", 0.3): "0,3|30 %|.3",
    # A conventional head of water weighs 1000 kg/m^3, and one of mercury 13,595.1.
    ("Pa", 10 * INCH * 1000 * GRAVITY): '10 inH2O|10 in H₂O|10 in. w.c.|10 inWG|10" WC|254 mmH2O'
    "|254 mmWS|254 mmAq|25.4 cmH2O|0.254 mH2O|10 inches of water|10 inH2O(g)",
    ("Pa", INCH * 13595.1 * GRAVITY): "1 inHg|1 in Hg|25.4 mmHg|25.4 mm Hg|25.4 MMHG",
    ("Pa", 101325.0): "760 Torr|760 torr|760000 mTorr|1 ATM|1013.25 hPa",
    ("Pa", 9e5): "900 kPag|900 kPa(g)|900 kPa (G)|9 bar(g)|9 bar g|9 BARG|0.9 MPaG|9000 mbarg"
    "|9 bar gauge|900 kPad|0.9 N/mm2 (g)|0.9 MN/m2|9e8 millipascal|9e-6 megabar",
    ("Pa", 3 * PSI): "3 psi(g)|3 psid|3 PSID|3 psi (diff)|3 lb/sq in|3 lbs/sq.in.|3e-6 Mpsi",
    ("Pa", 3 * GRAVITY * 1e4): "3 kg/cm2g|3 kgf/cm²(g)|3 kp/cm2|3 ksc",
    ("rad/s", 100 * math.pi): "3000 RPM|3000 rpm|3000 rev/min|3000 r/min|50 rev/s",
    ("kg/m^3", POUND / INCH**3): "1 lbm/in^3|1 LBM/IN3|1728 lb/cu ft",
    ("kg/m^3", 2700.0): "2.7 Mg/m3|2.7 mg/mm^3|2.7 t/m3",
    ("1/K", 6.5e-6 * 1.8): "6.5e-6 in/in-°F|6.5e-6 in/in/°F|6.5e-6 in/(in·°F)|6.5 µin/in-°F"
    "|6.5e-6 in/in-F|6.5e-6 in/in deg F|11.7 µm/m-K|11.7 µm/m°C|11.7e-6 mm/mm/C|11.7 ppm/K",
    ("m", 66.5 * INCH): "5'-6.5\"|5' 6 1/2\"|5'6-1/2\"|5\u2032-6.5\u2033|5' - 6.5''",
    ("m", -66 * INCH): "-5'-6\"|-5'6\"",
    ("m/s^2", 3 * GRAVITY): "3 g",
}


@pytest.mark.parametrize(("unit", "size"), SPELLINGS)
def test_ordinary_spellings(unit, size):
    for text in SPELLINGS[unit, size].split("|"):
        assert to_si(text, unit, "x") == pytest.approx(size, rel=1e-12), text


@pytest.mark.parametrize(
    ("value", "unit", "cause"),
    [
        ("1,250 mm", "m", "write 1.2500 or 1250"),
        ("2 ton", "N", "ambiguous"),
        ("2 Tons/in2", "Pa", "ambiguous"),
        ("2 mn", "N", "ambiguous"),
        ("2 mPa", "Pa", "millipascal"),
        ("2 Mm", "m", "megametre"),
        ("2 psia", "Pa", "absolute"),
        *((f"2 {u}", "Pa", "absolute") for u in ("bara", "bar(a)", "kPaa", "kPa abs", "ata")),
        *((f"2 {u}", "Pa", "slip") for u in ("Mbar", "Mbarg", "mN/m2", "mpsi", "mPag", "KN/Mm2")),
        *((f"2 {u}", "N", "slip") for u in ("mN", "mlbf", "mkip")),
        *((f"2 {u}", "kg", "slip") for u in ("mt", "Mt", "mg")),
        ("2 mN*m", "N*m", "write MN or N"),
        ("2 mg/m^3", "kg/m^3", "write Mg or g"),
        ("2 Mrad", "rad", "write mrad or rad"),
        ("2 Min", "m", "slip"),
        ("2 lbm", "N", "wrong kind"),
        ("50 Hz", "rad/s", "wrong kind"),
        ("5'-13\"", "m", "finite"),
        ("2 kg", "N", "kgf"),
        ("2 mm", "Pa", "wrong kind"),
        ("2 deg", "", "wrong kind"),
        ("2 %", "rad", "wrong kind"),
        (54.7, "rad", "needs its unit"),
        ("1e308 km", "m", "finite"),
        (10**400, "m", "finite"),
        (True, "m", "finite"),
        *((text, "m", "finite") for text in ("1,25,0", "1.2.3", "2 3 mm", "3/8", "2-3 mm", "10²")),
        *((text, "m", "x") for text in ("5 ft 3 in", "2 m^9^9^9", "2 mm + 1 mm", "2 10 mm")),
    ],
)
def test_doubtful_values_are_refused(value, unit, cause):
    with pytest.raises(InputError, match=cause):
        to_si(value, unit, "x")


@given(st.floats(-1e300, 1e300))
def test_a_printed_float_reads_back_exactly(number):
    assert to_si(repr(number), "m", "x") == number


@given(st.text("0123456789.,-+e^*/()' mNk°²", max_size=12))
def test_any_text_gives_a_number_or_a_message(text):
    try:
        assert math.isfinite(to_si(text, "m", "x"))
    except InputError as error:
        assert str(error).startswith("x")


@pytest.mark.parametrize("system", ["mm", "us"])
def test_every_shown_unit_has_the_size_that_pint_gives_it(system):
    declared = {o.unit for model in all_models().values() for o in model.outputs.values()}
    for unit in declared | {"kg/(m)", "1/(Pa)", "N*m/(rad)", "kg/(kg/m^3)", "N/m^3", "1/K"}:
        label, size = shown_unit(unit, system)
        assert size == pytest.approx(factor(label, unit, unit), rel=1e-12), unit


def test_a_margin_just_below_zero_does_not_look_like_zero():
    assert format_value("margin", -2e-5) == format_value("case_margin_lift", -2e-5) == "-2e-05"
    assert format_value("margin_skin", 1e9) == "n/a"


def test_everyday_sizes_are_pints_to_the_last_bit():
    for unit, sizes in EVERYDAY_SIZES.items():
        assert sizes == {written: units._size(written, unit) for written in sizes}


def test_everyday_units_are_read_without_pint():
    code = "from shellsweep.units import to_si; to_si('2 MPa', 'Pa', ''); import sys;"
    subprocess.run([sys.executable, "-c", code + "assert 'pint' not in sys.modules"], check=True)
