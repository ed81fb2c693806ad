"""What ten formulas cost a sweep of a barrel's mass and margin, to Parquet.

Five formulas give inputs and five give outputs, and all ten are stored. The baseline sweeps the
same barrels by their inputs, and stores no derived output. The two take turns, and the best time of
each counts.
"""

import tempfile

import shellsweep
from benchmarks.bench_sweep import study
from benchmarks.timing import Figure, once

ROWS, TURNS = 200_000, 7
DERIVED = {
    "cost": "3 * (mass / 1 kg)^0.9 + 40",
    "depth": "skin_thickness + max(stringer_height, ring_height)",
    "index": "axial_load * (1 + margin) / (mass * 9.81 m/s^2)",
    "slenderness": "sqrt(radius / skin_thickness)",
    "taper": "atan2(ring_height, ring_spacing)",
}


def studies():
    plain = study(ROWS) | {"outputs": ["mass", "margin"]}
    driven = {
        "radius": "= bore / 2",
        "length": "= 2 * radius",
        "axial_load": "= 0.5 * 1000 t * 10 m/s^2",
        "stringer_thickness": "= 1.25 * ring_thickness",
        "ring_thickness": "= bore / 2000",
    }
    return plain, plain | {
        "outputs": [*plain["outputs"], *DERIVED],
        "parameters": {"bore": "4 m"},
        "inputs": plain["inputs"] | driven,
        "derived": DERIVED,
    }


def seconds(given):
    with tempfile.TemporaryDirectory() as folder:
        return once(lambda: shellsweep.run(given, folder))[0]


def run():
    turns = [[seconds(given) for given in studies()] for _ in range(TURNS + 1)]
    plain, formulas = map(min, zip(*turns[1:], strict=True))
    measured = f"{formulas / plain - 1:+.1%}: {formulas:.2f} s against {plain:.2f} s"
    yield Figure(
        f"{ROWS:,} barrels with ten formulas", measured, "5 % at most", formulas < 1.05 * plain
    )
