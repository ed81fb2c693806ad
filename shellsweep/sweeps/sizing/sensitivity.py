"""How an optimum changes with each limit and each given input.

By the envelope theorem these are derivatives of the Lagrangian at the optimum, so nothing is
solved again. They hold while the same constraints stay active.
"""

from collections.abc import Collection, Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep import optim
from shellsweep.sweeps.engine.machine import Device, as_device
from shellsweep.sweeps.engine.program import Program, Recipe, compile_program
from shellsweep.sweeps.engine.proof import Proven
from shellsweep.sweeps.engine.rows import derivative_name
from shellsweep.sweeps.sizing.formulation import Memory
from shellsweep.sweeps.sizing.ranking import pick
from shellsweep.sweeps.sizing.solver import Solver, per_job

_CAPACITY = 32


class Sensitivities:
    """Computes ``price_<limit>``, ``price_<variable>_bound`` and ``d_optimum_d_<input>``.

    Attributes:
        per: For each column, the input or output whose unit it is per.
    """

    def __init__(self, solver: Solver, device: Any, defaults: Collection[str] = ()) -> None:
        """The inputs in `defaults`, which the study does not give, get no column."""
        self.form, self._solver = solver.form, solver
        task, named = self.form.task, sorted(solver.names, key=lambda entry: entry[2])
        self._limits = list(dict.fromkeys(limit for _, limit, _ in named if limit))
        self._inputs = [path for path in (*task.fixed, *task.varied) if path not in defaults]
        self.per = {f"price_{limit}": limit for limit in self._limits}
        self.per |= {f"price_{name}_bound": name for name in task.sized}
        self.per |= {derivative_name("optimum", path): path for path in self._inputs}

        def build(device: Device) -> Program:
            shapes = [np.shape(leaf) for leaf in jax.tree.leaves(solver.rules)]
            folded = [(path, task.layout.constants.get(path)) for path in self.form.given]
            identity = self.form.reader.identity("prices", task.varied, shapes, folded)
            return compile_program(self._recipe, identity, device, "the prices of limits")

        self._proven = Proven(f"the prices of {task.model.name}", build, as_device(device))

    @property
    def program(self) -> Program:
        return self._proven.code

    def __call__(self, numbers: Mapping[str, Any], best: optim.Solution) -> dict[str, np.ndarray]:
        form, rows = self.form, np.arange(len(best.x))

        def slopes(rows: np.ndarray, factor: float) -> dict[str, np.ndarray]:
            own = pick(best, rows)
            sizes = form.coordinates.snapped(form.coordinates.physical(own.x, form.units, np), np)
            optimum = sizes, own.multipliers, own.memory.rivals, own.memory.scales

            def program(*arguments: Any) -> Any:
                return self.program(*arguments, self._solver.rules)

            return per_job(
                program, form, _CAPACITY, form.task.scaled(numbers, factor), rows, optimum
            )

        self._proven.prove(slopes, len(rows), _CAPACITY)
        found = slopes(rows, 1.0)
        limits = np.array([limit for _, limit in self._solver.constraints])
        prices = [found["prices"][:, limits == limit].sum(axis=1) for limit in self._limits]
        held = np.where(best.bounds != 0, found["bounds"], 0.0).T[: len(form.task.sized)]
        by_input = [found["inputs"][:, form.given.index(path)] for path in self._inputs]
        columns = zip(self.per, [*prices, *held, *by_input], strict=True)
        unit = form.unscaled_slope(best.value, best.memory)
        return {name: column * unit + 0.0 for name, column in columns}

    def _recipe(self) -> Recipe:
        form, count = self.form, len(self._solver.constraints)

        def one(fixed: jax.Array, swept: list[jax.Array], optimum: Any, rules: Any) -> Any:
            sizes, multipliers, rivals, scales = optimum
            known = form.task.layout.constants | form.task.numbers(
                fixed, [*swept, *sizes[: len(form.task.sized)]]
            )
            memory = Memory(rivals, scales, *[jnp.zeros(())] * 3)

            def lagrangian(at: dict[str, jax.Array]) -> jax.Array:
                shifts = at["prices"]
                value, excess, _ = form.problem(rules, at["bounds"], at["inputs"], memory, shifts)
                return value + jnp.sum(multipliers * excess)

            given = jnp.array([known[path] for path in form.given], float)
            at = {"prices": jnp.zeros(count), "bounds": sizes, "inputs": given}
            return jax.grad(lagrangian)(at)

        def many(fixed: jax.Array, columns: Any, _: jax.Array, optimum: Any, rules: Any) -> Any:
            return jax.vmap(one, (None, 0, 0, None))(fixed, columns, optimum, rules)

        notes = self._solver.programs[1].notes
        point, memory = notes["point"], notes["memory"]
        optimum = jax.tree.map(
            lambda like: jax.ShapeDtypeStruct((_CAPACITY, *like.shape), like.dtype),
            (point.x, point.constraints, memory.rivals, memory.scales),
        )
        return Recipe(many, (*form.task.arguments(_CAPACITY), optimum, self._solver.rules), {})
