"""A sector of any shell of revolution in 20-node bricks, one through the wall, for CalculiX.

The wall runs upward from its start. Both cut faces are planes of symmetry.
"""

import re
from typing import NamedTuple

import numpy as np

from benchmarks.finite_elements.layered import motions
from shellsweep.verify.finite_elements import calculix
from shellsweep.verify.finite_elements.mesh import numbered


class Piece(NamedTuple):
    """The mid-surface at the corners and the middles of its bricks, as rows of (r, z).

    A `rib` is the depth of a ring that stands outside the piece, and is as wide as it is long.
    """

    points: np.ndarray
    thickness: float
    rib: float = 0.0


def shares(bricks, grading=0.0):
    """From 0 to 1, at corners and middles; `grading` near 1 shortens the bricks at both ends."""
    even = np.linspace(0, 1, bricks + 1)
    corners = even - grading * np.sin(2 * np.pi * even) / (2 * np.pi)
    return np.interp(np.arange(2 * bricks + 1) / 2, np.arange(bricks + 1), corners)[:, None]


def straight(start, end, thickness, bricks, grading=0.0, rib=0.0):
    return Piece(start + shares(bricks, grading) * np.subtract(end, start), thickness, rib)


def curved(centre, radius, angles, thickness, bricks, grading=0.0):
    """An arc between two angles from the upward axis."""
    turn = angles[0] + shares(bricks, grading) * (angles[1] - angles[0])
    return Piece(centre + radius * np.hstack([np.sin(turn), np.cos(turn)]), thickness)


