"""The peak fibre stress in the cylinder of a 700 bar vessel that we size, at its burst pressure.

    python -m benchmarks.finite_elements.windings

It writes ``tests/data/finite_elements/windings.json``, in about a minute. A narrow sector has
bricks through the liner and through each winding. The liner yields, and displacements are small.
"""

import numpy as np

from benchmarks.finite_elements.barrels import rounded, write
from benchmarks.finite_elements.layered import (
    layered_model,
    layered_sector,
    motions,
    ply_stiffness,
    turning,
    woven,
)
from benchmarks.finite_elements.sized import optima
from shellsweep.verify.finite_elements import calculix
from shellsweep.verify.finite_elements.shell import Shell

LINER = {"youngs_modulus": 1e9, "poisson_ratio": 0.42, "density": 950.0}
LINER |= {"yield_strength": 25e6, "thickness": 4e-3}
VESSEL = {"pressure": 70e6, "safety_factor": 2.25, "opening_radius": 0.03, "liner": LINER}
VESSEL |= {"fibre_modulus": 135e9, "transverse_modulus": 9e9, "shear_modulus": 5e9}
VESSEL |= {"poisson_ratio": 0.3, "density": 1570.0, "shear_strength": 90e6}
VESSEL |= {"fibre_strength": 2550e6, "fibre_compressive_strength": 1470e6}
VESSEL |= {"transverse_strength": 60e6, "transverse_compressive_strength": 200e6}
SIZING = {
    "minimize": "mass",
    "constraints": ["margin_fibre >= 0", "margin_dome >= 0", "volume >= 62 L"],
    "variables": {
        "radius": {"min": 0.12, "max": 0.25},
        "length": {"min": 0.2, "max": 1.2},
        "helical_thickness": {"min": 1e-3, "max": 0.025},
        "hoop_thickness": {"min": 1e-3, "max": 0.025},
    },
}
#: The windings from the inside out.
ORDERS = {
    "interleaved": ("hoop", "helical") * 8,
    "helical inside": ("helical", "hoop"),
    "hoop inside": ("hoop", "helical"),
}
#: The share of its stiffness in the wall's plane that the resin keeps.
RESINS = {"cracked": 1e-3, "intact": 1.0}


def fibre_stress(design, order, resin, bricks=2):
    """The greatest stress along the fibres, with this many `bricks` through each winding."""
    liner, ply = design["liner"], ply_stiffness(design, resin)
    angles = {"helical": np.arcsin(design["opening_radius"] / design["radius"]), "hoop": np.pi / 2}
    kinds = np.repeat(order, bricks)
    thicknesses = [design[f"{kind}_thickness"] / (kinds == kind).sum() for kind in kinds]
    lining = ["*ELASTIC", f"{liner['youngs_modulus']},{liner['poisson_ratio']}"]
    lining += ["*PLASTIC", f"{liner['yield_strength']},0"]
    wall = liner["thickness"] + sum(thicknesses)
    shell = Shell(np.nan, np.nan, design["radius"], wall / 4, wall)
    mesh = layered_sector(shell, [0, shell.length], 0.03, 1, [liner["thickness"], *thicknesses], 0)

    burst = design["safety_factor"] * design["pressure"]
    end_load = burst * np.pi * (shell.radius - wall / 2) ** 2 * calculix._share(mesh)
    lines = layered_model(mesh, [lining, *(woven(ply, angles[kind]) for kind in kinds)])
    lines += ["*STEP", "*STATIC", "0.25,1,0.01,0.25", "*DLOAD", f"SKIN,P1,{burst:.9e}"]
    lines += ["*CLOAD", f"{calculix._master(mesh)},3,{end_load:.9e}"]
    lines += ["*NODE PRINT,NSET=NODES", "U", "*END STEP"]
    *_, (time, moved) = motions(calculix._run(lines, 60))
    assert time == 1

    # The three nodes on an edge through a brick give its strains, at its faces too.
    stresses = []
    for kind, edge in zip(kinds, mesh.bricks[1:, [0, 16, 4]], strict=True):
        r, outward = shell.radius + mesh.places[edge, 2], moved[edge, 0]
        axial = np.full(3, moved[:, 2].max() / shell.length)
        strains = [axial, outward / r, np.gradient(outward, r, edge_order=2)]
        stresses.append((ply @ turning(angles[kind]))[0, :3] @ strains)
    return np.max(stresses)


def main():
    design = VESSEL | optima({"model": "wound_vessel", "inputs": VESSEL, "optimize": SIZING})[0]
    cases = []
    for name, order in ORDERS.items():
        bricks = max(16 // len(order), 2)
        found = {state: fibre_stress(design, order, left, bricks) for state, left in RESINS.items()}
        cases.append({"name": name, "inputs": design} | rounded(found))
        print(cases[-1], flush=True)
    write("windings", cases)


if __name__ == "__main__":
    main()
