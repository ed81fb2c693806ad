"""A model under the caller's own `jax.jit`, `jax.grad`, `jax.jacfwd` and `jax.vmap`, in any order.

Many models find a mode without gradients and then evaluate it once more. That gives the exact first
derivative, but differentiating it again would leave out the mode's own change. For those models,
higher derivatives are central differences of the first.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero
from jax.extend.core import subjaxprs

from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.row import analyse
from shellsweep.sweeps.engine.float64 import in_float64

Columns = dict[str, Any]
#: The relative step of a central difference for a second derivative, and for higher ones.
_STEPS = 1e-5, 1e-3


def traced_rows(
    model: Model, layout: Layout, outputs: tuple[str, ...], numbers: Mapping[str, Any], shape: Any
) -> Columns:
    """Return flat columns, for numbers that broadcast to `shape` and of which some are traced."""
    traced = {k: v for k, v in numbers.items() if isinstance(v, jax.core.Tracer)}
    columns = {k: jnp.broadcast_to(jnp.asarray(v, float), shape).ravel() for k, v in traced.items()}
    known = {
        k: np.broadcast_to(v, shape).astype(float).ravel()
        for k, v in numbers.items()
        if k not in traced
    }
    one, searches = _one_row(model, layout, outputs)
    if jnp.result_type(float) == jnp.float64 and not searches:
        return jax.vmap(one)(known | columns)
    return _Rows(one, known, layout.specs, searches)(columns)


@lru_cache(maxsize=64)
def _one_row(model: Model, layout: Layout, outputs: tuple[str, ...]) -> tuple[Any, bool]:
    """The function of one design, and whether any of it is hidden from derivatives."""

    def hides(jaxpr: Any) -> bool:
        own = any(equation.primitive.name == "stop_gradient" for equation in jaxpr.eqns)
        return own or any(map(hides, subjaxprs(jaxpr)))

    one = jax.jit(lambda row: analyse(model, layout, row, outputs).row(outputs)[0])
    with jax.enable_x64():
        numbers = dict.fromkeys(layout.specs, jax.ShapeDtypeStruct((), float))
        return one, hides(one.trace(numbers).jaxpr.jaxpr)


@dataclass(frozen=True)
class _Rows:
    """A function of one design, to be called on columns in float64.

    Its derivative is each row's own slopes, which are such a function too, times the tangents. So
    all that is left outside float64, and all that reverse mode has to turn round, is that product.

    Attributes:
        known: The columns that are not traced, and keep their full precision.
        order: How often `one` has been differentiated.
    """

    one: Callable[[Columns], Any]
    known: Columns
    specs: Mapping[str, Real]
    searches: bool
    order: int = 0

    def __call__(self, columns: Columns) -> Any:
        @jax.custom_jvp
        def call(columns: Columns) -> Any:
            return in_float64(lambda wide: jax.vmap(self.one)(self.known | wide), columns)

        call.defjvp(self._with_tangents, symbolic_zeros=True)
        return call(columns)

    def _with_tangents(self, primals: Any, tangents: Any) -> Any:
        (columns,), (changes,) = primals, tangents
        moving = [name for name, change in changes.items() if not isinstance(change, SymbolicZero)]
        slopes_of = self._by_differences if self.searches and self.order else self._exactly
        sloped = replace(self, one=lambda row: slopes_of(row, moving), order=self.order + 1)
        found, slopes = sloped(columns)

        def tangent(value: jax.Array, slope: jax.Array) -> Any:
            if value.dtype.kind != "f":
                return np.zeros(value.shape, jax.dtypes.float0)
            rows = (-1,) + (1,) * (value.ndim - 1)
            return sum(slope[..., i] * changes[k].reshape(rows) for i, k in enumerate(moving))

        return found, jax.tree.map(tangent, found, slopes)

    def _exactly(self, row: Columns, moving: list[str]) -> Any:
        def moved(values: jax.Array) -> Any:
            found = self.one(row | dict(zip(moving, values, strict=True)))
            return jax.tree.map(lambda x: x.astype(float), found), found

        shapes = jax.tree.leaves(jax.eval_shape(self.one, row))
        size = sum(shape.size for shape in shapes if shape.dtype.kind == "f")
        if size == 1 and len(moving) > 2:  # one pass backwards is then the cheaper
            return self._backwards(moved, jnp.stack([row[k] for k in moving]))
        slopes, found = jax.jacfwd(moved, has_aux=True)(jnp.stack([row[k] for k in moving]))
        return found, slopes

    @staticmethod
    def _backwards(moved: Callable[[jax.Array], Any], values: jax.Array) -> Any:
        floats, pull_back, found = jax.vjp(moved, values, has_aux=True)
        (gradient,) = pull_back(jax.tree.map(jnp.ones_like, floats))
        return found, jax.tree.map(lambda x: gradient.reshape(*x.shape, -1), floats)

    def _by_differences(self, row: Columns, moving: list[str]) -> Any:
        """One-sided at the end of an input's range."""
        ends, share = [], _STEPS[self.order > 1]
        for name in moving:
            value, spec = row[name], self.specs[name]
            step = share * jnp.where(value == 0, max(map(abs, spec.typical or [1])), jnp.abs(value))
            ends.append([jnp.where(spec.admits(x), x, value) for x in (value - step, value + step)])
        centre, shifted = jnp.stack([row[k] for k in moving]), jnp.array(ends).T
        points = jnp.where(np.eye(len(moving), dtype=bool), shifted[:, None], centre)

        def at(values: jax.Array) -> Any:
            return self.one(row | dict(zip(moving, values, strict=True)))

        every = jax.vmap(at)(jnp.concatenate([centre[None], *points]))
        spans = jnp.where(shifted[1] > shifted[0], shifted[1] - shifted[0], 1.0)

        def slope(values: jax.Array) -> jax.Array:
            below, above = jnp.split(jnp.moveaxis(values[1:].astype(float), 0, -1), 2, axis=-1)
            return jnp.where(jnp.isnan(values[0])[..., None], 0.0, (above - below) / spans)

        return jax.tree.map(lambda values: values[0], every), jax.tree.map(slope, every)
