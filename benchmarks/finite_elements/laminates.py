"""Buckling of the laminated and sandwich cylinders that we size, in CalculiX.

    python -m benchmarks.finite_elements.laminates

It writes ``tests/data/finite_elements/laminates.json``, in about two minutes of one core. Each
mode has a sector of one half-wave each way, with a brick for each layer and for the core.
"""

import tomllib
from functools import cache
from itertools import product

import numpy as np

from benchmarks.finite_elements.barrels import ROOT, rounded, write
from benchmarks.finite_elements.layered import (
    layered_model,
    layered_sector,
    orthotropic,
    ply_stiffness,
    woven,
)
from benchmarks.finite_elements.sized import optima
from shellsweep.verify.finite_elements.calculix import buckling_factors
from shellsweep.verify.finite_elements.shell import Shell

#: The inputs of two configs, in SI.
PLY = {"fibre_modulus": 140e9, "transverse_modulus": 10e9, "shear_modulus": 5e9}
PLY |= {"poisson_ratio": 0.3, "density": 1600.0, "safety_factor": 1.5}
PLY |= {"fibre_strength": 2000e6, "fibre_compressive_strength": 1200e6, "shear_strength": 70e6}
PLY |= {"transverse_strength": 50e6, "transverse_compressive_strength": 200e6}
CORE = {"density": 50.0, "modulus": 520e6, "cell_size": 3.2e-3}
CORE |= {"shear_modulus": 310e6, "hoop_shear_modulus": 150e6}
CONFIGS = {
    "laminated_cylinder": {"radius": 0.4, "length": 1.5},
    "sandwich_interstage": {"radius": 1.8, "length": 4.0, "bending_moment": 2e6, "core": CORE},
}
#: A honeycomb has next to no stiffness in the wall's plane.
IN_PLANE = 1e5
#: Bricks each way in a half-wave.
BRICKS = 4


def designs(config):
    study = tomllib.loads((ROOT / f"configs/{config}.toml").read_text())
    for row in optima(study):
        design = PLY | CONFIGS[config] | {"axial_load": row["axial_load"]}
        design["layers"] = [
            layer | {size: row[f"layers.{layer['name']}.{size}"] for size in ("angle", "thickness")}
            for layer in study["inputs"]["layers"]
        ]
        if "core" in design:
            design["core"] = CORE | {"thickness": row["core.thickness"]}
        yield design


def stack(design):
    """The thickness and the material of each layer, from the inside out."""
    ply = ply_stiffness(design)
    layers = [(layer["thickness"], woven(ply, layer["angle"])) for layer in design["layers"]]
    if core := design.get("core"):
        moduli = [IN_PLANE, IN_PLANE, core["modulus"], IN_PLANE]
        moduli += [core["shear_modulus"], core["hoop_shear_modulus"]]
        layers += [(core["thickness"], orthotropic(np.diag(moduli))), *layers[::-1]]
    return zip(*layers, strict=True)


def factored_load(design):
    """The moment counts as even compression of the same peak."""
    bending = 2 * design.get("bending_moment", 0.0) / design["radius"]
    return design["safety_factor"] * (design["axial_load"] + bending)


def buckling_load(design, m, n, bricks=BRICKS):
    """With m half-waves along and n waves round. The sector holds the mode with n = 0 too."""
    thicknesses, materials = stack(design)
    shell = Shell(np.nan, np.nan, design["radius"], design["length"], sum(thicknesses))
    along = np.linspace(0, shell.length / m, bricks + 1)
    mesh = layered_sector(shell, along, np.pi / n, bricks, thicknesses)
    load = factored_load(design)
    found = buckling_factors(mesh, load, count=2, model=layered_model(mesh, materials))
    return load * min(factor for factor, _ in found)


def lowest(design):
    """Scan the modes, descend from the three lowest, and repeat the best with a finer mesh."""
    load = cache(lambda mode: buckling_load(design, *mode))
    bending = np.sqrt(design["radius"] * sum(next(stack(design))))
    ms = np.geomspace(1, design["length"] / bending, 9)
    ns = np.geomspace(2, 1.5 * design["radius"] / bending, 7)
    scanned = sorted({(round(m), round(n)) for m, n in product(ms, ns)}, key=load)

    def descend(mode):
        m, n = mode
        beside = product(range(max(m - 1, 1), m + 2), range(max(n - 1, 2), n + 2))
        best = min([mode, *beside], key=load)
        return mode if best == mode else descend(best)

    m, n = min(map(descend, scanned[:3]), key=load)
    fine = buckling_load(design, m, n, 2 * BRICKS)
    return {"m": m, "n": n} | rounded({"classical": fine, "coarse": load((m, n))})


def main():
    cases = []
    for config in CONFIGS:
        for design in designs(config):
            found = lowest(design) | rounded({"factored": factored_load(design)})
            cases.append({"name": config, "inputs": design} | found)
            print(cases[-1], flush=True)
    write("laminates", cases)


if __name__ == "__main__":
    main()
