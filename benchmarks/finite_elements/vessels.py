"""Buckling and collapse of the vessels that we size for outside pressure, in CalculiX.

``python -m benchmarks.finite_elements.vessels`` writes ``tests/data/finite_elements/vessels.json``.
It needs CalculiX, and about three minutes of one core.
"""

from functools import cache
from math import inf

from benchmarks.finite_elements.barrels import downhill, rounded, write
from benchmarks.finite_elements.sized import optima
from benchmarks.finite_elements.vessel_sector import VesselSector
from shellsweep.kernels.contract.materials import MATERIALS

#: By name: the metal, the heads, the length over the radius of 1 m, and the outside pressure.
VESSELS = {
    "long": ("steel-a516-70", "hemispherical", 20.0, 1e5),
    "short": ("steel-a516-70", "ellipsoidal", 2.0, 1e5),
    "stocky": ("steel-304", "hemispherical", 4.0, 3e6),
    "stocky and long": ("steel-304", "hemispherical", 20.0, 3e6),
}
#: Imperfections of a stocky vessel, over its radius. They have the shape of the elastic buckle.
AMPLITUDES = (0.005, 0.002, 0.001)


def optimum(material, head, length, pressure):
    """One thickness serves the cylinder and the heads."""
    metal = {k: v for k, v in MATERIALS[material]._asdict().items() if isinstance(v, float)}
    inputs = metal | {"radius": 1.0, "length": length, "pressure": -pressure, "safety_factor": 1.0}
    sizing = {"minimize": "mass", "constraints": ["margin >= 0"]}
    sizing["variables"] = {"thickness": {"min": 1e-3, "max": 0.09}}
    study = {"model": "pressure_vessel", "inputs": inputs | {"head": head}, "optimize": sizing}
    return inputs | optima(study)[0] | {"head_depth": 1.0 if head == "hemispherical" else 0.5}


def pressures(design, collapses):
    load = -design["pressure"]

    @cache
    def elastic(lobes):
        sector = VesselSector(design, lobes)
        dead, shape = sector.dead_buckle(load)
        if shape[sector.probes].prod() > 0:  # it buckles in twice as many lobes
            return inf, inf
        # A ring buckles this much sooner when the pressure follows it, and a vessel no sooner.
        return sector.southwell(shape, dead * (1 - 1 / lobes**2)), dead

    # Start from the usual estimate: a sector of too few lobes would buckle in a multiple of them.
    radius, length, t = (design[name] for name in ("radius", "length", "thickness"))
    start = max(round(2.74 * (radius**3 / (length**2 * t)) ** 0.25) - 2, 0)
    classical, more = downhill(lambda more: elastic(2 + more)[0], start)
    found = {"lobes": 2 + more} | rounded({"classical": classical, "dead": elastic(2 + more)[1]})
    if collapses:
        sector = VesselSector(design, 2 + more, layers=3, bricks=(8, 6, 6))
        _, shape = sector.dead_buckle(load)
        carried = {a: sector.collapse(shape, a * design["radius"], load) for a in AMPLITUDES}
        found["collapse"] = rounded(carried)
    return found


def main():
    cases = []
    for name, vessel in VESSELS.items():
        design = optimum(*vessel)
        cases.append({"name": name, "inputs": design} | pressures(design, "stocky" in name))
        print(cases[-1], flush=True)
    write("vessels", cases)


if __name__ == "__main__":
    main()
