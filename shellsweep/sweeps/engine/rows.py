"""One model compiled to turn columns of inputs into columns of outputs."""

import math
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.extend.core import subjaxprs

from shellsweep.errors import InputError
from shellsweep.kernels import Model
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.result import STATUSES
from shellsweep.kernels.contract.row import analyse
from shellsweep.sweeps.engine.machine import Device, as_device
from shellsweep.sweeps.engine.program import Program, Recipe, compile_program
from shellsweep.sweeps.engine.proof import Proven

#: A block's largest array holds about this many numbers, and a block at most this many rows.
#: On a CPU that keeps the work in cache.
_BLOCK = {"cpu": (2**17, 1024), "other": (2**25, 2**16)}
#: Past this many rows, starting a kernel costs little, and a quarter of that cache is quicker.
_ENOUGH_ROWS = 256
#: On a device that states its memory, the largest array takes this share; dozens are alive at once.
_MEMORY_SHARE = 1 / 64
#: On a GPU a block is work enough for one call, and a loop over blocks would wait on the host.
_BLOCKS_PER_CALL = {"cpu": 16}


@dataclass(frozen=True)
class Words:
    """A column of text, as positions in a list of labels; -1 is null."""

    codes: np.ndarray
    labels: tuple[str, ...]

    def to_numpy(self) -> np.ndarray:
        return np.array([*self.labels, ""], object).take(self.codes)


@dataclass(frozen=True)
class Task:
    """What to compile.

    Attributes:
        varied: The inputs that differ from row to row; the others are passed once.
        derivatives: Pairs of an output and an input.
        few: Compile for a handful of rows, where a full block would be wasted.
        sized: The inputs that an optimiser supplies; they are not arguments.
        unflagged: Further outputs, whose checks do not concern the row.
    """

    model: Model
    layout: Layout
    outputs: tuple[str, ...]
    varied: tuple[str, ...]
    derivatives: tuple[tuple[str, str], ...] = ()
    few: bool = False
    sized: tuple[str, ...] = ()
    unflagged: tuple[str, ...] = ()

    @property
    def fixed(self) -> list[str]:
        return [path for path in self.layout.specs if path not in self.varied + self.sized]

    @property
    def differentiated(self) -> list[str]:
        return list(dict.fromkeys(wrt for _, wrt in self.derivatives))

    def identity(self, *more: object) -> object:
        """See `compile_program`."""
        rest = (
            self.layout,
            self.outputs,
            self.varied,
            self.derivatives,
            self.few,
            self.sized,
            self.unflagged,
            *more,
        )
        return (self.model.name, *rest) if self.model.built_in else None

    def numbers(self, fixed: jax.Array, varied: Any) -> dict[str, Any]:
        """Name the fixed numbers, and those that are varied and then sized."""
        return dict(zip([*self.fixed, *self.varied, *self.sized], [*fixed, *varied], strict=True))

    def arguments(self, capacity: int) -> tuple[Any, ...]:
        """The shapes of those arguments: fixed numbers, varied columns and the count of rows."""
        column = jax.ShapeDtypeStruct((capacity,), float)
        fixed = jax.ShapeDtypeStruct((len(self.fixed),), float)
        return fixed, [column] * len(self.varied), jax.ShapeDtypeStruct((), np.int32)

    def calls(
        self, numbers: Mapping[str, Any], rows: int, capacity: int
    ) -> Iterator[tuple[Any, ...]]:
        """Cut columns into arguments of that fixed shape, padding with the last row."""
        fixed = np.array([numbers[path] for path in self.fixed], float)
        for start in range(0, max(rows, 1), capacity):
            count = min(capacity, rows - start)
            columns = [numbers[path][start : start + count] for path in self.varied]
            if count < capacity:
                mode: Any = "edge" if count else "constant"
                columns = [np.pad(column, (0, capacity - count), mode) for column in columns]
            yield fixed, columns, np.int32(count)

    def scaled(self, numbers: Mapping[str, Any], factor: float) -> dict[str, Any]:
        """The same inputs, with each continuous one times `factor`."""
        specs = self.layout.specs if factor != 1 else {}
        return {
            k: v * factor if k in specs and not specs[k].whole else v for k, v in numbers.items()
        }

    def factors(self, paths: Sequence[str], factor: float) -> np.ndarray:
        """What `scaled` puts on each of these inputs."""
        scaled = self.scaled(dict.fromkeys(paths, 1.0), factor)
        return np.array([scaled[path] for path in paths])

    def steady(self, columns: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Without the outputs that round-off alone can move, such as the place of a peak."""
        outputs = self.model.outputs
        return {k: v for k, v in columns.items() if not (k in outputs and outputs[k].noisy)}

    def worded(
        self, columns: Mapping[str, np.ndarray], reasons: tuple[str, ...]
    ) -> dict[str, np.ndarray | Words]:
        """Give the columns that hold codes their labels."""
        labels = {name: output.labels for name, output in self.model.outputs.items()}
        labels |= {"status": STATUSES, "status_reason": reasons}
        return {k: Words(v, labels[k]) if labels.get(k) else v for k, v in columns.items()}


def derivative_name(output: str, wrt: str) -> str:
    return f"d_{output}_d_{wrt}"


class RowEvaluator:
    """Evaluates any number of rows with one compiled function."""

    def __init__(self, task: Task, device: Any) -> None:
        def build(device: Device) -> Program:
            identity = task.identity(device.memory, device.halvings)
            with blaming(task.model):
                return compile_program(lambda: _recipe(task, device), identity, device, name)

        self.task, name = task, task.model.name
        self._proven = Proven(name, build, as_device(device))
        self.block: int = self.program.notes["block"]
        self.capacity: int = self.program.notes["capacity"]

    @property
    def program(self) -> Program:
        return self._proven.code

    def __call__(self, numbers: Mapping[str, Any], rows: int) -> dict[str, np.ndarray | Words]:
        """Return the outputs, any derivatives, ``status`` and ``status_reason``."""

        def trial(designs: np.ndarray, factor: float) -> dict[str, np.ndarray]:
            chosen = {**numbers, **{path: numbers[path][designs] for path in self.task.varied}}
            return self.task.steady(self._columns(self.task.scaled(chosen, factor), len(designs)))

        self._proven.prove(trial, rows, self.block)
        return self.task.worded(self._columns(numbers, rows), self.program.notes["reasons"])

    def _columns(self, numbers: Mapping[str, Any], rows: int) -> dict[str, np.ndarray]:
        task = self.task
        found = run_calls(self.program, task.calls(numbers, rows, self.capacity))
        together = {name: found.pop(_slopes(name)) for name in dict(task.derivatives)}
        return found | {
            derivative_name(name, wrt): together[name][..., task.differentiated.index(wrt)]
            for name, wrt in task.derivatives
        }


def _slopes(output: str) -> str:
    """The program gives an output's derivatives as one array, which is quicker to compile."""
    return f"slopes of {output}"


def run_calls(program: Any, calls: Iterator[tuple[Any, ...]]) -> dict[str, np.ndarray]:
    """Run a program on each set of arguments from `Task.calls`, and join the rows that count."""
    pieces = [{k: v[: call[2]] for k, v in program(*call).items()} for call in calls]
    if len(pieces) == 1:
        return pieces[0]
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}


