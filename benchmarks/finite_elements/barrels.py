"""Elastic buckling factors of barrels with discrete stiffeners.

    python -m benchmarks.finite_elements.barrels [STUDY ...]

It sizes the barrels in `STUDIES`, adds seeded neighbours of them, and writes
``tests/data/finite_elements/barrels.json``. Each factor comes from one repeating cell, over the
wave numbers round the lowest. CalculiX repeats the buckle between rings on a sector.
"""

import json
import sys
import tempfile
import tomllib
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

import shellsweep
from shellsweep.sweeps.study.study import load_study
from shellsweep.verify.finite_elements.calculix import buckling_factors
from shellsweep.verify.finite_elements.cell import Cell
from shellsweep.verify.finite_elements.mesh import sector
from shellsweep.verify.finite_elements.shell import Shell

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests/data/finite_elements"
_FLANGES = {
    "stringer_flange_width": {"min": "5 mm", "max": "40 mm"},
    "ring_flange_width": {"min": "5 mm", "max": "40 mm"},
}
#: By name: a config, changes to its inputs, further variables, and the rows to keep.
STUDIES = {
    "default": ("stiffened_cylinder", {}, {}, [0, 1, 2, 3, 4, 5, 6, 7]),
    "outside": ("stiffened_cylinder", {"stringer_side": "outside"}, {}, [0, 3, 6]),
    "outside_rings": ("stiffened_cylinder", {"ring_side": "outside"}, {}, [0, 3, 7]),
    "bare_rings_outside": (
        "stiffened_cylinder",
        {"ring_section": "tee", "ring_side": "outside", "knockdown": "none"},
        {"ring_flange_width": _FLANGES["ring_flange_width"]},
        [1, 5],
    ),
    "outside_both": (
        "stiffened_cylinder",
        {"stringer_side": "outside", "ring_side": "outside", "material": "ti-6al-4v"}
        | {"radius": "1.2 m", "length": "3 m"},
        {},
        [4],
    ),
    "tees": (
        "stiffened_cylinder",
        {"stringer_section": "tee", "ring_section": "tee"},
        _FLANGES,
        [1, 4, 7],
    ),
    "zeds": (
        "stiffened_cylinder",
        {"stringer_section": "z", "ring_section": "z"},
        _FLANGES,
        [1, 4, 7],
    ),
    "small": (
        "stiffened_cylinder",
        {"radius": "0.8 m", "length": "1.6 m", "bending_moment": 0.0},
        {"stringer_spacing": {"min": "20 mm", "max": "300 mm"}},
        [0],
    ),
    "simitses": ("simitses_ungbhakorn", {}, {}, [0]),
    "simitses_hinged": ("simitses_ungbhakorn", {"local_buckling": "hinged"}, {}, [0]),
    # With no knock-down, a flanged stringer rolls at the very load that buckles its bay.
    **{
        f"bare_{section}_{side}": (
            "stiffened_cylinder",
            {"stringer_section": section, "stringer_side": side, "knockdown": "none"},
            {"stringer_flange_width": _FLANGES["stringer_flange_width"]},
            [2, 6],
        )
        for section, side in [("angle", "inside"), ("z", "outside"), ("tee", "outside")]
    },
}
#: Each size of a neighbour is up to this many times larger or smaller.
_SPREAD = 1.15
_KEPT = (
    "youngs",
    "poisson",
    "density",
    "yield",
    "hardening",
    "radius",
    "length",
    "skin",
    "stringer",
    "ring",
)


def optima(config, inputs=(), variables=(), rows=None):
    """Yield each optimum in SI, with its factored loads as one end load of the same peak."""
    study = tomllib.loads((ROOT / "configs" / f"{config}.toml").read_text())
    study["inputs"] |= dict(inputs)
    study["optimize"]["variables"] |= dict(variables)
    resolved = load_study(study)
    (group,) = resolved.groups
    with tempfile.TemporaryDirectory() as folder:
        frame = shellsweep.run(resolved, folder).to_pandas()
    for row in rows or frame.index:
        assert frame.status[row] == "optimal", frame.status_reason[row]
        given = group.layout.constants | dict(group.fixed) | frame.loc[row].to_dict()
        peak = given["axial_load"] + 2 * abs(given["bending_moment"]) / given["radius"]
        design = {k: v for k, v in given.items() if k.startswith(_KEPT) and v is not None}
        yield row, rounded(design | {"axial_load": given["safety_factor"] * peak}), frame.mass[row]


def rounded(values):
    return {k: v if isinstance(v, str) else float(f"{v:.6g}") for k, v in values.items()}


def neighbour(design, rng):
    sizes = ("thickness", "spacing", "height", "width")
    moved = {k: v * _SPREAD ** rng.uniform(-1, 1) for k, v in design.items() if k.endswith(sizes)}
    return rounded(design | moved)


