"""How a metal's softening lowers a buckling stress: the one rule that every model uses.

A wall that would buckle elastically at ``se`` does so at the stress s that solves
``s = se sqrt(Es Et) / E`` (NASA SP-8007 (2020), eq. 11, at second hand). The secant and tangent
moduli come from Ramberg and Osgood's curve, ``strain = s / E + 0.002 (s / sy)^n``.

A coupon with a sharp knee would lose nothing up to yield, but a built wall has residual stresses
and bends before it buckles. So the result is never above Johnson's parabola, which is also what a
metal with no `hardening_exponent` gets.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, divide, larger, smaller

#: The plastic strain at the proof stress.
PROOF_STRAIN = 0.002
#: A loss of stiffness below this share is ignored, so that a slender shell counts as elastic.
_NEGLIGIBLE = 0.01
#: Elastic over yield stress is taken as at most this.
_STOCKIEST = 1e4


class Metal(NamedTuple):
    """What the rule needs to know; `yield_strength` is the 0.2 % proof stress."""

    youngs_modulus: Scalar
    yield_strength: Scalar
    hardening_exponent: Scalar = None

    @classmethod
    def of(cls, inputs: Any) -> "Metal":
        """Collect the properties from a design."""
        exponent = getattr(inputs, "hardening_exponent", None)
        return cls(inputs.youngs_modulus, inputs.yield_strength, exponent)

    @property
    def offset(self) -> Scalar:
        """Plastic over elastic strain at the proof stress."""
        return PROOF_STRAIN * self.youngs_modulus / self.yield_strength


#: For a rule that is given ratios alone, and no curve to follow.
NO_CURVE = Metal(1.0, 1.0)


def johnson(elastic: Scalar, yield_strength: Scalar) -> Scalar:
    """Return ``sy (1 - sy / (4 se))`` where the elastic stress se passes half of yield."""
    stocky = jnp.maximum(elastic, yield_strength / 2)
    parabola = yield_strength * (1 - yield_strength / (4 * stocky))
    return jnp.where(2 * elastic > yield_strength, parabola, elastic)


def buckling_stress(metal: Metal, elastic: Scalar) -> Scalar:
    """The stress at which a wall buckles whose elastic stress, knocked down, is `elastic`."""
    stress = johnson(elastic, metal.yield_strength)
    if metal.hardening_exponent is None:
        return stress
    on_curve = _on_curve(metal, smaller(elastic / metal.yield_strength, _STOCKIEST))
    return smaller(stress, metal.yield_strength * on_curve)


def usage(metal: Metal, buckling: Scalar, yielding: Scalar) -> list[Scalar]:
    """The competing usages of inelastic buckling, which grow in proportion to the load.

    Args:
        metal: Of the wall.
        buckling: Applied over elastic allowable load.
        yielding: Equivalent membrane stress over yield.

    Returns:
        Cases whose greatest is at least `yielding`. It is below `buckling` while the wall is
        elastic, so that the elastic mode is named as the one that governs.
    """
    closeness = larger(divide(buckling, yielding), 0.0)
    cases = [yielding / (1 - smaller(closeness, 2.0) / 4)]
    if metal.hardening_exponent is not None:
        cases.append(yielding / _on_curve(metal, 1 / larger(closeness, 1 / _STOCKIEST)))
    return cases


def usage_of_each(metal: Metal, modes: Sequence[Scalar], yielding: Scalar) -> list[Scalar]:
    """`usage` for many elastic modes at one stress, for the price of one.

    The rule is solved for the worst mode, and the others lie on its tangent. So the worst is exact,
    and sizing still sees each mode as a smooth constraint of its own.
    """
    worst = larger(0.0, *(part for mode in modes for part in (mode if jnp.ndim(mode) else [mode])))
    value = larger(*usage(metal, worst, yielding))
    held = jax.lax.stop_gradient((metal, jnp.asarray(worst, float), yielding))
    _, slope = jax.jvp(
        lambda buckling: larger(*usage(held[0], buckling, held[2])),
        held[1:2],
        (jnp.ones((), float),),
    )
    return [value + slope * (mode - worst) for mode in modes]


def _on_curve(metal: Metal, elastic: Scalar) -> Scalar:
    """Solve the rule on Ramberg and Osgood's curve, with stresses over yield.

    Where the loss is negligible, this returns the higher stress up to which it is.
    """
    n, offset = metal.hardening_exponent, metal.offset
    target = jnp.log(larger(elastic, 1e-9) / (1 - _NEGLIGIBLE))

    def excess(log_stress: Scalar, n: Scalar, offset: Scalar, target: Scalar) -> tuple[Any, Any]:
        plastic = offset * jnp.exp((n - 1) * log_stress)
        secant, tangent = 1 + plastic, 1 + n * plastic  # E / Es and E / Et
        slope = 1 + (n - 1) / 2 * plastic * (1 / secant + n / tangent)
        return log_stress + jnp.log(secant * tangent) / 2 - target, slope

    fully_plastic = (target - jnp.log(offset * jnp.sqrt(n))) / n
    found = descend_to_root(excess, smaller(target, fully_plastic), n, offset, target)
    elastic_limit = jnp.log(2 * _NEGLIGIBLE / ((n + 1) * offset)) / (n - 1)
    return jnp.exp(larger(found, elastic_limit))


def descend_to_root(
    excess: Callable[..., tuple[Scalar, Scalar]], above: Scalar, *data: Scalar, steps: int = 3
) -> Scalar:
    """Newton's method from above on a rising, convex function, which cannot overshoot.

    `excess` takes the unknown and `data`, and returns its value and slope. There are `steps` + 2
    steps, and the derivatives are those of the root itself.
    """

    @jax.custom_jvp
    def found(start: Scalar, *data: Scalar) -> Scalar:
        x = jnp.broadcast_arrays(start, *data)[0]
        return jax.lax.fori_loop(0, steps + 2, lambda _, x: x - jnp.divide(*excess(x, *data)), x)

    @found.defjvp
    def with_change(values: Any, changes: Any) -> tuple[Scalar, Scalar]:
        x = found(*values)
        (_, slope), (moved, _) = jax.jvp(lambda *data: excess(x, *data), values[1:], changes[1:])
        return x, -moved / slope

    kind = jnp.result_type(above, *data, 1.0)
    return found(*(jnp.asarray(value, kind) for value in (above, *data)))
