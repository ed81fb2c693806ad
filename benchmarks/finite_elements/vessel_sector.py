"""Half a vessel under outside pressure, over half a lobe, in CalculiX.

The heads are half ellipsoids. Each has a small opening at its pole, whose edge carries the
pressure on it.
"""

import numpy as np

from benchmarks.finite_elements.collapse import hardening
from benchmarks.finite_elements.layered import layered_sector, motions
from shellsweep.verify.finite_elements import calculix
from shellsweep.verify.finite_elements.shell import Shell

#: The opening's radius over the vessel's.
OPENING = 0.02
#: Bricks along half the cylinder, along a head, and round half a lobe.
BRICKS = (12, 12, 6)


class VesselSector:
    """A place's x runs from -1 in the middle, through 0 at the junction, to 1 at the opening."""

    def __init__(self, design, lobes, layers=1, bricks=BRICKS):
        names = ("youngs_modulus", "poisson_ratio", "radius", "length", "thickness")
        self.design, shell = design, Shell(*(design[name] for name in names))
        radius, depth = shell.radius, design["head_depth"]
        along = [*np.linspace(-1, 0, bricks[0], endpoint=False), *np.linspace(0, 1, bricks[1] + 1)]
        walls = [shell.thickness / layers] * layers
        self.mesh = layered_sector(shell, along, np.pi / lobes, bricks[2], walls)

        # Bricks shorten towards the junction, where the wall bends.
        x, y, z = self.mesh.places.T
        bending = np.sqrt(radius * shell.thickness)
        turn = _graded(np.maximum(x, 0), bricks[1], bending / depth) * np.arccos(OPENING)
        below = _graded(np.maximum(-x, 0), bricks[0], bending / shell.length) * shell.length / 2
        normal = np.arctan2(radius * np.sin(turn), depth * np.cos(turn))
        self.r = radius * np.cos(turn) + z * np.cos(normal)
        self.height = depth * np.sin(turn) - below + z * np.sin(normal)
        self.opening_area = np.pi * self.r[(x == x.max()) & (z == z.max())][0] ** 2
        #: A lobe's crest and its trough, in the middle of the cylinder.
        self.probes = np.flatnonzero((x == -1) & (z == z.max()) & ((y == 0) | (y == y.max())))

    def model(self, outward=0.0, curve=()):
        r, angles = self.r + outward, self.mesh.angles
        points = np.stack([r * np.sin(angles), r * np.cos(angles), self.height], axis=1)
        return calculix._model(self.mesh, points, curve)

    def dead_buckle(self, below):
        """The lowest eigenvalue of a dead pressure, and its radial shape with a peak of 1."""
        found = calculix.buckling_factors(
            self.mesh, below * self.opening_area, -below, 2, self.model()
        )
        factor, shape = min(found, key=lambda mode: mode[0])
        return below * factor, shape / abs(shape).max()

    def southwell(self, shape, near):
        """The eigenvalue of a following pressure, from two states of an all but perfect vessel."""
        model = self.model(0.002 * self.design["thickness"] * shape)
        steps = [(0.8 * near, "0.5,1,0.1,0.5"), (0.9 * near, "1,1,0.1,1")]
        path = self._path(model, steps)
        pressures, lobes = path[[abs(path[:, 0] - 0.8 * near).argmin(), -1]].T
        return float(np.diff(lobes)[0] / np.diff(lobes / pressures)[0])

    def collapse(self, shape, amplitude, expected):
        """The last pressure in equilibrium with the lobes still growing, to 0.3 % of `expected`."""
        model = self.model(amplitude * shape, hardening(self.design))
        steps = [(0.6 * expected, "0.34,1,0.05,0.34"), (1.6 * expected, "0.05,1,0.003,0.05")]
        pressures, lobes = self._path(model, steps, tight=False).T
        growing = np.logical_and.accumulate(np.diff(lobes / lobes[0], prepend=0) > 0)
        return float(pressures[growing][-1])

    def _path(self, model, steps, tight=True):
        """Rows of the pressure and of how far a lobe has grown, from its crest to its trough."""
        mesh, lines = self.mesh, [*model, "*NSET,NSET=PROBES", *map(str, self.probes + 1)]
        for pressure, increments in steps:
            end_load = pressure * self.opening_area * calculix._share(mesh)
            lines += ["*STEP,NLGEOM,INC=60", "*STATIC", increments]
            if tight:
                lines += ["*CONTROLS,PARAMETERS=FIELD", "1e-5,1e-4"]
            lines += ["*CLOAD", f"{calculix._master(mesh)},3,{-end_load:.9e}"]
            lines += ["*DLOAD", f"SKIN,P2,{pressure:.9e}"]
            lines += ["*NODE PRINT,NSET=PROBES", "U", "*END STEP"]
        ends = [0, *(pressure for pressure, _ in steps)]
        states = motions(calculix._run(lines, 240))
        return np.array(
            [(np.interp(t, range(len(ends)), ends), u[0, 0] - u[1, 0]) for t, u in states]
        )


def _graded(share, count, first):
    """Stretch 0 to 1 so that the first of `count` even steps is about `first` long, if shorter."""
    slope = min(count * first / 2, 1.0)
    return slope * share + (1 - slope) * share**3
