"""The sizes of everyday units, so that most studies are read without importing pint."""

#: By SI unit. Each size is pint's to the last bit, rounding errors included, because the hashes of
#: stored studies depend on it. A test holds the two equal.
EVERYDAY_SIZES = {
    "": {"%": 0.01},
    "m": {"mm": 1e-3, "cm": 1e-2, "km": 1e3, "in": 0.0254, "ft": 0.30479999999999996},
    "m^2": {"mm^2": 1e-6, "cm^2": 1e-4, "in^2": 0.00064516},
    "m^3": {"L": 0.0010000000000000002},
    "m^4": {"mm^4": 1.0000000000000002e-12, "cm^4": 1e-8, "in^4": 4.1623142559999997e-07},
    "kg": {"g": 1e-3, "t": 1e3, "lb": 0.4535923700000001},
    "kg/m^3": {"kg/m3": 1.0, "g/cm^3": 999.9999999999999, "lb/in^3": 27679.90471020313},
    "N": {"kN": 1e3, "MN": 1e6, "lbf": 4.4482216152605005, "kip": 4448.2216152605015},
    "N/m": {"kN/m": 1e3, "MN/m": 1e6, "N/mm": 1e3, "kN/mm": 1e6, "lbf/in": 175.12683524647645},
    "N/m^3": {"kN/m^3": 1e3},
    "N*m": {
        "Nm": 1.0,
        "kNm": 1e3,
        "kN*m": 1e3,
        "MN*m": 1e6,
        "N*mm": 1e-3,
    },
    "N*m/m": {"kN*m/m": 1e3},
    "Pa": {
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "N/mm2": 1e6,
        "N/mm^2": 1e6,
        "kN/m^2": 1e3,
        "mbar": 1e2,
        "bar": 1e5,
        "psi": 6894.7572931683635,
        "ksi": 6894757.293168364,
    },
    "rad": {"deg": 0.017453292519943295, "°": 0.017453292519943295},
    "rad/s": {"rpm": 0.10471975511965977},
    "K": {"degC": 1.0, "°C": 1.0},
    "1/K": {"/K": 1.0},
}
