"""Holds compiled code, exactly as users get it, against an evaluation that shares none of its ways.

The reference takes one design at a time, with no batch, no vector code, no optimisation and none of
our compiler options. Its derivatives are central differences.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import jax
import numpy as np

from shellsweep.kernels import Model
from shellsweep.kernels.contract.binding import Layout, bind
from shellsweep.kernels.contract.registry import get_model
from shellsweep.kernels.contract.result import STATUSES
from shellsweep.kernels.contract.row import analyse
from shellsweep.sweeps.engine.machine import find_device
from shellsweep.sweeps.engine.rows import RowEvaluator, Task, Words, derivative_name

#: Values agree within the first share of their size, and derivatives within the second.
VALUES, SLOPES = 1e-7, 1e-4
#: A prime, so that each design falls in lanes of every kind.
_DESIGNS = 13
_STEP = 1e-6
#: The designs whose difference may cross a kink, where the critical mode changes.
_KINKS = 1


def plainly_compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function for the reference. It takes and gives NumPy arrays in float64."""
    options: dict[str, Any] = {"xla_backend_optimization_level": 0}
    if jax.__version__.startswith("0.10."):  # which still has a second code generator
        options["xla_cpu_use_fusion_emitters"] = False
    compiled = jax.jit(function, compiler_options=options)

    def call(*arguments: Any) -> Any:
        with jax.enable_x64():
            return jax.device_get(compiled(*arguments))

    return call


def reference(model: Model, layout: Layout, outputs: Sequence[str]) -> Callable[..., Any]:
    """Return a function from columns of inputs to columns of outputs, with words as codes."""
    one = plainly_compiled(lambda row: analyse(model, layout, row, outputs).row(outputs)[0])

    def rows(columns: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        each = zip(*columns.values(), strict=True)
        found = [one(dict(zip(columns, row, strict=True))) for row in each]
        return {name: np.stack([row[name] for row in found]) for name in found[0]}

    return rows


def check_compiled(model: str | Model, changes: Mapping[str, Any] | None = None) -> None:
    """Check every output and its derivatives in every lane of a full block, near the example.

    Without `changes`, the example's own values are checked too.

    Raises:
        AssertionError: At the first output that differs.
    """
    declared = get_model(model)
    inputs = {**declared.example.inputs, **(changes or {})}
    outputs = declared.select(
        inputs.pop("outputs", [*declared.ordinary, *declared.example.expected])
    )
    layout, numbers = bind(declared, inputs, lift_defaults=True)
    designs, steps = _near(layout, numbers)
    exact = [k for k in outputs if k != "status_reason" and not declared.outputs[k].noisy]
    smooth = [k for k in exact if not (declared.outputs[k].labels or declared.outputs[k].whole)]
    scalars = [name for name in smooth if not declared.outputs[name].field]
    pairs = tuple((name, path) for name in scalars for path in steps)

    evaluator = RowEvaluator(
        Task(declared, layout, outputs, tuple(designs), pairs), find_device("cpu")
    )
    program, lanes = evaluator.program, np.arange(max(2 * evaluator.block, _DESIGNS)) % _DESIGNS
    found = evaluator({path: column[lanes] for path, column in designs.items()}, len(lanes))
    assert evaluator.program is program, "the program failed its proof"
    got = {k: v.codes if isinstance(v, Words) else v for k, v in found.items()}

    if not changes:  # the same program gives the example, which saves compiling another
        exactly = {path: np.array([float(numbers[path])]) for path in designs}
        row = evaluator(exactly, 1).items()
        check_expected(
            declared, {k: (v.to_numpy() if isinstance(v, Words) else v)[0] for k, v in row}
        )

    plain = reference(declared, layout, outputs)
    want = plain(designs)
    assert np.any(want["status"] != STATUSES.index("invalid")), "every design is invalid"
    np.testing.assert_array_equal(got["status"], want["status"][lanes], "status")
    floors = round_off(declared, {name: want[name] for name in exact})
    for name in exact:
        room = (VALUES * _size(name, want[name]) + floors[name])[lanes]
        error = _size("", np.nan_to_num(got[name]) - np.nan_to_num(want[name][lanes]))
        same_nulls = np.array_equal(np.isnan(got[name]), np.isnan(want[name][lanes]))
        assert same_nulls and (error <= room).all(), f"{name} is off by {error.max():.3g}"

    above, below = (plain(designs | {k: designs[k] + s * steps[k] for k in steps}) for s in (1, -1))
    for name in scalars if steps else ():
        terms = np.nan_to_num([got[derivative_name(name, k)] * steps[k][lanes] for k in steps])
        change = np.nan_to_num(above[name] - below[name])[lanes] / 2
        room = SLOPES * (np.abs(terms).sum(axis=0) + _STEP * _size(name, want[name])[lanes])
        wrong = np.abs(terms.sum(axis=0) - change) > room + floors[name]
        assert len(set(lanes[wrong])) <= _KINKS, f"the derivative of {name} is wrong"


def check_expected(model: Model, row: Mapping[str, Any]) -> None:
    """Check that the row of a model's example has the values that it expects."""
    example = model.example
    assert example.expected, "the example expects nothing"
    assert row["status"] in ("ok", "out_of_range"), row["status_reason"]
    for name, expected in example.expected.items():
        if isinstance(expected, str):
            assert row[name] == expected, f"{name}: {row[name]} is not {expected}"
        else:
            np.testing.assert_allclose(row[name], expected, rtol=example.rtol, err_msg=name)


def _near(layout: Layout, numbers: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Designs just below the example, off its ties, and a small step in each input that moves."""
    rng, designs, steps = np.random.default_rng(0), {}, {}
    for path, spec in layout.specs.items():
        value = np.full(_DESIGNS, float(numbers[path]))
        moved = value * rng.uniform(0.97, 0.999, _DESIGNS)
        if value[0] and spec.admits(moved * (1 - 1e-4)).all():
            value, steps[path] = moved, _STEP * moved * rng.uniform(-1, 1, _DESIGNS)
        designs[path] = value
    return designs, steps


def _size(name: str, values: np.ndarray) -> np.ndarray:
    """Of each row: a field's is its peak, and a margin is a ratio less one."""
    values = np.nan_to_num(values) + name.startswith("margin")
    return np.abs(values).reshape(len(values), -1).max(axis=1)


def round_off(model: Model, rows: Mapping[str, np.ndarray]) -> dict[str, float]:
    """Round-off in an output that should be zero, judged by the others of its unit."""
    units = {name: model.outputs[name].unit for name in rows}
    peaks = {name: np.abs(np.nan_to_num(rows[name])).max() if units[name] else 1.0 for name in rows}
    return {k: 1e-12 * max(peaks[o] for o in rows if units[o] == units[k]) for k in rows}