def downhill(function, n):
    """The least of a function of a whole number from 0 up, and its place."""
    function = cache(function)
    for step in sorted({max(n // 8, 1), 1}, reverse=True):
        while (best := min([n, n + step, max(n - step, 0)], key=function)) != n:
            n = best
    return function(n), n


def factors(design):
    """The general, bay and local factors on the design's end load, and the modes."""
    shell, load = Shell.of(design), design["axial_load"]
    spacing, pitch = shell.rings.spacing, shell.stringers.spacing
    sizes = (spacing / 8, pitch / 2, shell.rings.height / 3)
    cell = Cell(shell, sizes, load)

    def overall(wave, profile):
        return lambda n: cell.factor(wave, n, cell.radial_push(n, profile), 20)

    # A half-wave of under 1.25 ring spacings belongs to the bay.
    general, n = [], 3
    for m in range(1, int(shell.length / (1.25 * spacing)) + 1):
        wave = m * np.pi / shell.length
        factor, n = downhill(overall(wave, lambda x, wave=wave: np.exp(1j * wave * x)), n)
        general.append((factor, m, n))
        if factor > 1.15 * min(general)[0]:
            break
    between = overall(np.pi / spacing, lambda x: np.sin(np.pi * x / spacing))
    bay, lobes = downhill(between, 2 * n)

    fine = Cell(shell, (pitch / 3, pitch / 4, shell.rings.height / 4), load)
    alternating = np.pi * shell.radius / pitch
    phases = product((0.0, np.pi / spacing), (alternating, 0.8 * alternating))
    local = min(fine.lowest(*phase, 30) for phase in phases)
    found = {"general": min(general)[0], "bay": bay, "local": local}
    found |= {"general_m": min(general)[1], "general_n": min(general)[2], "bay_n": lobes}
    return found, sizes, between


def lateral_pressure(design, sizes):
    """The outside pressure that buckles the barrel as a whole, with no end load."""
    shell, trial = Shell.of(design), 1e4
    cell, wave = Cell(shell, sizes, 0.0, -trial), np.pi / shell.length

    def factor(more):
        push = cell.radial_push(2 + more, lambda x: np.exp(1j * wave * x))
        return cell.factor(wave, 2 + more, push, 20)

    return trial * downhill(factor, 3)[0]


def in_calculix(design, sizes, between, lobes):
    """CalculiX over the cell, for the buckle between rings whose half-wave spans whole pitches."""
    shell = Shell.of(design)
    spacing, pitch = shell.rings.spacing, shell.stringers.spacing
    pitches = round(np.pi * shell.radius / (max(lobes, 8) * pitch))
    expected = between(np.pi * shell.radius / (pitches * pitch))
    mesh = sector(shell, (-spacing / 2, spacing / 2), (pitch / 2, (pitches + 0.5) * pitch), sizes)
    x, y, z = mesh.places.T
    roots = (abs(z) < 1e-9) & (abs((y + pitch / 2) % pitch - pitch / 2) < shell.stringers.thickness)
    shape = (np.sin(np.pi * x / spacing) * np.cos(np.pi * (y - pitch / 2) / (pitches * pitch)))[
        roots
    ]
    modes = buckling_factors(mesh, 0.99 * expected * design["axial_load"], count=6)
    factor, _ = max(modes, key=lambda mode: abs(mode[1][roots] @ shape) / np.linalg.norm(mode[1]))
    return 0.99 * factor


def main():
    rng, names, cases = np.random.default_rng(0), sys.argv[1:] or list(STUDIES), []
    if sys.argv[1:]:
        kept = json.loads((DATA / "barrels.json").read_text())["cases"]
        cases = [case for case in kept if case["name"].split()[-2] not in names]
    for name in names:
        study = STUDIES[name]
        for row, design, mass in optima(*study):
            found, sizes, between = factors(design)
            found["calculix_over_cell"] = in_calculix(design, sizes, between, found["bay_n"])
            found["lateral_pressure"] = lateral_pressure(design, sizes)
            cases.append(
                {"name": f"{name} {row}", "mass": round(mass, 2), "inputs": design} | rounded(found)
            )
            near = neighbour(design, rng)
            cases.append({"name": f"near {name} {row}", "inputs": near} | rounded(factors(near)[0]))
            print(
                *({k: v for k, v in c.items() if k != "inputs"} for c in cases[-2:]),
                sep="\n",
                flush=True,
            )
    write("barrels", cases)


def write(name, cases):
    """One case to a line."""
    lines = ",\n".join(json.dumps(case) for case in cases)
    DATA.mkdir(exist_ok=True)
    command = json.dumps(f"python -m benchmarks.finite_elements.{name}")
    (DATA / f"{name}.json").write_text(f'{{"command": {command}, "cases": [\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
