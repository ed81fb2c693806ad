"""Buckling of a plain steel cylinder by DNV-RP-C202, at second hand.

The clauses are 3.1, 3.2, 3.4 and 3.8; see ``docs/design-rules.md``.
"""

from typing import Any

import jax
import jax.numpy as jnp

from shellsweep.kernels.allowables.codes import STEP_WIDTH, Cylinder, Stresses, across_limit
from shellsweep.kernels.allowables.interaction import perry
from shellsweep.kernels.allowables.plasticity import descend_to_root
from shellsweep.kernels.common.numerics import (
    Scalar,
    divide,
    larger,
    root,
    smaller,
    smoothstep,
    von_mises,
)


def elastic_strengths(c: Cylinder) -> Stresses:
    """The strengths fE of 3.4, imperfections included. The pressure is lateral."""
    e, nu, ratio = c.youngs_modulus, c.poisson_ratio, c.radius / c.thickness
    z = c.length**2 * jnp.sqrt(1 - nu**2) / (c.radius * c.thickness)
    plate = jnp.pi**2 * e * (c.thickness / c.length) ** 2 / (12 * (1 - nu**2))

    def strength(psi: float, xi: Scalar, rho: Scalar) -> Scalar:
        return plate * psi * jnp.sqrt(1 + (rho * xi / psi) ** 2)

    span = c.length / (c.radius * jnp.sqrt(ratio))
    hoop = strength(4, 1.04 * jnp.sqrt(z), 0.6)
    return Stresses(
        strength(1, 0.702 * z, 0.5 / jnp.sqrt(1 + ratio / 150)),
        strength(1, 0.702 * z, 0.5 / jnp.sqrt(1 + ratio / 300)),
        across_limit(span / 2.25, hoop, 0.25 * e / ratio**2),
        across_limit(span / 3.85, strength(5.34, 0.856 * z**0.75, 0.6), 0.25 * e / ratio**1.5),
    )


def material_factor(slenderness: Scalar) -> Scalar:
    """``gamma_M = 0.85 + 0.6 lambda``, held between 1.15 and 1.45."""
    return smaller(larger(0.85 + 0.6 * slenderness, 1.15), 1.45)


def usage(yield_strength: Scalar, elastic: Stresses, s: Stresses) -> list[Scalar]:
    """``sigma_j gamma_M / fks`` on the side that bending compresses, and on the other.

    The slenderness depends only on the proportion of the stresses, so this grows with the load.
    """
    return [_on_side(yield_strength, elastic, s, side)[0] for side in (1, -1)]


def axial_strength(yield_strength: Scalar, elastic: Stresses, hoop: Scalar) -> Scalar:
    """fak: the axial stress at which ``sigma_j = fks`` beside a given hoop stress."""
    axial, squeezed = yield_strength / elastic.axial, larger(hoop, 0.0) / elastic.hoop
    h = hoop / yield_strength
    a, b, c = 1 + axial**2, 2 * axial * squeezed - h, h**2 + squeezed**2 - 1
    return yield_strength * (root(b**2 - 4 * a * c) - b) / (2 * a)


def column_strength(shell: Scalar, euler: Scalar) -> Scalar:
    """fkc, from the shell's own axial strength and Euler's stress."""
    squared = shell / euler
    return across_limit(jnp.sqrt(squared) / 1.34, (1 - 0.28 * squared) * shell, 0.9 * euler)


def column_usage(yield_strength: Scalar, elastic: Stresses, s: Stresses, euler: Scalar) -> Scalar:
    """The stresses over those, in proportion, at which the column check of 3.8 is just met.

    That is ``sa / fkcd + sm / (fakd (1 - sa / fE)) = 1``, with fE as `euler`. The hoop stress in
    fak grows with the load, but not past the failure of the shell. The code asks for no check of a
    column so short that Euler's stress is over ``pi^2 / 2.5`` of yield; its usage is zero.
    """
    shell, factor = _on_side(yield_strength, elastic, s, 1)
    least = larger(shell, 1e-12)
    pushed = s._replace(axial=larger(s.axial, 0.0))

    def at_hoop(used: Scalar, *data: Any) -> Scalar:
        """The usage if fak is that beside the hoop stress over `used`."""
        fy, elastic, s, euler, factor, least = jax.tree.unflatten(layout, data)
        fak = larger(axial_strength(fy, elastic, s.hoop / larger(used, least)), 1e-9 * fy)
        direct = factor * s.axial / column_strength(fak, euler)
        return perry(direct, factor * s.bending / fak, s.axial / euler)

    def excess(used: Scalar, *data: Any) -> tuple[Any, Any]:
        return jax.jvp(lambda u: u - at_hoop(u, *data), (used,), (jnp.ones_like(used),))

    data, layout = jax.tree.flatten((yield_strength, elastic, pushed, euler, factor, least))
    slender = smoothstep(jnp.pi * jnp.sqrt(yield_strength / (2.5 * euler)), 1 - STEP_WIDTH, 1.0)
    return slender * descend_to_root(excess, least, *data, steps=4)


def _on_side(fy: Scalar, elastic: Stresses, s: Stresses, side: int) -> tuple[Scalar, Scalar]:
    """The usage and the material factor where bending adds `side` times its peak."""
    s = s._replace(bending=side * s.bending)
    yielding = von_mises(s.axial + s.bending, s.hoop, s.shear) / fy
    buckling = sum(larger(stress, 0.0) / f for stress, f in zip(s, elastic, strict=True))
    # lambda^2 is buckling / yielding, and sigma_j / fks = yielding sqrt(1 + lambda^4).
    factor = material_factor(root(divide(buckling, yielding, 1.0)))
    return factor * root(yielding**2 + buckling**2), factor
