"""How yield and elastic buckling combine. Each ratio is an applied load over a limiting one."""

from shellsweep.kernels import Scalar
from shellsweep.kernels.allowables import knockdowns, plasticity
from shellsweep.kernels.common.numerics import larger, root


def inelastic(metal: plasticity.Metal, buckling: Scalar, yielding: Scalar) -> Scalar:
    """The one usage of a mode that is elastic or not; see `plasticity.usage`."""
    return larger(buckling, *plasticity.usage(metal, buckling, yielding))


def collapse(buckling: Scalar, yielding: Scalar) -> Scalar:
    """The usage of plating between frames that collapses at ``p_y (1 - p_y / (2 p_m))``.

    That is half the elastic load ``p_m`` once ``p_m`` is below ``p_y``: `inelastic` after the
    knock-down, for a metal with no hardening exponent.
    """
    return inelastic(plasticity.NO_CURVE, buckling / knockdowns.BETWEEN_FRAMES, yielding)


def perry(direct: Scalar, bending: Scalar, buckling: Scalar) -> Scalar:
    """The usage when a stress ``direct + bending / (1 - buckling)`` may reach 1."""
    half = (direct + bending + buckling) / 2
    return half + root(half**2 - direct * buckling)