@contextmanager
def blaming(model: Model) -> Iterator[None]:
    """Report a fault in a user's model as bad input, with its line."""
    try:
        yield
    except Exception as error:
        file = model.function.__code__.co_filename
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        if model.built_in or not frames or isinstance(error, InputError):
            raise
        first_line = str(error).partition("\n")[0]
        place = f"model {model.name}: {file}, line {frames[-1].lineno}"
        raise InputError(f"{place}: {type(error).__name__}: {first_line}") from error


def _recipe(task: Task, device: Device) -> Recipe:
    notes: dict[str, Any] = {}

    def row(numbers: dict[str, Any]) -> dict[str, jax.Array]:
        analysis = analyse(task.model, task.layout, numbers, task.outputs + task.unflagged)
        columns, reasons = analysis.row(task.outputs)
        notes["reasons"] = reasons.messages
        return (analysis.row(task.unflagged)[0] if task.unflagged else {}) | columns

    @jax.jit
    def one(fixed: jax.Array, varied: list[jax.Array]) -> dict[str, jax.Array]:
        numbers = task.numbers(fixed, varied)
        if not task.derivatives:
            return row(numbers)
        inputs = task.differentiated

        def moved(values: jax.Array) -> Any:
            columns = row(numbers | dict(zip(inputs, values, strict=True)))
            return {name: columns[name] for name, _ in task.derivatives}, columns

        slopes, columns = jax.jacfwd(moved, has_aux=True)(jnp.array([numbers[k] for k in inputs]))
        for name, slope in slopes.items():
            columns[_slopes(name)] = jnp.where(jnp.isnan(columns[name])[..., None], jnp.nan, slope)
        return columns

    fixed, varied, _ = task.arguments(1)
    traced = one.trace(fixed, [jax.ShapeDtypeStruct((), float)] * len(varied))
    block = block_rows(largest_array(traced.jaxpr.jaxpr), device)
    block = min(block, 8 if task.few else block) if varied else 1
    capacity = block * _BLOCKS_PER_CALL.get(device.platform, 1)
    notes |= {"block": block, "capacity": capacity}

    def many(fixed: jax.Array, varied: list[jax.Array], count: jax.Array) -> dict[str, jax.Array]:
        one_block = jax.vmap(one, in_axes=(None, 0), axis_size=block)
        if capacity == block:
            return one_block(fixed, varied)

        def do_block(index: jax.Array, done: dict[str, jax.Array]) -> dict[str, jax.Array]:
            own = [jax.lax.dynamic_slice_in_dim(column, index * block, block) for column in varied]
            found = one_block(fixed, own)
            put = jax.lax.dynamic_update_slice_in_dim
            return {name: put(done[name], found[name], index * block, 0) for name in done}

        empty = {k: jnp.zeros((capacity, *s.shape), s.dtype) for k, s in traced.out_info.items()}
        return jax.lax.fori_loop(0, (count + block - 1) // block, do_block, empty)

    return Recipe(many, task.arguments(capacity), notes)


def block_rows(largest: int, device: Device) -> int:
    """How many designs to compute at once, if the largest array of one has `largest` numbers."""
    numbers, most = _BLOCK.get(device.platform, _BLOCK["other"])
    if device.memory:
        numbers = int(device.memory * _MEMORY_SHARE) // np.dtype(device.precision).itemsize
    rows = max(numbers / largest, 1)
    if device.platform == "cpu" and rows > _ENOUGH_ROWS:
        rows = max(rows / 4, _ENOUGH_ROWS)
    return device.fit(min(2 ** int(math.log2(rows)), most))


def largest_array(jaxpr: Any) -> int:
    """The most numbers in any array that one design makes."""
    own = (getattr(v.aval, "size", 1) for equation in jaxpr.eqns for v in equation.outvars)
    return max([1, *own, *map(largest_array, subjaxprs(jaxpr))])
