"""The inputs that describe a ply and a stack of plies."""

import numpy as np

from shellsweep.errors import InputError
from shellsweep.kernels import Check, Choice, Design, ListOf, Real, Record, invalid
from shellsweep.kernels.contract.inputs import Input, Notation
from shellsweep.kernels.walls.failure import Strength
from shellsweep.kernels.walls.lamination import Layer, Ply
from shellsweep.kernels.walls.notation import MAX_PLIES, read_layup


def _stress(doc: str, low: float, high: float) -> Real:
    return Real("Pa", doc, above=0, typical=(low, high))


PLY: dict[str, Input] = {
    "fibre_modulus": _stress("E1 of a cured ply, along its fibres", 35e9, 300e9),
    "transverse_modulus": _stress("E2, across the fibres", 5e9, 15e9),
    "shear_modulus": _stress("G12, in the ply's plane", 2e9, 8e9),
    "poisson_ratio": Real("", "The major ratio, nu12", at_least=0, below=1, typical=(0.2, 0.4)),
    "density": Real("kg/m^3", "Mass density of a cured ply", above=0, typical=(1300, 2100)),
    "fibre_strength": _stress("Xt of a cured ply: tension along its fibres", 8e8, 3e9),
    "fibre_compressive_strength": _stress("Xc, as a positive number", 2e8, 1.6e9),
    "transverse_strength": _stress("Yt: tension across the fibres", 2e7, 8e7),
    "transverse_compressive_strength": _stress("Yc, as a positive number", 5e7, 2.5e8),
    "shear_strength": _stress("S, in the ply's plane", 3e7, 1e8),
    "criterion": Choice(("tsai_wu", "max_stress"), "The criterion for first-ply failure"),
}
_ANGLE = Real("rad", "From the axis towards the hoop direction", typical=(-np.pi / 2, np.pi / 2))
_LAYER: dict[str, Input] = {
    "angle": _ANGLE,
    "thickness": Real("m", "Of the whole layer", above=0, typical=(1e-4, 2e-3)),
    "form": Choice(
        ("single", "pair", "woven"),
        "One angle; half at the angle, then half at its negative; or the two mixed evenly",
    ),
}
STACK: dict[str, Input] = {
    "layers": ListOf(Record(_LAYER), "From the inside out; or give layup", at_least=0),
    "layup": ListOf(
        _ANGLE,
        "Equal plies from the inside out, as in [0/±45/90]s",
        at_least=0,
        at_most=MAX_PLIES,
        notation=Notation((), "A lay-up", read=read_layup, in_place_of="layers"),
    ),
    "ply_thickness": Real(
        "m", "Of each ply of the layup", default=None, above=0, typical=(1e-4, 3e-4)
    ),
    "symmetric": Choice((False, True), "Follow the layers with their mirror image"),
}
#: Round figures for a standard-modulus carbon and epoxy ply, for examples.
CARBON_EPOXY = {
    "fibre_modulus": 140e9,
    "transverse_modulus": 10e9,
    "shear_modulus": 5e9,
    "poisson_ratio": 0.3,
    "density": 1600.0,
    "fibre_strength": 2000e6,
    "fibre_compressive_strength": 1200e6,
    "transverse_strength": 50e6,
    "transverse_compressive_strength": 200e6,
    "shear_strength": 70e6,
}


def read_ply(d: Design) -> tuple[Ply, Strength, Check]:
    """Return the ply's stiffness and strength, and the check that it is possible."""
    ply = Ply(d.fibre_modulus, d.transverse_modulus, d.poisson_ratio, d.shear_modulus)
    strength = Strength(
        d.fibre_strength,
        d.fibre_compressive_strength,
        d.transverse_strength,
        d.transverse_compressive_strength,
        d.shear_strength,
    )
    unstable = d.poisson_ratio**2 * d.transverse_modulus >= d.fibre_modulus
    return ply, strength, invalid(unstable, "poisson_ratio must be below sqrt(E1 / E2)")


def read_layers(d: Design) -> list[Layer]:
    """Return the layers as listed, with each pair as two."""
    layup, thickness = getattr(d, "layup", ()), getattr(d, "ply_thickness", None)
    if bool(layup) == bool(d.layers):
        raise InputError(f"layers: give them or a layup{', but not both' if layup else ''}")
    if bool(layup) == (thickness is None):
        cause = "missing; a layup needs it" if layup else "is for a layup; each layer has its own"
        raise InputError(f"ply_thickness: {cause}")
    layers = [Layer.at(angle, thickness) for angle in layup]
    for given in d.layers:
        if given.form == "pair":
            half = Layer.at(given.angle, given.thickness / 2)
            layers += [half, half.opposite]
        else:
            layers.append(Layer.at(given.angle, given.thickness, given.form == "woven"))
    return layers
