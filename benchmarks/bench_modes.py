"""Buckling of a shell of revolution: against SciPy's `eigsh`, and against CalculiX.

The vessel is torispherical, under outside pressure, with R/t from 100 to 500 and 18 elements. Its
middle is a plane of symmetry, so each harmonic has two families of modes. The state is linear.
Ours goes from dimensions to the factor through `shellsweep.evaluate`, for 256 seeded designs.

The baseline is given our own matrices, assembled and on their free unknowns, for the first 8. It
runs `eigsh` once for each harmonic and family that our proof covers, to our tolerance, on a sparse
factorisation of K. Only those calls are timed. Both take one design at a time.

CalculiX, if it is installed, solves the cone on a cylinder of the validation page. It is told the
critical harmonic and gets half a wave, in the coarsest of its meshes that is within 0.5 % of the
finest. It would need a run for every other harmonic to know that this one is the lowest.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import jax
import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh, splu

import shellsweep
from benchmarks.assembled import assembled
from benchmarks.finite_elements.joined import junction_sector
from benchmarks.timing import Figure, best, once
from shellsweep.kernels.revolution import heads
from shellsweep.kernels.revolution.harmonic import eigen, waves
from shellsweep.kernels.revolution.harmonic.modes import Options
from shellsweep.kernels.revolution.harmonic.pencil import Pencil
from shellsweep.kernels.revolution.harmonic.prebuckling import Prebuckling
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.meridian import line
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Joint, Material, Segment, Structure
from shellsweep.verify.calculix_shells import STEEL, junction

_DESIGNS, _CHECKED, _PRESSURE = 256, 8, -1e5
_FACTOR = "buckling_factor"


def _designs() -> dict:
    rng = np.random.default_rng(0)
    return {
        "thickness": 10 ** rng.uniform(-2.7, -2, _DESIGNS),
        "length": rng.uniform(2, 6, _DESIGNS),
        "crown_radius": rng.uniform(1.6, 2, _DESIGNS),
        "knuckle_radius": rng.uniform(0.12, 0.4, _DESIGNS),
    }


def _vessel(design: dict, prebuckling: str = "linear") -> np.ndarray:
    fixed = {"head": "torispherical", "radius": 1.0, "pressure": _PRESSURE, **STEEL}
    found = shellsweep.evaluate(
        "pressure_vessel", [_FACTOR], prebuckling=prebuckling, **fixed, **design
    )
    return found[_FACTOR]


@jax.jit
def _harmonic(n, family, factor, thickness, length, crown, knuckle) -> tuple:
    meridians = [line(1.0, -length / 2, 1.0, 0.0), *heads.torispherical(1.0, crown, knuckle)]
    metal = Material(*STEEL.values())
    segments = [Segment(m, metal, thickness, pressure=_PRESSURE) for m in meridians]
    structure = Structure(Joint("symmetry"), segments)
    mesh = Mesh.of(structure, 6)
    shell = Shell.of(structure, mesh)
    _, rate = Prebuckling(structure, mesh, shell, (), 0).linear_states()
    problem = Options(6).problem(structure, shell)._replace(rate=rate)
    return Pencil(problem).at(n, family), shell.tree, waves.highest_harmonic(problem, factor)


def _matrices(*row: float) -> list:
    """Every K and G that the proof of a design's factor covers."""
    harmonics = range(int(_harmonic(0, 0, *row)[2]) + 1)
    return [assembled(*_harmonic(n, family, *row)[:2]) for n in harmonics for family in range(2)]


def _eigsh(pencils: list) -> float:
    def usage(stiffness, load) -> float:
        inverse = LinearOperator(stiffness.shape, splu(stiffness, "NATURAL").solve, dtype=float)
        options = {"which": "LA", "tol": eigen.TOLERANCE, "return_eigenvectors": False}
        return eigsh(load, 1, stiffness, Minv=inverse, **options)[0]

    return 1 / max(usage(*pencil) for pencil in pencils)


def _cold(prebuckling: str) -> float:
    """The seconds of tracing and compiling, in a new process with an empty cache."""
    code = (
        "from benchmarks.bench_modes import _designs, _vessel\n"
        "from shellsweep.sweeps.engine.program import _loaded\n"
        f"_vessel(_designs(), {prebuckling!r})\n"
        "print(sum(program.seconds for program in _loaded.values()))"
    )
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"SHELLSWEEP_CACHE": cache}
        return float(subprocess.check_output([sys.executable, "-c", code], env=environment))


