"""A study's own formulas as data, and their evaluation in the same trace as the model."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, NamedTuple, TypeAlias

import jax.numpy as jnp

from shellsweep.kernels.common.distributions import DISTRIBUTIONS, Distributions
from shellsweep.kernels.common.numerics import Scalar


class Call(NamedTuple):
    """One of `FUNCTIONS`, applied to terms."""

    function: str
    arguments: tuple["Term", ...]


#: Text is a name. A float is compiled in; any other number of a formula has a name of its own.
Term: TypeAlias = Call | str | float
Steps: TypeAlias = tuple[tuple[str, Term], ...]


def _root(value: Scalar) -> Scalar:
    """With a finite slope at zero. A negative value still has no root."""
    return jnp.where(value == 0, 0.0, jnp.sqrt(jnp.where(value == 0, 1.0, value)))


def _extreme(choose: Callable[[Scalar, Scalar], Scalar], *values: Scalar) -> Scalar:
    """The compiler's own need not pass on a NaN."""
    return jnp.where(jnp.isnan(sum(values)), jnp.nan, reduce(choose, values))


def _scattered(distribution: str, mean: Scalar, sd: Scalar, score: Scalar) -> Scalar:
    from jax.scipy import special

    return Distributions(jnp, special).value(distribution, mean, sd, score)


_OF_NUMPY = (
    *("add", "subtract", "multiply", "divide", "negative", "power", "abs", "exp", "log", "log10"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"),
)
FUNCTIONS: dict[str, Callable[..., Scalar]] = {
    **{name: getattr(jnp, name) for name in _OF_NUMPY},
    **{name: partial(_scattered, name) for name in DISTRIBUTIONS},
    "sqrt": _root,
    "min": partial(_extreme, jnp.minimum),
    "max": partial(_extreme, jnp.maximum),
    "sum": lambda *values: reduce(jnp.add, values),
    "pick": lambda place, *values: jnp.stack(values)[place],
}


def names_in(term: Term) -> Iterator[str]:
    """Yield each name that a term uses, as often as it does."""
    if isinstance(term, str):
        yield term
    for argument in term.arguments if isinstance(term, Call) else ():
        yield from names_in(argument)


def renamed(term: Term, rename: Callable[[str], str]) -> Term:
    """The same term on other names."""
    if isinstance(term, Call):
        return Call(term.function, tuple(renamed(part, rename) for part in term.arguments))
    return rename(term) if isinstance(term, str) else term


def value_of(term: Term, known: Mapping[str, Any]) -> Scalar:
    """Evaluate a term on `known` values."""
    if isinstance(term, Call):
        return FUNCTIONS[term.function](*(value_of(part, known) for part in term.arguments))
    if isinstance(term, str):
        return known[term]
    return int(term) if term.is_integer() else term  # a whole power is a product


@dataclass(frozen=True)
class Formulas:
    """Named terms, each after those that it uses. They hold structure, and no number of the user's.

    Attributes:
        before: Give inputs of the model. A step may replace a value, as scatter does.
        after: Use its outputs too.
        numbers: The names of the formulas' own numbers, which are supplied at run time.
    """

    before: Steps = ()
    after: Steps = ()
    numbers: tuple[str, ...] = ()

    @property
    def names(self) -> set[str]:
        return {name for name, _ in (*self.before, *self.after)}

    def with_sources(self, outputs: Collection[str]) -> set[str]:
        """Add to some outputs all that their formulas use."""
        return sources(self.after, outputs)


def sources(steps: Steps, wanted: Collection[str]) -> set[str]:
    """The names in `wanted`, and those that they use at any remove."""
    found = set(wanted)
    for name, term in reversed(steps):
        if name in found:
            found.update(names_in(term))
    return found


def worked_out(steps: Steps, known: Mapping[str, Any]) -> dict[str, Any]:
    """Return `known` with the value of each step."""
    values = dict(known)
    for name, term in steps:
        values[name] = jnp.asarray(value_of(term, values), float)
    return values
