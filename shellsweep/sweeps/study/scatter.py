"""Reads ``[scatter]``: which inputs scatter about each row's own value, and how."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Model, Output, Real
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.cases import case_output
from shellsweep.kernels.contract.formulas import Call, Formulas, Steps, Term, names_in, sources
from shellsweep.names import normal_path
from shellsweep.sweeps.study.axes import Lookup, entries
from shellsweep.sweeps.study.ranges import check_mean, read_spread
from shellsweep.sweeps.study.schema import ScatterSection, SpreadSection, parse

INDEX, PROBABILITY = "reliability_index", "failure_probability"
SAMPLED = tuple(f"sampled_{PROBABILITY}{end}" for end in ("", "_low", "_high"))
MAX_SCATTERED = 32


class Assessed(Output):
    """A column that a search over the scatter gives, and not the model's function."""


def has_scatter(model: Model) -> bool:
    """Say whether a study has added its reliability to a model's outputs."""
    return isinstance(model.outputs.get(INDEX), Assessed)


class Spread(NamedTuple):
    """The scatter of one input: `size` is its ``cov`` if `relative`, and else its ``sd``."""

    path: str
    distribution: str
    size: float
    relative: bool


@dataclass(frozen=True)
class Scatter:
    """A checked ``[scatter]`` table."""

    inputs: tuple[Spread, ...]
    correlations: tuple[tuple[str, str, float], ...]
    samples: int | None
    seed: int

    @property
    def outputs(self) -> dict[str, Output]:
        """The columns that each row gains. Those that are `noisy` hang on where a search ends."""
        docs = {PROBABILITY: "Of a margin below zero, by FORM"}
        docs |= {f"importance_{s.path}": "Its share of the scatter at failure" for s in self.inputs}
        if self.samples:
            about = "By importance sampling", "Its 95 % interval: from", "Its 95 % interval: to"
            docs |= dict(zip(SAMPLED, about, strict=True))
        index = Assessed("", "Standard normal score of the failure probability", optional=True)
        return {INDEX: index} | {k: replace(index, doc=v, noisy=True) for k, v in docs.items()}

    @property
    def scores(self) -> tuple[str, ...]:
        """The name that `layout` gives the standard normal score of each input."""
        return tuple(f"#score{place}" for place in range(len(self.inputs)))

    @property
    def numbers(self) -> dict[str, float]:
        """The other numbers that `layout` adds."""
        return {f"#spread{place}": spread.size for place, spread in enumerate(self.inputs)}

    @property
    def correlation(self) -> np.ndarray:
        """The matrix of the scores' correlations."""
        places = {spread.path: place for place, spread in enumerate(self.inputs)}
        matrix = np.eye(len(places))
        for first, second, value in self.correlations:
            matrix[places[first], places[second]] = matrix[places[second], places[first]] = value
        return matrix

    def describe(self) -> dict[str, Any]:
        inputs = {
            s.path: {"distribution": s.distribution, "cov" if s.relative else "sd": s.size}
            for s in self.inputs
        }
        return asdict(self) | {"inputs": inputs}

    def layout(self, model: Model, layout: Layout) -> Layout:
        """The same layout, with each scattered value moved by its score before it is used."""
        before = layout.formulas.before
        moves = dict(self._moves(model, layout))
        steps: list[tuple[str, Term]] = [(k, v) for k, v in moves.items() if k not in dict(before)]
        for name, term in before:
            steps += [(name, term), (name, moves[name])] if name in moves else [(name, term)]
        numbers = (*layout.formulas.numbers, *self.numbers, *self.scores)
        return replace(layout, formulas=Formulas(tuple(steps), (), numbers))

    def check(self, model: Model, layout: Layout, fixed: Mapping[str, float]) -> None:
        """Refuse an input that has no value, or whose scatter would be lost on it."""
        values = layout.constants | dict(fixed)
        for spread in self.inputs:
            place = f"scatter.inputs.{spread.path}"
            own = list(_copies(spread.path, model, layout))
            if own in ([], [spread.path]) and spread.path in values:
                check_mean(spread.distribution, spread.relative, values[spread.path], place)
            if not own:
                raise InputError(f"{place}: has no value; give its mean under [inputs]")

    def _moves(self, model: Model, layout: Layout) -> Iterator[tuple[str, Term]]:
        for spread, size, score in zip(self.inputs, self.numbers, self.scores, strict=True):
            for name in _copies(spread.path, model, layout):
                sd = Call("multiply", (size, Call("abs", (name,)))) if spread.relative else size
                yield name, Call(spread.distribution, (name, sd, score))


def _copies(path: str, model: Model, layout: Layout) -> Iterator[str]:
    """An input's own value and those of the load cases, which all move together.

    A case's value that is a formula of the study's has moved already.
    """
    before: Steps = layout.formulas.before
    movable = {*layout.numeric_inputs, *dict(before)}
    by_case = [name for c in model.cases for name in (f"cases.{c}.{path}", case_output(path, c))]
    for name in (name for name in (path, *by_case) if name in movable):
        if path not in sources(before, list(names_in(dict(before).get(name, 0.0)))):
            yield name


def read_scatter(section: ScatterSection, model: Model, lookup: Lookup) -> Scatter:
    """Check the table; `lookup` knows the parameters too."""
    if not model.modes:
        raise InputError(f"scatter: {model.name} has no margins, so nothing of it can fail")
    spreads = []
    for path, spec, given in entries(section.inputs, lookup, "scatter.inputs"):
        place = f"scatter.inputs.{path}"
        if not isinstance(spec, Real):
            raise InputError(f"{place}: only a number can scatter")
        spreads.append(Spread(path, *read_spread(parse(SpreadSection, given, place), spec, place)))
    if not 1 <= len(spreads) <= MAX_SCATTERED:
        raise InputError(f"scatter.inputs: has {len(spreads)}; it takes 1 to {MAX_SCATTERED}")
    pairs = _correlations(section, [spread.path for spread in spreads])
    scatter = Scatter(tuple(spreads), pairs, section.samples, section.seed)
    for name in scatter.outputs.keys() & {*model.inputs, *model.outputs}:
        raise InputError(f"scatter: it adds the column {name}, which {model.name} has already")
    if np.linalg.eigvalsh(scatter.correlation)[0] < 1e-9:
        raise InputError("scatter.correlations: these cannot all hold at once; weaken one")
    return scatter


def _correlations(section: ScatterSection, paths: list[str]) -> tuple[tuple[str, str, float], ...]:
    pairs: dict[frozenset[str], tuple[str, str, float]] = {}
    for index, (*names, value) in enumerate(section.correlations):
        first, second = (normal_path(str(name)) for name in names)
        place = f"scatter.correlations.{index}"
        for name in (name for name in (first, second) if name not in paths):
            raise unknown("scattered input", name, paths, place)
        if first == second or frozenset([first, second]) in pairs:
            raise InputError(f"{place}: name two different inputs, and each pair once")
        pairs[frozenset([first, second])] = first, second, value
    return tuple(pairs.values())
