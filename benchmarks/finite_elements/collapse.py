"""What imperfect optima carry in nonlinear CalculiX, over their factored load.

    python -m benchmarks.finite_elements.collapse [NAME ...]

It takes the optima of ``barrels.json``, and writes ``tests/data/finite_elements/collapse.json``.
Each run takes some minutes. The imperfection is R/1000 in the shape of a general buckle, with
ripples in the skin and the rings. The metal follows Ramberg and Osgood's curve.
"""

import json
import sys

import numpy as np

from benchmarks.finite_elements.barrels import DATA, rounded, write
from shellsweep.verify.finite_elements.cell import Cell
from shellsweep.verify.finite_elements.collapse import imperfect_sector, load_path
from shellsweep.verify.finite_elements.shell import Shell

NAMES = [f"default {row}" for row in range(8)] + [f"outside {row}" for row in (0, 3, 6)]
NAMES += ["small 0", "tees 7", "outside_rings 3", "outside_rings 7", "outside_both 4"]
#: What our rules forbid, as factors on the sizes of an optimum. The smeared stiffness barely moves.
BREACHES = {
    "default 5, bay as weak as general": {"ring_spacing": 1.12, "ring_thickness": 1.12},
    "default 7, rings at the floor": {"ring_height": 1.1, "ring_thickness": 0.75},
    "default 7, rings past the floor": {"ring_height": 1.35, "ring_thickness": 0.41},
}
#: For a design that gives none.
_EXPONENT = 20.0


def hardening(design):
    """Pairs of stress and plastic strain, from where the plastic strain is 2e-5."""
    plastic = np.geomspace(2e-5, 0.02, 10)
    stress = design["yield_strength"] * (plastic / 0.002) ** (
        1 / design.get("hardening_exponent", _EXPONENT)
    )
    return list(zip(stress, plastic - plastic[0], strict=True))


def carried(case):
    """The half-waves are the whole and half spacings nearest to the critical general buckle's."""
    design = case["inputs"]
    shell, load = Shell.of(design), design["axial_load"]
    spacing, pitch = shell.rings.spacing, shell.stringers.spacing
    bays = round(2 * shell.length / (case["general_m"] * spacing)) / 2
    alternating = np.pi * shell.radius / pitch
    pitches = round(alternating / case["general_n"])
    mesh, errors = imperfect_sector(shell, bays, pitches, shell.radius / 1000, 1.1 * pitch)
    path = load_path(mesh, errors, load, 1.6, hardening(design), seconds=900)
    # The sector's bricks are coarse for a local buckle. This is by how much they overrate it.
    coarse = Cell(shell, (0.55 * pitch, pitch / 2, shell.rings.height / 3), load)
    stiffer = (
        min(coarse.lowest(wave, alternating, 30) for wave in (0, np.pi / spacing)) / case["local"]
    )
    found = {
        "bays": bays,
        "pitches": pitches,
        "bricks": len(mesh.bricks),
        "coarse_over_fine": stiffer,
    }
    return rounded(found | {"carried": path[:, 1].max()}) | {"path": path.round(4).tolist()}


def main():
    barrels = {
        case["name"]: case for case in json.loads((DATA / "barrels.json").read_text())["cases"]
    }
    file = DATA / "collapse.json"
    for name in sys.argv[1:] or (*NAMES, *BREACHES):
        case = barrels[name.partition(",")[0]]
        changes = {k: case["inputs"][k] * f for k, f in BREACHES.get(name, {}).items()}
        case = case | {"inputs": rounded(case["inputs"] | changes)}
        found = carried(case)
        print(name, found, flush=True)
        kept = json.loads(file.read_text())["cases"] if file.exists() else []
        cases = [other for other in kept if other["name"] != name]
        cases.append({"name": name, "inputs": case["inputs"]} | found)
        write("collapse", sorted(cases, key=lambda case: case["name"]))


if __name__ == "__main__":
    main()
