"""A piece of a stiffened cylinder as 20-node bricks, one through the thickness of each wall.

A place is (x, y, z): along the axis, round it as an arc of the mid-surface, and outward from that
surface. Stringers stand at whole multiples of their spacing in y, and rings likewise in x.
"""

from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from shellsweep.verify.finite_elements.shell import Shell, Stiffener

#: The nodes of a brick in its own coordinates, in the order of CalculiX and Abaqus.
CORNERS = [(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
_EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4)]
_EDGES += [(i, i + 4) for i in range(4)]
NODES = np.array([*CORNERS, *(np.add(CORNERS[a], CORNERS[b]) // 2 for a, b in _EDGES)])

Span = tuple[float, float]


class Mesh(NamedTuple):
    """Nodes and bricks.

    Attributes:
        places: (x, y, z) of each node.
        angles: Of each node round the axis. Stringers keep their thickness as they stand inward.
        bricks: The 20 nodes of each. Its own third axis points outward.
        skin: Which bricks are in the skin.
    """

    shell: Shell
    places: np.ndarray
    angles: np.ndarray
    bricks: np.ndarray
    skin: np.ndarray

    def points(self, outward: np.ndarray | float = 0.0) -> np.ndarray:
        """Cartesian coordinates, with the axis third, after moving each node `outward`."""
        r = self.shell.radius + self.places[:, 2] + outward
        return np.stack([r * np.sin(self.angles), r * np.cos(self.angles), self.places[:, 0]], 1)

    def at(self, direction: int, value: float) -> np.ndarray:
        """The nodes at one x, y or z."""
        return np.flatnonzero(abs(self.places[:, direction] - value) < 1e-6 * self.shell.thickness)


def sector(shell: Shell, along: Span, around: Span, sizes: tuple[float, float, float]) -> Mesh:
    """Mesh the shell between two values of x and two of y, with bricks of at most these `sizes`."""
    t = shell.thickness
    stringers, rings = _solids(shell.stringers, around, t), _solids(shell.rings, along, t)
    heights = [z for solid in (*stringers, *rings) for z in solid[1]]
    lines = [
        _lines([x for solid in rings for x in solid[0]], along, sizes[0], t),
        _lines([y for solid in stringers for y in solid[0]], around, sizes[1], t),
        _lines(
            [-t / 2, t / 2, *heights],
            (min([-t / 2, *heights]), max([t / 2, *heights])),
            max(sizes[2], t),
            t,
        ),
    ]
    x, y, z = np.meshgrid(*((line[1:] + line[:-1]) / 2 for line in lines), indexing="ij")
    skin = abs(z) < t / 2
    solid = skin.copy()
    for across, solids in ((y, stringers), (x, rings)):
        for (left, right), (low, high) in solids:
            solid |= (left < across) & (across < right) & (low < z) & (z < high)
    places, bricks = numbered(lines, solid)
    return Mesh(shell, places, _angles(shell, places), bricks, skin[solid])


def numbered(lines: list[np.ndarray], solid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nodes' places and the bricks, for the `solid` cells between `lines` in x, y and z."""
    # Nodes lie on a grid twice as fine, which has the middles of the edges too.
    fine = [np.interp(np.arange(2 * len(v) - 1) / 2, np.arange(len(v)), v) for v in lines]
    indices = (2 * np.argwhere(solid) + 1)[:, None] + NODES
    used, bricks = np.unique(indices.reshape(-1, 3), axis=0, return_inverse=True)
    places = np.stack([fine[k][used[:, k]] for k in range(3)], axis=1)
    return places, bricks.reshape(-1, 20)


def _solids(family: Stiffener | None, span: Span, skin: float) -> list[tuple[Span, Span]]:
    """The extent across and in z of each part of each stiffener in or beside the span."""
    if family is None:
        return []
    found = []
    for count in range(floor(span[0] / family.spacing), ceil(span[1] / family.spacing) + 1):
        centre = count * family.spacing
        for part in family.rectangles:
            low, high = sorted(family.side * (skin / 2 + z) for z in (part.bottom, part.top))
            found.append(((centre + part.left, centre + part.right), (low, high)))
    return found


def _lines(faces: list[float], span: Span, size: float, skin: float) -> np.ndarray:
    """The span's ends and the faces within it, with even steps of at most `size` between."""
    close, kept = skin / 100, [span[0]]
    for face in sorted(faces):
        if kept[-1] + close < face < span[1] - close:
            kept.append(face)
    steps = [
        np.linspace(a, b, ceil((b - a) / size - 1e-9), endpoint=False)
        for a, b in pairwise([*kept, span[1]])
    ]
    return np.concatenate([*steps, [span[1]]])


def _angles(shell: Shell, places: np.ndarray) -> np.ndarray:
    _, y, z = places.T
    if shell.stringers is None:
        return y / shell.radius
    half = shell.stringers.spacing / 2
    reach = max(max(-part.left, part.right) for part in shell.stringers.rectangles)
    reach = min(reach, 0.9 * half)
    offset = np.interp(
        (y + half) % (2 * half) - half, [-half, -reach, reach, half], [0, -reach, reach, 0]
    )
    return y / shell.radius + offset * (1 / (shell.radius + z) - 1 / shell.radius)
