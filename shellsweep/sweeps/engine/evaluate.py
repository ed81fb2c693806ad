"""`shellsweep.evaluate`: a model on arrays, from Python."""

import math
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero

from shellsweep.errors import InputError
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import Layout, bind
from shellsweep.kernels.contract.registry import get_model
from shellsweep.kernels.contract.row import analyse
from shellsweep.sweeps.engine.machine import usable_cores
from shellsweep.sweeps.engine.rows import RowEvaluator, Task, Words
from shellsweep.units import to_si

_FEW_ROWS, _MANY_ROWS = 64, 10_000


def evaluate(
    model: str | Model, /, outputs: Iterable[str] | None = None, **inputs: Any
) -> dict[str, Any]:
    """Evaluate a model in float64 on inputs that broadcast together.

    Args:
        model: A built-in name, ``"file.py:name"``, or a `Model`.
        outputs: What to compute; by default everything but fields.
        inputs: Numbers or arrays in SI with angles in radians, or text such as ``"2.5 mm"``.

    Returns:
        A NumPy array for each output, and ``status``. An impossible design does not raise: its
        status is ``invalid`` and its outputs are NaN. Under `jax.jit`, `jax.grad` or `jax.vmap` the
        arrays are JAX's, and text comes as codes: 0 for a status of ``ok``.

    Raises:
        InputError: For an unknown name, a missing input or a wrong unit.

    Example:
        >>> tube = {"material": "al-2219-t87", "radius": 1.0, "length": 2.0}
        >>> evaluate("stiffened_cylinder", ["mass"], skin_thickness=[1e-3, 2e-3], **tube)["mass"]
        array([35.68849254, 71.37698509])
    """
    declared = get_model(model)
    names = declared.select(outputs)
    layout, numbers = bind(declared, inputs, _as_array)
    shapes = {path: np.shape(value) for path, value in numbers.items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        arrays = ", ".join(f"{path} {shape}" for path, shape in shapes.items() if shape)
        raise InputError(f"the inputs do not broadcast together: {arrays}") from None

    if any(isinstance(value, jax.core.Tracer) for value in numbers.values()):
        columns = _traced(declared, layout, names, numbers, shape)
    else:
        columns = _concrete(declared, layout, names, numbers, shape)
    return {k: columns[k].reshape(shape + columns[k].shape[1:]) for k in (*names, "status")}


def _as_array(value: Any, spec: Real, path: str) -> Any:
    if isinstance(value, str):
        return to_si(value, spec.unit, path)
    if isinstance(value, jax.core.Tracer):
        return value
    if hasattr(value, "units") and hasattr(value, "m_as"):
        try:
            return np.asarray(value.m_as(spec.unit), dtype=float)
        except TypeError as error:
            raise InputError(f"{path}: {error}") from None
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{path}: expected a number or an array, got {value!r}") from None


def _concrete(
    model: Model, layout: Layout, names: tuple[str, ...], numbers: dict[str, Any], shape: Any
) -> dict[str, Any]:
    """Pass every number as a column, so that one compilation serves any shapes.

    A large batch is worth its own, in which the work on single numbers is done once.
    """
    rows = math.prod(shape)
    fixed = {
        k: np.ravel(v)[0] for k, v in numbers.items() if np.size(v) == 1 and rows >= _MANY_ROWS
    }
    columns = {
        k: np.broadcast_to(v, shape).reshape(-1) for k, v in numbers.items() if k not in fixed
    }
    evaluator = _evaluator(Task(model, layout, names, tuple(columns), few=rows <= _FEW_ROWS))

    # Pieces are whole blocks, and about four to a core, so that the cores finish together.
    cores, block = usable_cores(), evaluator.block
    size = min(block * (1 + rows // (4 * cores * block)), evaluator.capacity)
    joined: dict[str, np.ndarray] = {}
    lock = threading.Lock()

    def piece(start: int) -> None:
        own = {path: column[start : start + size] for path, column in columns.items()}
        found = evaluator(fixed | own, min(size, rows - start))
        for name in (*names, "status"):
            value = words.to_numpy() if isinstance(words := found[name], Words) else words
            with lock:
                if name not in joined:
                    joined[name] = np.empty((rows, *value.shape[1:]), value.dtype)
            joined[name][start : start + size] = value

    if rows <= size:
        piece(0)
    else:
        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(piece, range(0, rows, size)))
    return joined


@lru_cache(maxsize=64)
def _evaluator(task: Task) -> RowEvaluator:
    return RowEvaluator(task, jax.devices()[0])


def _traced(
    model: Model, layout: Layout, names: tuple[str, ...], numbers: dict[str, Any], shape: Any
) -> dict[str, Any]:
    batched = _batched(model, layout, names)
    traced = {k: v for k, v in numbers.items() if isinstance(v, jax.core.Tracer)}

    def flat(values: Mapping[str, Any]) -> dict[str, jax.Array]:
        return {
            k: jnp.broadcast_to(jnp.asarray(v, float), shape).ravel() for k, v in values.items()
        }

    def rows(columns: dict[str, jax.Array]) -> dict[str, jax.Array]:
        return batched(flat({k: v for k, v in numbers.items() if k not in traced}) | columns)

    wide = jnp.result_type(float) == jnp.float64
    return (rows if wide else _widened(rows))(flat(traced))


@lru_cache(maxsize=64)
def _batched(model: Model, layout: Layout, outputs: tuple[str, ...]) -> Callable[..., Any]:
    return jax.jit(jax.vmap(lambda row: analyse(model, layout, row, outputs).row(outputs)[0]))


def _widened(rows: Callable[[dict[str, jax.Array]], Any]) -> Callable[..., Any]:
    """Compute in float64 for a caller in float32.

    Reverse mode would run after the float64 context has closed, so each row's derivatives are
    found inside it, and only their product with the tangents is left outside.
    """

    def cast(tree: Any, dtype: Any) -> Any:
        return jax.tree.map(lambda x: x.astype(dtype) if x.dtype.kind == "f" else x, tree)

    @jax.custom_jvp
    def narrow(columns: dict[str, jax.Array]) -> Any:
        with jax.enable_x64():
            return cast(rows(cast(columns, jnp.float64)), jnp.float32)

    def with_slopes(primals: Any, tangents: Any) -> Any:
        (columns,), (changes,) = primals, tangents
        moving = [name for name, change in changes.items() if not isinstance(change, SymbolicZero)]
        with jax.enable_x64():
            wide = cast(columns, jnp.float64)

            def shifted(shift: jax.Array) -> Any:
                found = rows(wide | {name: wide[name] + shift[i] for i, name in enumerate(moving)})
                return {k: v for k, v in found.items() if v.dtype.kind == "f"}, found

            both = jax.jacfwd(shifted, has_aux=True)(jnp.zeros(len(moving)))
            slopes, found = cast(both, jnp.float32)
        moved: Any = {k: np.zeros(v.shape, jax.dtypes.float0) for k, v in found.items()}
        for name, slope in slopes.items():
            own = (-1,) + (1,) * (slope.ndim - 2)
            moved[name] = sum(slope[..., i] * changes[k].reshape(own) for i, k in enumerate(moving))
        return found, moved

    narrow.defjvp(with_slopes, symbolic_zeros=True)
    return narrow