class Sector:
    """`ends` holds, for the start and the end, the directions held: 1 outward, 2 round, 3 up.

    An end that is not held upward takes the end force, and stays plane if it is `tied`.
    """

    def __init__(self, metal, pieces, angle, around, ends, tied=False):
        self.metal, self.angle, self.ends, self.tied = metal, angle, ends, tied
        middle, across = _stations(pieces)
        ribs = np.concatenate([[p.rib] * (len(p.points) // 2) for p in pieces])
        lines = [np.arange(len(ribs) + 1.0), np.linspace(0, angle, around + 1), np.arange(4.0)]
        solid = np.ones((len(ribs), around, 3), bool)
        solid[ribs == 0, :, 1:] = False
        places, self.bricks = numbered(lines, solid)
        self.skin = np.argwhere(solid)[:, 2] == 0
        self.station, self.angles, self.layer = (2 * places[:, 0]).astype(int), *places.T[1:]
        section = (
            middle[self.station] + across[self.station] * (np.minimum(self.layer, 1) - 0.5)[:, None]
        )
        self.r = section[:, 0] + ribs.max() * np.maximum(self.layer - 1, 0) / 2
        self.z = section[:, 1]
        self.first, self.last = (self.station == end for end in (0, self.station.max()))

    def buckle(self, pressures=0.0, force=0.0, before=0.0):
        """The lowest factor on dead loads, and its mode, after a nonlinear share `before`."""
        lines = self._model()
        if before:
            lines += ["*STEP,NLGEOM,INC=60", "*STATIC", "0.25,1,0.01,0.25"]
            lines += [*self._loads(before * pressures, before * force), "*END STEP"]
        lines += ["*STEP,PERTURBATION" if before else "*STEP", "*BUCKLE", "3,1e-5"]
        share = (1 - before) / 2  # it finds the eigenvalues nearest to 1
        lines += [*self._loads(share * pressures, share * force), *_PRINT]
        printed = calculix._run(lines)
        factors = [float(x) for x in re.findall(r"^ +\d+ +(\S+E\S+)$", printed, re.M)]
        modes = [moved for _, moved in motions(printed)][-len(factors) :]
        factor, mode = min(
            (x for x in zip(factors, modes, strict=True) if x[0] > 0), key=lambda x: x[0]
        )
        return before + share * factor, mode / abs(mode).max()

    def nonlinear_buckle(self, near, pressures=0.0, force=0.0):
        """The preload at which no further load is left, by secants from under a guess."""

        def left(load):
            return load * (
                self.buckle(load * pressures / 0.98, load * force / 0.98, 0.98)[0] / 0.98 - 1
            )

        states = [(load, left(load)) for load in (0.85 * near, 0.93 * near)]
        for _ in range(2):
            (low, more), (high, less) = states[-2:]
            factor = high + less * (high - low) / (more - less)
            load = high + 0.75 * (factor - high)
            states.append((load, left(load)))
        (low, more), (high, less) = states[-2:]
        return high + less * (high - low) / (more - less)

    def southwell(self, pressure, mode, size, near):
        """The factor on a following pressure, from two states of an all but perfect shell."""
        lines, steps = self._model(size * mode), (0.9 * near, 0.95 * near)
        for factor, increment in zip(steps, (0.34, 1), strict=True):
            lines += ["*STEP,NLGEOM,INC=60", "*STATIC", f"{increment},1,0.05,{increment}"]
            lines += ["*CONTROLS,PARAMETERS=FIELD", "1e-5,1e-4", *self._loads(factor * pressure)]
            lines += _PRINT
        states = {round(time, 6): moved for time, moved in motions(calculix._run(lines))}
        grown = np.array([np.sum(states[time] * mode) for time in (1, 2)])
        return float(np.diff(grown)[0] / np.diff(grown / steps)[0])

    def limit(self, pressure, near):
        """The last factor on a following pressure at which the perfect shell is in balance."""
        lines = self._model()
        for factor, increments in ((0.8, "0.25,1,0.05,0.25"), (1.2, "0.05,1,0.002,0.05")):
            lines += ["*STEP,NLGEOM,INC=100", "*STATIC", increments]
            lines += [*self._loads(factor * near * pressure), *_PRINT]
        times, peaks = np.transpose(
            [(t, abs(u).max()) for t, u in motions(calculix._run(lines, 200))]
        )
        smooth = np.logical_and.accumulate((times <= 1) | (peaks < 1.5 * np.roll(peaks, 1)))
        return near * float(np.interp(times[smooth][-1], [0, 1, 2], [0, 0.8, 1.2]))

    def frequency(self):
        """The lowest, in Hz."""
        printed = calculix._run([*self._model(), "*STEP", "*FREQUENCY", "2", "*END STEP"])
        return float(re.search(r"^ +1 +\S+ +\S+ +(\S+) +\S+$", printed, re.M)[1])

    def static(self, pressures):
        """The displacement of each node and the force on it, outward, round and up."""
        lines = [*self._model(), "*STEP", "*STATIC", *self._loads(pressures)]
        printed = calculix._run([*lines, "*NODE PRINT,NSET=NODES", "U,RF", "*END STEP"])
        rows = np.array(re.findall(r"^ +\d+ +(\S+) +(\S+) +(\S+) L$", printed, re.M), float)
        return np.split(rows, 2)

    @property
    def middles(self):
        """The angle of each brick."""
        return self.angles[self.bricks].mean(axis=1)

    def _loads(self, pressures, force=0.0):
        """An inward pressure on the outside of each brick of the wall, and the upward end force."""
        lines = []
        if np.any(pressures):
            each = np.broadcast_to(pressures, self.skin.shape)
            # A rib's bricks are loaded at their foot, on the wall that they cover.
            lines += ["*DLOAD", *(f"{i + 1},P2,{each[i]:.9e}" for i in np.flatnonzero(self.skin))]
        if force and not self.tied:  # as a pressure on the end of the wall
            inner, outer = self.r[self.last].min(), self.r[self.last].max()
            stress, ending = (
                force / (np.pi * (inner**2 - outer**2)),
                self.last[self.bricks].any(axis=1),
            )
            lines += ["*DLOAD", *(f"{i + 1},P4,{stress:.9e}" for i in np.flatnonzero(ending))]
        elif force:
            lines += ["*CLOAD", f"{len(self.r) + 1},3,{force * self.angle / (2 * np.pi):.9e}"]
        return lines

    def _model(self, moved=None):
        outward, round_, upward = np.zeros((3, len(self.r))) if moved is None else moved.T
        r, angles = self.r + outward, self.angles - round_ / self.r
        points = np.stack([r * np.sin(angles), r * np.cos(angles), self.z + upward], axis=1)
        master = len(points) + 1
        lines = ["*NODE,NSET=NODES"]
        lines += [f"{i},{x:.12e},{y:.12e},{z:.12e}" for i, (x, y, z) in enumerate(points, 1)]
        lines += ["*NODE", f"{master},0,0,0", "*ELEMENT,TYPE=C3D20R,ELSET=BRICKS"]
        for i, nodes in enumerate(self.bricks + 1, 1):
            lines += [calculix._row([i, *nodes[:15]]) + ",", calculix._row(nodes[15:])]
        lines += ["*TRANSFORM,NSET=NODES,TYPE=C", "0,0,0,0,0,1", "*BOUNDARY"]
        held = {(node, 2) for node in np.flatnonzero(np.isin(self.angles, (0, self.angle)))}
        for end, ways in zip((self.first, self.last), self.ends, strict=True):
            held |= {(node, way) for node in np.flatnonzero(end) for way in ways}
        lines += [f"{node + 1},{way},{way}" for node, way in sorted(held)]
        if self.tied:
            lines += [
                "*EQUATION",
                *(f"2\n{i + 1},3,1,{master},3,-1" for i in np.flatnonzero(self.last)),
            ]
        modulus, nu, density = (
            self.metal[k] for k in ("youngs_modulus", "poisson_ratio", "density")
        )
        lines += [
            "*MATERIAL,NAME=METAL",
            "*ELASTIC",
            f"{modulus:.9e},{nu}",
            "*DENSITY",
            f"{density}",
        ]
        return [*lines, "*SOLID SECTION,ELSET=BRICKS,MATERIAL=METAL"]


_PRINT = ["*NODE PRINT,NSET=NODES", "U", "*END STEP"]


def _stations(pieces):
    """The mid-surface, and the vector from its inside to its outside. Junctions are mitred."""
    middles, normals = [], []
    for piece in pieces:
        length = np.concatenate(
            [[0], np.cumsum(np.linalg.norm(np.diff(piece.points, axis=0), axis=1))]
        )
        dr, dz = np.gradient(piece.points, length, axis=0, edge_order=2).T
        normal = piece.thickness * np.stack([dz, -dr], axis=1) / np.hypot(dr, dz)[:, None]
        if normals:
            both = np.array([normals[-1][-1], normal[0]])
            unit = both / np.linalg.norm(both, axis=1, keepdims=True)
            mitre = unit.sum(axis=0) / (1 + unit[0] @ unit[1])
            normals[-1][-1] = mitre * np.linalg.norm(both, axis=1).mean()
        start = 1 if normals else 0
        middles.append(piece.points[start:])
        normals.append(normal[start:])
    return np.concatenate(middles), np.concatenate(normals)