def _bays(count: int) -> float:
    """The seconds for each design of a cylinder of like bays between rings."""
    ring = {"width": 0.03, "thickness": 0.06}
    bay = {"kind": "cylinder", "radius": 1.0, "length": 0.5, "thickness": 0.005}
    segments = [bay | {"end": {"ring": ring, "buckling_support": "radial"}}] * count
    inputs = {**STEEL, "start": {"support": "pinned"}, "segments": segments}

    def work() -> dict:
        pressure = np.linspace(-1e5, -2e5, 32)
        return shellsweep.evaluate("shell_of_revolution", [_FACTOR], pressure=pressure, **inputs)

    work()
    return best(work, 3) / 32


def _against_calculix() -> Figure:
    inputs = junction()
    force = inputs["segments"][-1]["end"]["axial_force"]

    def ours() -> dict:
        moduli = np.full(32, inputs["youngs_modulus"])
        own = inputs | {"youngs_modulus": moduli, "elements": 6}
        return shellsweep.evaluate("shell_of_revolution", [_FACTOR, "buckling_mode_n"], **own)

    factor, n = (ours()[name][0] for name in (_FACTOR, "buckling_mode_n"))
    runs = [
        once(lambda fine=fine: 8 * junction_sector(inputs, n, fine).buckle(force=8 * force)[0])
        for fine in (0.5, 0.75, 1.0, 1.5, 2.0)
    ]
    seconds, found = next(run for run in runs if abs(run[1] / runs[-1][1] - 1) < 0.005)
    each, errors = best(ours, 3) / 32, [100 * (x / runs[-1][1] - 1) for x in (factor, found)]
    measured = f"{seconds / each:.0f} times: {each * 1e3:.1f} ms ({errors[0]:+.1f} %) against "
    return Figure(
        "A junction, against CalculiX", measured + f"{seconds:.2f} s ({errors[1]:+.1f} %)"
    )


def run() -> Iterator[Figure]:
    cold = _cold("linear")
    measured = f"{cold:.1f} s; with a nonlinear state {_cold('nonlinear'):.1f} s"
    yield Figure("Compiling the buckling of a vessel", measured, "15 s", cold < 15)

    designs = _designs()
    factors = _vessel(designs)
    with jax.enable_x64():
        rows = zip(factors[:_CHECKED], *designs.values(), strict=False)
        pencils = [_matrices(*row) for row in rows]
    error = np.abs(np.array(list(map(_eigsh, pencils))) / factors[:_CHECKED] - 1).max()
    theirs = best(lambda: list(map(_eigsh, pencils)), 3) / _CHECKED
    ours = best(lambda: _vessel(designs), 3) / _DESIGNS
    solves = sum(map(len, pencils)) / _CHECKED
    measured = (
        f"{theirs / ours:.1f} times `eigsh`: {ours * 1e3:.1f} ms against {theirs * 1e3:.0f} ms for "
        f"{solves:.0f} calls; they agree to {error:.0e}"
    )
    yield Figure(
        "Lowest factor over all harmonics", measured, "10 times", bool(theirs >= 10 * ours)
    )

    for prebuckling in ("linear", "nonlinear"):

        def total(design: dict, prebuckling: str = prebuckling) -> jax.Array:
            return _vessel(design, prebuckling).sum()

        with jax.enable_x64():
            few = {name: values[:16] for name, values in designs.items()}
            compiled = [jax.jit(f).lower(few).compile() for f in (total, jax.grad(total))]
            value, slope = (best(lambda f=f, few=few: f(few), 3) / 16 for f in compiled)
        measured = f"{slope / value:.2f} evaluations of {value * 1e3:.1f} ms"
        work = f"Its gradient in four dimensions, {prebuckling}"
        yield Figure(work, measured, "3", bool(slope <= 3 * value))

    few, many = _bays(3), _bays(24)
    measured = f"{many / few:.1f} times as long: {many * 1e3:.0f} ms for 24"
    yield Figure("8 times the segments", measured, "linear, within 25 %", bool(many <= 10 * few))
    if shutil.which("ccx"):
        yield _against_calculix()
