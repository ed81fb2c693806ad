"""The reliability of a study's rows: its columns, its flags, and its constraints for sizing."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr

from shellsweep.kernels import Model
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.result import STATUSES
from shellsweep.sweeps.engine.machine import as_device
from shellsweep.sweeps.engine.program import Program
from shellsweep.sweeps.engine.proof import Proven
from shellsweep.sweeps.engine.rows import RowEvaluator, Task
from shellsweep.sweeps.sizing.readings import Reader
from shellsweep.sweeps.sizing.reliability.design_points import DesignPoints
from shellsweep.sweeps.sizing.reliability.limit_states import FARTHEST, Designs, LimitStates
from shellsweep.sweeps.sizing.reliability.planes import Planes
from shellsweep.sweeps.sizing.reliability.sampling import sampled_probability
from shellsweep.sweeps.sizing.reliability.system import System, series_system
from shellsweep.sweeps.study.scatter import PROBABILITY, SAMPLED, Scatter

#: The probes of a batch of designs hold about this many slopes.
_BATCH = 2**22
#: A design point with this share of the probability passes its flag on to the row.
_TELLING = 0.01
#: A row's status and its reason.
Flag = tuple[str, str]


class Assessor:
    """FORM on one layout, for any number of rows.

    Args:
        sized: The inputs for which `constraints` gives slopes.
    """

    def __init__(
        self,
        model: Model,
        layout: Layout,
        scatter: Scatter,
        sized: tuple[str, ...],
        device: Any,
    ) -> None:
        self.scatter, self._sized, layout = scatter, sized, scatter.layout(model, layout)
        task = Task(model, layout, ("margin",), (), sized=(*scatter.scores, *sized))
        self._reader = Reader(task, ())
        # The symmetric root keeps each u with its own input, in whatever order they are listed.
        values, vectors = np.linalg.eigh(scatter.correlation)
        self._root = vectors * np.sqrt(values) @ vectors.T
        build = partial(LimitStates, self._reader, self._root)
        self._proven = Proven(f"the scatter of {model.name}", build, as_device(device))
        self._margins = None
        if scatter.samples:
            self._margins = RowEvaluator(Task(model, layout, ("margin",), scatter.scores), device)

    @property
    def programs(self) -> list[Program]:
        states = self._proven.code
        return [states.model, states.step, *([self._margins.program] if self._margins else [])]

    def __call__(
        self, numbers: Mapping[str, Any], count: int
    ) -> tuple[dict[str, np.ndarray], dict[int, Flag]]:
        """Return the columns of `Scatter.outputs`, and the flags of the rows that are doubtful."""
        rivals = np.zeros((self._proven.code.legend.rivals, count))
        designs = self._designs(numbers, rivals)
        pieces: list[Any] = []
        flags: dict[int, Flag] = {}
        for rows, points in self._batches(designs):
            planes = points.planes
            system = series_system(planes.beta, planes.normal)
            index = np.clip(np.minimum(system.beta, planes.beta.min(axis=1)), -FARTHEST, FARTHEST)
            index[points.at_origin[:, 0] == STATUSES.index("invalid")] = np.nan
            importance = np.einsum("dk,dki->di", system.shares, planes.normal**2)
            importance[~(np.abs(index) < FARTHEST)] = np.nan
            own = dict(self._flags(points, system))
            columns = [index, ndtr(-index), *importance.T]
            if self._margins:
                sampled, doubts = self._sampled(designs.take(rows), planes, system, index)
                columns, own = [*columns, *sampled.T], doubts | own
            pieces.append(columns)
            flags |= {int(rows[row]): flag for row, flag in own.items()}
        return dict(zip(self.scatter.outputs, np.hstack(pieces), strict=True)), flags

    def constraints(
        self, numbers: Mapping[str, Any], rivals: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The index of the system and then of each usage, (designs, k); and their slopes.

        The system's has a corner where parallel planes cross, and the others show sizing its sides.
        """
        values, slopes = [], []
        for _, points in self._batches(self._designs(numbers, rivals)):
            planes = points.planes
            system = series_system(planes.beta, planes.normal, with_slopes=True)
            lowest = planes.beta.min(axis=1)
            # A design that is likely to fail needs only to be led away by its worst mode.
            whole = np.where(lowest < 0, lowest, system.beta)
            by_size = np.einsum("dk,dks->ds", system.slopes, planes.by_size)
            half = planes.beta.shape[1] // 2
            values.append(np.column_stack([whole, planes.beta[:, :half]]))
            slopes.append(np.concatenate([by_size[:, None], planes.by_size[:, :half]], axis=1))
        return np.clip(np.concatenate(values), -1e4, 1e4), np.concatenate(slopes)

    def _designs(self, numbers: Mapping[str, Any], rivals: np.ndarray) -> Designs:
        known, count = {**numbers, **self.scatter.numbers}, rivals.shape[1]
        given, sizes = (
            np.reshape([np.broadcast_to(known[path], count) for path in paths], (-1, count))
            for paths in (self._reader.given, self._sized)
        )
        return Designs(given.astype(float), sizes.astype(float), rivals)

    def _batches(self, designs: Designs) -> Iterator[tuple[np.ndarray, DesignPoints]]:
        count, states = designs.given.shape[1], self._proven.code

        def trial(rows: np.ndarray, factor: float) -> dict[str, np.ndarray]:
            own = designs.take(rows)
            factors = self._reader.task.factors(self._reader.given, factor)
            own = own._replace(given=own.given * factors[:, None])
            return _first_search(self._proven.code, own)

        self._proven.prove(trial, count, states.lanes)
        size = len(self._root)
        each = max(_BATCH // (2 * size * len(states.usages) * (size + len(self._sized)) + 1), 16)
        for rows in np.array_split(np.arange(count), -(-count // each)):
            yield rows, DesignPoints(self._proven.code, designs.take(rows))

    def _flags(self, points: DesignPoints, system: System) -> Iterator[tuple[int, Flag]]:
        """A row's last flag is its worst."""
        states, planes, at_origin = self._proven.code, points.planes, points.at_origin
        reasons = states.legend.reasons

        def margin(place: int) -> str:
            _, name, case = states.legend.quantities[states.usages[place % len(states.usages)]]
            return f"{name} in {case}" if case else name

        def flag(codes: np.ndarray, where: str) -> Flag:
            """A scattered design that is impossible does not make the row's own so."""
            status, reason = codes.astype(int)
            return STATUSES[status].replace(
                "invalid", "out_of_range"
            ), f"{where}, {reasons[reason]}"

        flagged = points.near & (system.shares >= _TELLING) & (planes.flags[..., 0] > 0)
        for row, place in zip(*np.nonzero(flagged), strict=True):
            yield row, flag(planes.flags[row, place], f"at the design point of {margin(place)}")
        for row in np.flatnonzero(at_origin[:, 0]).tolist():
            yield row, flag(at_origin[row], "at the medians of the scatter")
        for row, place in zip(*np.nonzero(points.lost), strict=True):
            yield row, ("unconverged", f"the design point of {margin(place)} was not found")

    def _sampled(
        self, designs: Designs, planes: Planes, system: System, index: np.ndarray
    ) -> tuple[np.ndarray, dict[int, Flag]]:
        scatter, columns, flags = self.scatter, np.full((len(index), len(SAMPLED)), np.nan), {}
        assert scatter.samples
        points = np.clip(planes.beta, -FARTHEST, FARTHEST)[..., None] * planes.normal
        for row in np.flatnonzero(np.isfinite(index)).tolist():
            values = [*designs.given[:, row], *designs.sizes[:, row]]
            numbers = dict(zip([*self._reader.given, *self._sized], values, strict=True))
            form = index[row], points[row], system.shares[row]
            columns[row], disagrees = sampled_probability(
                partial(self._fails, numbers), *form, scatter.samples, scatter.seed
            )
            if disagrees:
                flags[row] = "out_of_range", f"sampling disagrees with FORM's {PROBABILITY}"
        return columns, flags

    def _fails(self, numbers: Mapping[str, float], u: np.ndarray) -> np.ndarray:
        """Inputs that are impossible count as a failure."""
        assert self._margins
        scores = dict(zip(self.scatter.scores, self._root @ u.T, strict=True))
        return ~(np.asarray(self._margins({**numbers, **scores}, len(u))["margin"]) >= 0)


def _first_search(states: LimitStates, designs: Designs) -> dict[str, np.ndarray]:
    """What shows a fault in either program: each usage and its slopes, and one search's end."""
    origin = np.zeros((designs.given.shape[1], len(states.root)))
    state = states.at(designs, origin)
    planes = Planes.through(origin[0], state)
    usages = planes.beta.argmin(axis=1)
    nearest = planes.take(np.arange(len(usages)), usages)
    scales = np.column_stack([np.ones(len(usages)), np.copysign(nearest.steepness, nearest.beta)])
    scales[nearest.steepness == 0, 1] = 1.0
    end, _ = states.search(designs, usages, origin, scales)
    return {"a usage": state.level, "its slopes": state.slopes, "a design point": end.x}
