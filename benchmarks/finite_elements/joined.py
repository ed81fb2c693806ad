"""The cases of `shellsweep.verify.calculix_shells`, and some optima, in CalculiX.

``python -m benchmarks.finite_elements.joined [NAME ...]`` prints each value on two meshes, of
which the second has half as many bricks again each way. It takes about 15 minutes of one core.
"""

import sys
from itertools import pairwise

import numpy as np

from benchmarks.finite_elements.barrels import downhill
from benchmarks.finite_elements.sized import optima
from benchmarks.finite_elements.swept import Sector, curved, straight
from shellsweep.verify.calculix_shells import (
    BAY,
    BLADE,
    CAP,
    HEAD,
    SKIN,
    STEEL,
    TANK,
    WIND,
    junction,
)

CLAMPED = (1, 2, 3)


def lowest(function, lobes):
    """The least over the number of lobes, and that number, from a guess."""
    value, n = downhill(lambda more: function(2 + more), lobes - 2)
    return round(value, 5), 2 + n


def junction_sector(inputs, lobes, fine):
    cylinder, cone = inputs["segments"]
    foot, corner = (cylinder["radius"], 0.0), (cylinder["radius"], cylinder["length"])
    top = (cone["end_radius"], cylinder["length"] + cone["height"])
    pieces = [
        straight(foot, corner, cylinder["thickness"], int(32 * fine), 0.8),
        straight(corner, top, cone["thickness"], int(24 * fine), 0.8),
    ]
    return Sector(STEEL, pieces, np.pi / lobes, int(4 * fine), (CLAMPED, (1, 2)), tied=True)


def junction_factors(inputs, fine, near, lobes):
    """The linear factor, and that after a nonlinear preload which closes in on it from `near`."""
    force = inputs["segments"][-1]["end"]["axial_force"]

    def linear(n):
        return near * junction_sector(inputs, n, fine).buckle(force=near * force)[0]

    def nonlinear(n):
        return junction_sector(inputs, n, fine).nonlinear_buckle(near, force=force)

    return {"linear": lowest(linear, lobes[0]), "nonlinear": lowest(nonlinear, lobes[1])}


def cone_on_cylinder(fine):
    return junction_factors(junction(), fine, 3.9, (12, 12))


def ringed(fine):
    def sector(lobes):
        edges = np.sort(
            [0, 5 * BAY, *(BAY * k + s * SKIN / 2 for k in range(1, 5) for s in (-1, 1))]
        )
        pieces = [
            straight((1, low), (1, high), SKIN, *((1, 0, BLADE) if k % 2 else (int(8 * fine), 0.7)))
            for k, (low, high) in enumerate(pairwise(edges))
        ]
        return Sector(STEEL, pieces, np.pi / lobes, int(4 * fine), (CLAMPED, CLAMPED))

    def following(lobes):
        own = sector(lobes)
        dead, mode = own.buckle(1e6)
        return own.southwell(1e6, mode, 1e-3 * SKIN, 0.95 * dead)

    frequency = lowest(lambda lobes: sector(lobes).frequency(), 6)
    return {"frequency": frequency, "pressure": lowest(following, 9)}


def head(fine):
    """It has an opening of 1 % of its radius, whose edge cannot turn."""
    skirt, knuckle, crown = HEAD["segments"]
    t, height, small, large = (
        skirt["thickness"],
        skirt["length"],
        knuckle["radius"],
        crown["radius"],
    )
    angle = np.arcsin((1 - small) / (large - small))
    centre = (0, height - (large - small) * np.cos(angle))
    pieces = [
        straight((1, 0), (1, height), t, int(6 * fine)),
        curved((1 - small, height), small, (np.pi / 2, angle), t, int(8 * fine)),
        curved(centre, large, (angle, 0.01 / large), t, int(24 * fine)),
    ]

    def factor(lobes):
        sector = Sector(STEEL, pieces, np.pi / lobes, int(4 * fine), (CLAMPED, (1, 2)))
        return sector.nonlinear_buckle(4.7, pressures=-HEAD["pressure"])

    return lowest(factor, 11)


