"""Samplers: row i of a study is a function of the study and i alone."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Protocol

import numpy as np

from shellsweep.kernels.common.distributions import Distributions
from shellsweep.sweeps.study.sequences import LatinHypercube, Random, Sobol

SEQUENCES = {"sobol": Sobol, "lhs": LatinHypercube, "random": Random}


class Sampler(Protocol):
    """The varied inputs of any rows.

    Attributes:
        rows: How many there are.
        numbers: The inputs whose columns are floats in SI.
        options: The values of each choice or count; its column holds positions in that list.
        labels: Columns of text that are only carried through to the results, as Arrow arrays.
    """

    rows: int
    numbers: list[str]
    options: dict[str, tuple[Any, ...]]
    labels: list[str]

    def sample(self, start: int, stop: int) -> dict[str, Any]:
        """Return every column, in the user's order, for rows `start` up to `stop`."""

    def combinations(self) -> Iterator[dict[str, int]]:
        """Yield each set of positions in `options` that can occur."""

    def describe(self) -> dict[str, Any]:
        """Return JSON data that settles every row."""


@dataclass(frozen=True)
class Range:
    """An interval, with `count` points if it is the axis of a grid."""

    min: float
    max: float
    scale: str
    count: int | None = None

    def at_share(self, share: np.ndarray) -> np.ndarray:
        if self.scale == "log":
            values = self.min * np.exp(share * math.log(self.max / self.min))
        else:
            values = self.min + share * (self.max - self.min)
        return np.where(share >= 1, self.max, np.clip(values, self.min, self.max))

    def at_index(self, index: np.ndarray) -> np.ndarray:
        return self.at_share(index / max((self.count or 1) - 1, 1))


@dataclass(frozen=True)
class WholeRange(Range):
    """An interval of whole numbers."""

    def at_share(self, share: np.ndarray) -> np.ndarray:
        if self.count:
            return super().at_share(share).round()
        return np.minimum(Range(self.min, self.max + 1, self.scale).at_share(share) // 1, self.max)


@dataclass(frozen=True)
class WholeOnRequest(WholeRange):
    """Whole values of an input that could take any. The field tells such a study from the other."""

    whole: bool = True


@dataclass(frozen=True)
class Stepped(Range):
    """`count` values, a `step` apart. A scattered method gives each the same chance."""

    step: float = 1.0

    def at_share(self, share: np.ndarray) -> np.ndarray:
        count = self.count or 1
        return self.at_index(np.minimum((share * count).astype(int), count - 1))

    def at_index(self, index: np.ndarray) -> np.ndarray:
        # Rounding to 14 figures of the ends makes -0.3 + 3 * 0.1 exactly zero.
        extent = max(abs(self.min), abs(self.max), self.step)
        values = np.round(self.min + index * self.step, 13 - math.floor(math.log10(extent))) + 0.0
        return np.select([index == 0, index + 1 == self.count], [self.min, self.max], values)


@dataclass(frozen=True)
class Distributed(Range):
    """A distribution. `count` points of a grid stand in the middles of equally likely spans.

    `min` and `max` only say where it lies: they are the values at three standard scores.
    """

    distribution: str = "normal"
    mean: float = 0.0
    sd: float = 0.0

    def at_score(self, score: Any) -> np.ndarray:
        from scipy import special

        return np.asarray(
            Distributions(np, special).value(self.distribution, self.mean, self.sd, score)
        )

    def at_share(self, share: np.ndarray) -> np.ndarray:
        from scipy import special

        return self.at_score(special.ndtri(np.clip(share, 2.0**-34, 1 - 2.0**-34)))

    def at_index(self, index: np.ndarray) -> np.ndarray:
        return self.at_share((index + 0.5) / (self.count or 1))


@dataclass(frozen=True)
class Listed:
    """Listed numbers; or, if `static`, the options of a choice or a count."""

    values: tuple[Any, ...]
    static: bool = False

    @property
    def count(self) -> int:
        return len(self.values)

    def at_share(self, share: np.ndarray) -> np.ndarray:
        return self.at_index(np.minimum((share * self.count).astype(int), self.count - 1))

    def at_index(self, index: np.ndarray) -> np.ndarray:
        return index if self.static else np.array(self.values)[index]


class _OnAxes:
    """What grids and sequences share. The axes in each of `dimensions` move together."""

    rows: int

    def __init__(self, axes: Mapping[str, Range | Listed], paired: Sequence[Sequence[str]]) -> None:
        self.axes = axes
        partners = {name: tuple(names) for names in paired for name in names}
        self.dimensions = list(dict.fromkeys(partners.get(name, (name,)) for name in axes))
        self.options = {k: a.values for k, a in axes.items() if isinstance(a, Listed) and a.static}
        self.numbers = [name for name in axes if name not in self.options]
        self.labels: list[str] = []

    def combinations(self) -> Iterator[dict[str, int]]:
        static = [[name for name in names if name in self.options] for names in self.dimensions]
        static = [names for names in static if names]
        for places in product(*(range(len(self.options[names[0]])) for names in static)):
            yield {name: i for names, i in zip(static, places, strict=True) for name in names}

    def describe(self) -> dict[str, Any]:
        vary = {k: a.values if isinstance(a, Listed) else vars(a) for k, a in self.axes.items()}
        return {"vary": vary, "paired": [names for names in self.dimensions if len(names) > 1]}


class Grid(_OnAxes):
    """Every combination, with the last axis changing fastest. With no axes, it has one row."""

    def __init__(self, axes: Mapping[str, Range | Listed], paired: Sequence[Sequence[str]]) -> None:
        super().__init__(axes, paired)
        self.shape = [axes[names[0]].count or 1 for names in self.dimensions]
        self.rows = math.prod(self.shape)

    def sample(self, start: int, stop: int) -> dict[str, Any]:
        rest = np.arange(start, stop)
        indices: dict[str, np.ndarray] = {}
        for names, size in reversed(list(zip(self.dimensions, self.shape, strict=True))):
            quotient = rest // size
            indices |= dict.fromkeys(names, rest - quotient * size)
            rest = quotient
        return {name: axis.at_index(indices[name]) for name, axis in self.axes.items()}

    def describe(self) -> dict[str, Any]:
        return {"method": "grid", **super().describe()}


class Scattered(_OnAxes):
    """Points of one of the `SEQUENCES`, stretched over the axes."""

    def __init__(
        self,
        axes: Mapping[str, Range | Listed],
        paired: Sequence[Sequence[str]],
        method: str,
        samples: int,
        seed: int,
    ) -> None:
        super().__init__(axes, paired)
        self.rows = samples
        self.settings = {"method": method, "samples": samples, "seed": seed}
        self.sequence: Any = SEQUENCES[method](len(self.dimensions), samples, seed)

    def sample(self, start: int, stop: int) -> dict[str, Any]:
        points = zip(self.dimensions, self.sequence.points(np.arange(start, stop)), strict=True)
        shares = {name: share for names, share in points for name in names}
        return {name: axis.at_share(shares[name]) for name, axis in self.axes.items()}

    def describe(self) -> dict[str, Any]:
        return {**self.settings, **super().describe()}
