"""How an optimum changes with each limit and each given input.

By the envelope theorem these are derivatives of the Lagrangian at the optimum, so nothing is
solved again. They hold while the same constraints stay active.
"""

from collections.abc import Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep import optim
from shellsweep.sweeps.engine.program import Recipe, compile_program
from shellsweep.sweeps.engine.rows import derivative_name
from shellsweep.sweeps.sizing.solver import Solver, per_job

_CAPACITY = 32


class Sensitivities:
    """Computes ``price_<limit>``, ``price_<variable>_bound`` and ``d_optimum_d_<input>``.

    Attributes:
        per: For each column, the input or output whose unit it is per.
    """

    def __init__(self, solver: Solver, device: Any) -> None:
        self.form = form = solver.form
        limits = list(dict.fromkeys(limit for _, limit in solver.constraints if limit))
        inputs = [*form.task.fixed, *form.task.varied]
        self.per = {f"price_{limit}": limit for limit in limits}
        self.per |= {f"price_{name}_bound": name for name in form.task.sized}
        self.per |= {derivative_name("optimum", path): path for path in inputs}
        self.program = compile_program(
            lambda: self._recipe(limits, max(len(solver.constraints), 1)),
            form.task.identity(form.goal, "sensitivities"),
            device,
        )

    def __call__(self, numbers: Mapping[str, Any], best: optim.Solution) -> dict[str, np.ndarray]:
        given = (best.x, best.multipliers, best.memory, best.bounds != 0)
        table = per_job(self.program, self.form, _CAPACITY, numbers, np.arange(len(best.x)), given)
        return dict(zip(self.per, table.T, strict=True))

    def _recipe(self, limits: list[str], count: int) -> Recipe:
        form = self.form
        sized = len(form.task.sized)

        def one(fixed: jax.Array, swept: list[jax.Array], given: Any) -> jax.Array:
            x, multipliers, memory, on_bound = given

            def lagrangian(shifts: jax.Array, x: jax.Array, fixed: jax.Array, swept: Any) -> Any:
                moved = dict(zip(limits, shifts, strict=True))
                value, found, _, _ = form.evaluate(x, fixed, swept, memory, moved)
                excess = jnp.concatenate([jnp.zeros(0), *(jnp.ravel(c.excess) for c in found)])
                return value + jnp.sum(multipliers[: excess.size] * excess), value

            slope = jax.grad(lagrangian, argnums=(0, 1, 2, 3), has_aux=True)
            (prices, pull, by_fixed, by_swept), value = slope(
                jnp.zeros(len(limits)), x, fixed, swept
            )
            stretch = jnp.stack(jax.jvp(form.physical, (x,), (jnp.ones_like(x),))[1])
            bounds = jnp.where(on_bound[:sized] & (stretch > 0), pull[:sized] / stretch, 0.0)
            scaled = jnp.concatenate([prices, bounds, by_fixed, jnp.array(by_swept, float)])
            return scaled * jax.grad(form.unscaled)(value, memory) + 0.0

        def many(fixed: jax.Array, columns: Any, _: jax.Array, given: Any) -> jax.Array:
            return jax.vmap(one, (None, 0, 0))(fixed, columns, given)

        fixed, columns, rows = form.task.arguments(_CAPACITY)
        x: Any = form.scaled(np.zeros(sized))
        memory = jax.eval_shape(
            lambda f: form.evaluate(x, f, [jnp.ones(())] * len(columns), None)[2], fixed
        )
        given = (x, np.zeros(count), memory, np.zeros(len(x), bool))
        shapes = jax.tree.map(lambda s: jax.ShapeDtypeStruct((_CAPACITY, *s.shape), s.dtype), given)
        return Recipe(many, (fixed, columns, rows, shapes), {})
