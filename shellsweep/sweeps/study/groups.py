"""Sorts a study's rows by their choices, and binds the inputs of each sort."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from shellsweep.errors import InputError
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import DRIVEN, Layout, bind
from shellsweep.sweeps.study.formulas.book import Book
from shellsweep.sweeps.study.formulas.parsing import is_formula
from shellsweep.sweeps.study.sampling import Sampler
from shellsweep.sweeps.study.values import checked_number

#: The most combinations of choices in one study; each may need its own compilation.
MAX_GROUPS = 256
_PER_ROW = object()


@dataclass(frozen=True)
class Group:
    """The rows that share their choices: the positions of those, the layout and fixed numbers.

    Attributes:
        defaults: Those of the fixed numbers that the study does not give.
    """

    positions: dict[str, int]
    layout: Layout
    fixed: dict[str, float]
    defaults: frozenset[str] = frozenset()


def read_groups(
    model: Model,
    inputs: Mapping[str, Any],
    sampler: Sampler,
    per_row: Collection[str],
    fold_zeros: bool,
) -> list[Group]:
    """One for each combination of choices; the inputs in `per_row` are swept or sized."""
    given: set[str] = set()

    def convert(value: Any, spec: Real, path: str) -> Any:
        given.add(path)
        if is_formula(value):
            return DRIVEN
        return value if value is _PER_ROW else checked_number(value, spec, path)

    combinations = list(islice(sampler.combinations(), MAX_GROUPS + 1))
    if len(combinations) > MAX_GROUPS:
        raise InputError(f"sweep: its choices make over {MAX_GROUPS} combinations, the limit")
    groups = []
    for positions in combinations:
        chosen = {name: sampler.options[name][i] for name, i in positions.items()}
        given.clear()
        values = {**inputs, **chosen, **dict.fromkeys(per_row, _PER_ROW)}
        layout, numbers = bind(model, values, convert, fold_zeros, lift_defaults=True)
        fixed = {path: value for path, value in numbers.items() if value is not _PER_ROW}
        groups.append(Group(positions, layout, fixed, frozenset(fixed.keys() - given)))
    return groups


def with_formulas(group: Group, book: Book, outputs: Collection[str]) -> Group:
    """Add the study's formulas. Their numbers are fixed, and like defaults get no column."""
    formulas = book.formulas(group.layout, outputs)
    numbers = {name: book.numbers[name] for name in formulas.numbers}
    layout = replace(group.layout, formulas=formulas)
    return Group(group.positions, layout, group.fixed | numbers, group.defaults | set(numbers))