def cap(fine):
    """It has a like opening. A narrow wedge lets it snap through only evenly."""
    (dome,) = CAP["segments"]
    edge = float(dome["start_angle"].removesuffix(" rad"))
    pieces = [
        curved((0, 0), dome["radius"], (edge, edge / 1000), dome["thickness"], int(24 * fine))
    ]
    return Sector(STEEL, pieces, 0.05, 1, (CLAMPED, (1, 2))).limit(-CAP["pressure"], 5.5)


def tank(fine):
    (wall,) = TANK["segments"]
    radius, t = wall["radius"], wall["thickness"]
    pieces = [straight((radius, 0), (radius, wall["length"]), t, int(24 * fine), 0.95)]
    sector = Sector(STEEL, pieces, np.pi, int(48 * fine), (CLAMPED, ()))
    n = np.arange(len(WIND["coefficients"]))
    # A brick's pressure is even, so each wave is raised by what those steps would lose.
    waves = np.cos(np.outer(sector.middles, n)) / np.sinc(n / (2 * int(48 * fine)))
    pressures = WIND["pressure"] * waves @ WIND["coefficients"]
    moved, forces = sector.static(pressures)
    top = moved[sector.last & (sector.angles == 0) & (sector.layer == 0.5)][0]

    # The reactions' Fourier series, at angle 0.
    base = sector.first
    series = np.cos(np.outer(sector.angles[base], n)) @ np.where(n == 0, 1, 2) / (np.pi * radius)
    upward = forces[base, 2] * series
    return {
        "end_radial_displacement": top[0],
        "end_axial_displacement": top[2],
        "start_axial_force": upward.sum(),
        "start_moment": upward @ (sector.r[base] - radius),
        "buckling_factor": 4 * sector.buckle(4 * pressures)[0],
    }


def sized_junction(fine):
    """The lightest junction with a nonlinear factor of 3."""
    sizes = {f"segments.{k}.thickness": {"min": 1e-3, "max": 0.02} for k in range(2)}
    goal = {"minimize": "mass", "constraints": ["buckling_factor >= 3"], "variables": sizes}
    inputs = junction() | {"prebuckling": "nonlinear"}
    study = {
        "model": "shell_of_revolution",
        "outputs": ["mass"],
        "inputs": inputs,
        "optimize": goal,
    }
    (best,) = optima(study)
    return best | junction_factors(junction(*best.values()), fine, 3.0, (12, 12))


def flagged_optima(fine):
    """The lightest open tank and reducer that the buckling flag allows under 1 MN."""

    def lightest(model, inputs, name):
        goal = {"minimize": "mass", "constraints": ["margin >= 0"]}
        goal["variables"] = {name: {"min": 1e-3, "max": 0.05}}
        inputs = STEEL | inputs | {"axial_load": 1e6}
        return optima({"model": model, "inputs": inputs, "optimize": goal})[0][name]

    def factor(pieces, lobes, top, tied):
        def one(n):
            return Sector(STEEL, pieces, np.pi / n, int(4 * fine), (CLAMPED, top), tied).buckle(
                force=-1e6
            )[0]

        return lowest(one, lobes)

    tank = {"radius": 1.0, "course_heights": [4.0], "course_thicknesses": [0.004]}
    wall = lightest("storage_tank", tank, "course_thicknesses.0")
    open_top = factor([straight((1, 0), (1, 4), wall, int(32 * fine), 0.8)], 6, (), False)

    reducer = {"large_radius": 1.0, "small_radius": 0.9, "length": 1.1, "pipe_length": 6.0}
    t = lightest("cone_reducer", reducer, "thickness")
    corners = [(1, -6), (1, 0), (0.9, 1.1), (0.9, 7.1)]
    pieces = [straight(*ends, t, int(24 * fine), 0.9) for ends in pairwise(corners)]
    return {"tank": (wall, open_top), "reducer": (t, factor(pieces, 4, (1, 2), True))}


def main():
    every = [cone_on_cylinder, ringed, head, cap, tank, sized_junction, flagged_optima]
    for case in every:
        for fine in (1.0, 1.5) if case.__name__ in (sys.argv[1:] or [case.__name__]) else ():
            print(case.__name__, fine, case(fine), flush=True)


if __name__ == "__main__":
    main()
