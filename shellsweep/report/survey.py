"""Bins a sweep of any size, holding one batch of rows at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.display import is_margin
from shellsweep.report.importance import MOST_ROWS, first_order_shares
from shellsweep.report.view import View

MAX_BINS = 96
_FRONT_BINS = 480


@dataclass
class Axis:
    """The bins of one column: between `edges`, or one for each of some `words`."""

    name: str
    edges: np.ndarray
    centres: np.ndarray
    log: bool = False
    words: list[Any] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.centres)

    def index(self, batch: pa.Table) -> np.ndarray:
        if self.words:
            return np.asarray(pc.index_in(batch[self.name], pa.array(self.words)).to_numpy())
        return np.searchsorted(self.edges[1:-1], batch[self.name].to_numpy(), "right")


class Trend:
    """The count, mean and extremes of a response in each bin of an input."""

    def __init__(self, bins: int) -> None:
        self.count, self.total, self.scaled = np.zeros((3, bins))
        self.low, self.high = np.full(bins, np.inf), np.full(bins, -np.inf)
        self.squares = 0.0

    def add(self, index: np.ndarray, values: np.ndarray, scaled: np.ndarray) -> None:
        for sums, weights in ((self.count, None), (self.total, values), (self.scaled, scaled)):
            sums += np.bincount(index, weights, len(sums))
        np.minimum.at(self.low, index, values)
        np.maximum.at(self.high, index, values)
        self.squares += float(np.square(scaled).sum())

    @property
    def share(self) -> float:
        """Roughly the share of variance that the input explains: enough to rank the inputs."""
        used, rows = self.count > 0, self.count.sum()
        if used.sum() < 2:
            return 0.0
        of_mean = self.scaled.sum() ** 2 / rows
        whole = self.squares - of_mean
        between = np.sum(self.scaled[used] ** 2 / self.count[used]) - of_mean
        chance = (used.sum() - 1) * (whole - between) / max(rows - used.sum(), 1)
        return float(np.clip((between - chance) / whole, 0, 1)) if whole > 1e-18 * rows else 0.0


class Map:
    """Counts of rows over two inputs, and the sum of the first response."""

    def __init__(self, x: Axis, y: Axis) -> None:
        self.x, self.y = x, y
        self.rows, self.trusted, self.feasible, self.total = np.zeros((4, len(y), len(x)))
        self.modes: dict[str, np.ndarray] = {}

    def count(self, cells: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return np.bincount(cells, weights, self.rows.size).reshape(self.rows.shape)


class Survey:
    """What the plots of a sweep need, from three passes over its rows.

    Attributes:
        axes: The inputs that vary, the most influential first.
        trends: By input and response, over the rows that are ok.
        maps: Over pairs of the three most influential inputs.
        modes: By governing mode, the count of ok rows in each bin of the first axis.
        front: Feasible rows that no other beats in both of `pair`, thinned to a few hundred.
        cloud: Ok rows, counted over `pair`.
        shares: By response, each input's share of its variance, where the rows can tell.
    """

    def __init__(self, view: View, responses: Sequence[str], pair: Sequence[str] = ()) -> None:
        self.view, self.responses, self.pair = view, list(responses), list(pair)
        self._judged = view.results.feasibility.columns
        self._mode = ["governing_mode"] if "governing_mode" in view.scalars else []
        self.rows = self.feasible = 0
        self.spans: dict[str, tuple[float, float]] = {}
        self.axes = self._find_axes()
        self.trends = {(a.name, r): Trend(len(a)) for a in self.axes for r in responses}
        self.shares = self._shares(self._follow_trends())
        self.axes.sort(key=lambda a: -sum(self.trends[a.name, r].share for r in responses))
        self.maps = [Map(x, y) for x, y in combinations(self.axes[:3], 2)]
        self.modes: dict[str, np.ndarray] = {}
        self.front = np.empty((0, 2))
        names = [name.removeprefix("-") for name in pair]
        spanned = [self._even_axis(name, MAX_BINS) for name in names if name in self.spans]
        self.cloud = Map(*spanned) if len(spanned) == 2 else None
        self._fill_maps(names)

    def _batches(self, columns: Sequence[str]) -> Iterator[tuple[pa.Table, Any, Any]]:
        for batch in self.view.batches([*columns, *self._judged]):
            yield batch, *self.view.verdicts(batch)

    def _find_axes(self) -> list[Axis]:
        view = self.view
        outputs = [*self.responses, *(name.removeprefix("-") for name in self.pair)]
        distinct: dict[str, dict[Any, None]] = {name: {} for name in view.swept}
        for batch, trusted, feasible in self._batches([*view.swept, *outputs]):
            self.rows += len(batch)
            self.feasible += int(feasible.sum())
            for name, seen in distinct.items():
                if len(seen) <= 4 * MAX_BINS or name not in view.numbers:
                    seen |= dict.fromkeys(batch[name].unique()[: 4 * MAX_BINS + 1].to_pylist())
            for name in {*view.swept, *outputs}.intersection(view.numbers):
                values = batch[name].to_numpy()[slice(None) if name in distinct else trusted]
                values = values[np.isfinite(values) & ~(is_margin(name) & (values >= 1e9))]
                if len(values):
                    low, high = self.spans.get(name, (np.inf, -np.inf))
                    self.spans[name] = min(low, values.min()), max(high, values.max())
        return [self._axis(name, list(seen)) for name, seen in distinct.items() if len(seen) > 1]

    def _axis(self, name: str, seen: list[Any]) -> Axis:
        if name not in self.view.numbers:
            return Axis(name, np.arange(len(seen) + 1) - 0.5, np.arange(len(seen)), words=seen)
        if len(seen) > min(4 * MAX_BINS, self.rows / 2) and not self._gridded(len(seen)):
            # A cell that also spans other inputs needs more rows to show a steady picture.
            each = 6 if len(self.view.swept) <= 2 else 60
            return self._even_axis(name, int(np.clip(np.sqrt(self.rows / each), 4, MAX_BINS)))
        log = self.is_log(name)
        points = np.log(np.sort(seen)) if log else np.sort(seen).astype(float)
        between = (points[1:] + points[:-1]) / 2
        edges = np.array([2 * points[0] - between[0], *between, 2 * points[-1] - between[-1]])
        return Axis(name, np.exp(edges) if log else edges, np.sort(seen), log)

    def _gridded(self, count: int) -> bool:
        return self.view.study["sweep"]["method"] == "grid" and count <= 4 * MAX_BINS

    def _even_axis(self, name: str, bins: int) -> Axis:
        (low, high), log = self.spans[name], self.is_log(name)
        if high - low <= 1e-9 * abs(high):
            low, high = low - 0.01 * abs(low), high + (0.01 * abs(high) or 1.0)
        shift = float(log and is_margin(name))
        points = (np.geomspace if log else np.linspace)(low + shift, high + shift, 2 * bins + 1)
        return Axis(name, points[::2] - shift, points[1::2] - shift, log)

    def is_log(self, name: str) -> bool:
        """Say whether a column is best seen in logarithms; for a margin, those of 1 + margin."""
        low, high = self.spans.get(name, (0.0, 0.0))
        declared = self.view.study["sweep"].get("vary", {}).get(name)
        if isinstance(declared, dict):
            return declared["scale"] == "log" and low > 0
        return bool(low > -1 if is_margin(name) else low > 0 and high > 30 * low)

    def _follow_trends(self) -> dict[str, np.ndarray]:
        """Return for each response a sample of its ok rows: the inputs, and then itself."""
        samples: dict[str, list[np.ndarray]] = {}
        rng, names = np.random.default_rng(0), [axis.name for axis in self.axes]
        for batch, trusted, _ in self._batches([*names, *self.responses]):
            indices = [axis.index(batch) for axis in self.axes]
            sampled = rng.random(len(batch)) < MOST_ROWS / self.rows
            inputs = [
                index if axis.words else batch[axis.name].to_numpy()
                for axis, index in zip(self.axes, indices, strict=True)
            ]
            for name in self.spans.keys() & self.responses:
                values, (low, high) = batch[name].to_numpy().astype(float), self.spans[name]
                used = trusted & np.isfinite(values)
                values = np.clip(values[used], low, high)
                if self.is_log(name):
                    scaled = np.log((values + is_margin(name)) / (high + is_margin(name)))
                else:
                    scaled = (values - low) / (max(abs(low), abs(high)) or 1.0)
                for axis, index in zip(self.axes, indices, strict=True):
                    self.trends[axis.name, name].add(index[used], values, scaled)
                kept = [*(column[used & sampled] for column in inputs), scaled[sampled[used]]]
                samples.setdefault(name, []).append(np.column_stack(kept))
        return {name: np.concatenate(parts) for name, parts in samples.items()}

    def _shares(self, samples: Mapping[str, np.ndarray]) -> dict[str, dict[str, float]]:
        shares, names = {}, [axis.name for axis in self.axes]
        unordered = [bool(axis.words) for axis in self.axes]
        for response, rows in samples.items() if len(names) > 1 else ():
            if (found := first_order_shares(rows[:, :-1], rows[:, -1], unordered)) is not None:
                shares[response] = dict(zip(names, found.tolist(), strict=True))
        return shares

    def _fill_maps(self, pair: list[str]) -> None:
        axes, first = self.axes[:3], self.responses[:1]
        for batch, trusted, feasible in self._batches(
            [*(a.name for a in axes), *first, *pair, *self._mode]
        ):
            index = {axis.name: axis.index(batch) for axis in axes}
            modes = {
                mode: trusted & pc.equal(batch[name], mode).fill_null(False).to_numpy()
                for name in self._mode
                for mode in batch[name].unique().drop_null().to_pylist()
            }
            for mode, chosen in modes.items() if axes else ():
                counts = np.bincount(index[axes[0].name], chosen, len(axes[0]))
                self.modes[mode] = self.modes.get(mode, 0) + counts
            for grid in self.maps:
                cells = index[grid.y.name] * len(grid.x) + index[grid.x.name]
                grid.rows += grid.count(cells, np.ones(len(cells)))
                grid.trusted += grid.count(cells, trusted)
                grid.feasible += grid.count(cells, feasible)
                for name in first:
                    grid.total += grid.count(cells, np.where(trusted, batch[name].to_numpy(), 0))
                for mode, chosen in modes.items():
                    grid.modes[mode] = grid.modes.get(mode, 0) + grid.count(cells, chosen)
            if (cloud := self.cloud) is not None:
                points = np.column_stack([batch[name].to_numpy() for name in pair])
                inside = trusted & np.isfinite(points).all(axis=1)
                cells = cloud.y.index(batch) * len(cloud.x) + cloud.x.index(batch)
                cloud.trusted += cloud.count(cells, inside)
                self._advance_front(points[inside & feasible], pair[1])

    def _advance_front(self, points: np.ndarray, second: str) -> None:
        """Keep the points that nothing beats, and of those one for each fine bin of the second."""
        signs = np.array([-1.0 if name.startswith("-") else 1.0 for name in self.pair])
        if len(self.front):
            # Most points are beaten by the front so far, and need no sorting.
            known = self.front * signs
            before = np.searchsorted(known[:, 0], points[:, 0] * signs[0], "right") - 1
            points = points[(before < 0) | (points[:, 1] * signs[1] < known[before, 1])]
        both = np.concatenate([self.front, points]) * signs
        both = both[np.lexsort((both[:, 1], both[:, 0]))]
        lowest = np.minimum.accumulate(np.concatenate([[np.inf], both[:, 1]]))[:-1]
        front = both[both[:, 1] < lowest] * signs
        if len(front) > _FRONT_BINS:
            bins = np.searchsorted(self._even_axis(second, _FRONT_BINS).edges, front[:, 1])
            front = front[np.union1d(np.unique(bins, return_index=True)[1], [len(front) - 1])]
        self.front = front
