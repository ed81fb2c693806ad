"""Runs CalculiX on a sector of a cylinder whose four cut faces are planes of symmetry.

CalculiX takes a pressure as dead in `buckling_factors`, which overrates a mode of few lobes.
"""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from shellsweep.verify.finite_elements.mesh import Mesh

#: A barrel with this share of its first stiffness is at its limit load, within about 1 %.
_SPENT = 0.2


def buckling_factors(
    mesh: Mesh, end_load: float, pressure: float = 0.0, count: int = 4, model: Sequence[str] = ()
) -> list[tuple[float, np.ndarray]]:
    """The `count` load factors nearest to 1, each with the outward motion of every node.

    `end_load` is the compression of the whole wall in N, and `pressure` is positive inside.
    `model` is the deck up to its first step, if the wall is not a perfect cylinder of one metal.
    """
    lines = [*(model or _model(mesh, mesh.points())), "*STEP", "*BUCKLE", f"{count},1e-4"]
    lines += ["*CLOAD", f"{_master(mesh)},3,{-end_load * _share(mesh):.9e}"]
    if pressure:
        face = "P2" if pressure < 0 else "P1"
        lines += ["*DLOAD", f"SKIN,{face},{abs(pressure):.9e}"]
    printed = _run([*lines, "*NODE PRINT,NSET=NODES", "U", "*END STEP"])
    factors = re.findall(r"^ +\d+ +(\S+E\S+)$", printed, re.M)
    shapes = printed.split("displacements (vx,vy,vz)")[-len(factors) :]
    rows = (re.findall(r"^ +\d+ +(\S+) +\S+ +\S+ L$", shape, re.M) for shape in shapes)
    return [(float(f), np.array(row, float)) for f, row in zip(factors, rows, strict=True)]


def end_loads(
    mesh: Mesh,
    imperfection: np.ndarray,
    strains: Sequence[tuple[float, int]],
    hardening: Iterable[tuple[float, float]] = (),
    seconds: float = 3600,
) -> np.ndarray:
    """Shorten an imperfect sector, with large deflections; return rows of strain and end load.

    The run ends early once the barrel has next to no stiffness left, at a limit point that it
    cannot pass, or when its time is up. So the highest load is a lower bound.

    Args:
        mesh: The perfect sector.
        imperfection: The initial Cartesian displacement of each node.
        strains: For each stage, the mean shortening at its end and its least number of increments.
        hardening: Pairs of stress and plastic strain; with none, the metal stays elastic.
        seconds: The most that CalculiX may take.
    """
    length = np.ptp(mesh.places[:, 0])
    lines = _model(mesh, mesh.points() + imperfection, hardening)
    for strain, count in strains:
        lines += [
            "*STEP,NLGEOM,INC=200",
            "*STATIC",
            f"{1 / count:.6g},1,{0.05 / count:.6g},{1 / count:.6g}",
        ]
        lines += ["*BOUNDARY", f"{_master(mesh)},3,3,{-strain * length:.9e}"]
        lines += ["*NODE PRINT,NSET=NEAR,TOTALS=ONLY", "RF", "*END STEP"]

    def path(printed: str) -> np.ndarray:
        found = re.findall(r"total force.* time +(\S+)\s+\S+ +\S+ +(\S+)\n", printed)
        times, forces = np.array(found, float).reshape(-1, 2).T
        shortening = np.interp(times, np.arange(len(strains) + 1), [0, *(s for s, _ in strains)])
        return np.stack([shortening, forces / _share(mesh)], axis=1)

    def spent(printed: str) -> bool:
        steps = np.diff(path(printed), axis=0, prepend=0)
        return len(steps) > 1 and steps[-1, 1] / steps[-1, 0] < _SPENT * steps[0, 1] / steps[0, 0]

    return path(_run(lines, seconds, spent))


def _share(mesh: Mesh) -> float:
    return float(np.ptp(mesh.places[:, 1]) / (2 * np.pi * mesh.shell.radius))


def _master(mesh: Mesh) -> int:
    """The node that the far end follows along the axis."""
    return len(mesh.places) + 1


def _model(
    mesh: Mesh, points: np.ndarray, hardening: Iterable[tuple[float, float]] = ()
) -> list[str]:
    lines = [*_geometry(mesh, points), "*MATERIAL,NAME=METAL", "*ELASTIC"]
    lines += [f"{mesh.shell.youngs_modulus:.9e},{mesh.shell.poisson_ratio:.9g}"]
    if curve := [f"{stress:.9e},{strain:.9e}" for stress, strain in hardening]:
        lines += ["*PLASTIC", *curve]
    return [*lines, "*SOLID SECTION,ELSET=BRICKS,MATERIAL=METAL"]


def _geometry(mesh: Mesh, points: np.ndarray) -> list[str]:
    """The nodes, the bricks and the planes of symmetry."""
    (near, far), sides = (
        [mesh.at(k, end) + 1 for end in (mesh.places[:, k].min(), mesh.places[:, k].max())]
        for k in range(2)
    )
    lines = ["*NODE,NSET=NODES"]
    lines += [f"{i},{x:.12e},{y:.12e},{z:.12e}" for i, (x, y, z) in enumerate(points, 1)]
    lines += ["*NODE", f"{_master(mesh)},0,0,0", "*ELEMENT,TYPE=C3D20R,ELSET=BRICKS"]
    for i, nodes in enumerate(mesh.bricks + 1, 1):
        lines += [_row([i, *nodes[:15]]) + ",", _row(nodes[15:])]
    lines += ["*ELSET,ELSET=SKIN", *map(str, np.flatnonzero(mesh.skin) + 1)]
    lines += ["*NSET,NSET=NEAR", *map(str, near), "*NSET,NSET=SIDES"]
    lines += [*map(str, np.concatenate(sides)), "*TRANSFORM,NSET=NODES,TYPE=C", "0,0,0,0,0,1"]
    lines += ["*BOUNDARY", "NEAR,3,3", "SIDES,2,2", "*EQUATION"]
    lines += [f"2\n{node},3,1,{_master(mesh)},3,-1" for node in far]
    return lines


def _row(numbers: Iterable[int]) -> str:
    return ",".join(map(str, numbers))


def _run(
    deck: list[str], seconds: float = 3600, enough: Callable[[str], bool] | None = None
) -> str:
    """Return what CalculiX prints to its data file, by when it ends or that is `enough`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "job.inp").write_text("\n".join(deck) + "\n")
        environment = os.environ | {"OMP_NUM_THREADS": "1", "GFORTRAN_UNBUFFERED_ALL": "1"}
        with (folder / "log").open("w") as log:
            process = subprocess.Popen(["ccx", "job"], cwd=folder, stdout=log, env=environment)
        data, deadline = folder / "job.dat", time.monotonic() + seconds
        try:
            while process.poll() is None and time.monotonic() < deadline:
                time.sleep(0.1)
                if enough and data.exists() and enough(data.read_text()):
                    break
        finally:
            process.kill()
            process.wait()
        printed = data.read_text()
        if not printed.strip():
            raise RuntimeError(f"CalculiX gave no result:\n{(folder / 'log').read_text()[-800:]}")
        return printed
