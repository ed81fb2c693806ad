"""A sector of a wall with several bricks through it, and the plies that fill them."""

import re

import numpy as np

from shellsweep.verify.finite_elements import calculix
from shellsweep.verify.finite_elements.mesh import Mesh, numbered

#: Poisson's ratio across the fibres, which our models do not ask for.
ACROSS = 0.45


def layered_sector(shell, along, angle, around, thicknesses, wetted=-1):
    """Bricks between the places `along`, `around` of them in `angle`, and one for each thickness.

    Thicknesses are from the inside out. The layer `wetted` is the skin, which takes any pressure.
    """
    faces = np.cumsum([0, *thicknesses]) - sum(thicknesses) / 2
    lines = [np.asarray(along), np.linspace(0, angle * shell.radius, around + 1), faces]
    solid = np.ones([len(line) - 1 for line in lines], bool)
    places, bricks = numbered(lines, solid)
    skin = np.argwhere(solid)[:, 2] == wetted % len(thicknesses)
    return Mesh(shell, places, places[:, 1] / shell.radius, bricks, skin)


def ply_stiffness(design, resin=1.0):
    """In the order 11, 22, 33, 12, 13, 23. Cracks leave the share `resin` of E2 and G12."""
    e1, e2, g = (design[f"{name}_modulus"] for name in ("fibre", "transverse", "shear"))
    compliance = np.diag(1 / np.array([e1, resin * e2, e2, resin * g, g, e2 / (2 + 2 * ACROSS)]))
    compliance[0, 1:3] = compliance[1:3, 0] = -design["poisson_ratio"] / e1
    compliance[1, 2] = compliance[2, 1] = -ACROSS / e2
    return np.linalg.inv(compliance)


def turning(angle):
    """A ply's strains from those along the axis, round it and outward."""
    c, s = np.cos(angle), np.sin(angle)
    turn = np.eye(6)
    turn[np.ix_([0, 1, 3], [0, 1, 3])] = [
        [c * c, s * s, s * c],
        [s * s, c * c, -s * c],
        [-2 * s * c, 2 * s * c, c * c - s * s],
    ]
    turn[4:, 4:] = [[c, s], [-s, c]]
    return turn


def woven(ply, angle):
    """The material of a layer whose fibres lie evenly at `angle` and at its negative."""
    return orthotropic(sum(turning(a).T @ ply @ turning(a) for a in (angle, -angle)) / 2)


def orthotropic(stiffness):
    """The material of a stiffness along the axis, round it and outward."""
    # CalculiX's cylindrical axes are outward, round and along.
    order = [(2, 2), (2, 1), (1, 1), (2, 0), (1, 0), (0, 0), (5, 5), (4, 4), (3, 3)]
    terms = [f"{stiffness[place]:.7e}" for place in order]
    return ["*ELASTIC,TYPE=ORTHO", ",".join(terms[:8]), terms[8]]


def layered_model(mesh, materials):
    """The deck up to its first step, with one material for each brick through the wall."""
    lines = calculix._geometry(mesh, mesh.points())
    lines += ["*ORIENTATION,NAME=WALL,SYSTEM=CYLINDRICAL", "0,0,0,0,0,1"]
    for k, material in enumerate(materials, 1):
        lines += [f"*ELSET,ELSET=L{k}", *map(str, range(k, len(mesh.bricks) + 1, len(materials)))]
        lines += [f"*MATERIAL,NAME=M{k}", *material]
        lines += [f"*SOLID SECTION,ELSET=L{k},MATERIAL=M{k},ORIENTATION=WALL"]
    return lines


def motions(printed):
    """For each increment, its time and the printed nodes' motion outward, round and along."""
    for block in printed.split("displacements (vx,vy,vz)")[1:]:
        rows = re.findall(r"^ +\d+ +(\S+) +(\S+) +(\S+) L$", block, re.M)
        yield float(re.search(r"time +(\S+)", block)[1]), np.array(rows, float)
