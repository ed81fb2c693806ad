"""Checks the names and units of a parsed formula, and writes it as a term."""

import math
import operator
from collections.abc import Callable, Iterator
from typing import NamedTuple

from shellsweep.errors import InputError, unknown
from shellsweep.kernels.contract.formulas import Call, Term
from shellsweep.sweeps.study.formulas.dimensions import ANGLE, PURE, Dimension, read_unit
from shellsweep.sweeps.study.formulas.parsing import Formula, Node
from shellsweep.sweeps.study.formulas.scope import Scope

_OF_LISTS = ("min", "max", "sum")
#: Functions of one argument: the kinds that each takes, and the kind that it gives.
_OF_ONE = {
    **dict.fromkeys(["exp", "log", "ln", "log10", "sinh", "cosh", "tanh"], ((PURE,), PURE)),
    **dict.fromkeys(["sin", "cos", "tan"], ((ANGLE, PURE), PURE)),
    **dict.fromkeys(["asin", "acos", "atan"], ((PURE,), ANGLE)),
}
FUNCTION_NAMES = (*_OF_LISTS, "sqrt", "abs", *_OF_ONE, "atan2")
_ON_NUMBERS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negative": operator.neg,
}
_HIGHEST_POWER = 100


class Checked(NamedTuple):
    """A term and its kind. `also` is a further kind that it may stand for."""

    term: Term
    dimension: Dimension
    also: Dimension | None = None
    is_zero: bool = False

    def fits(self, wanted: Dimension) -> bool:
        """A plain zero fits any kind, and a pure number with pi in it is an angle too."""
        return self.is_zero or wanted in (self.dimension, self.also)


class Checker:
    """Reads the parts of one formula.

    Args:
        numbers: Gains a name and the SI value for each number that is met.
        outputs: Whether the formula may use outputs.
    """

    def __init__(
        self, formula: Formula, scope: Scope, numbers: dict[str, float], outputs: bool
    ) -> None:
        self.formula, self._scope, self._numbers, self._outputs = formula, scope, numbers, outputs

    def check(self, node: Node) -> Checked:
        if node.kind == "number":
            return self._number(node)
        if node.kind == "name":
            return self._name(node)
        if node.kind == "comparison":
            raise self.error(node, "only a constraint has a comparison")
        return self._call(node) if node.kind == "call" else self._operation(node)

    def error(self, node: Node, cause: object) -> InputError:
        return self.formula.error(cause, node.start, node.end)

    def alike(self, nodes: list[Node], action: str) -> tuple[list[Term], Dimension]:
        """Check parts that must be of one kind."""
        parts = [self.check(node) for node in nodes]
        firm = [part for part in parts if not (part.is_zero or part.also)]
        kind = (firm or [part for part in parts if not part.is_zero] or parts)[0].dimension
        for node, part in zip(nodes, parts, strict=True):
            if not part.fits(kind):
                hint = "; give the number its unit" if node.kind == "number" else ""
                cause = f"cannot {action}: this is {part.dimension}, and the other is {kind}{hint}"
                raise self.error(node, cause)
        return [part.term for part in parts], kind

    def _number(self, node: Node) -> Checked:
        try:
            dimension, size = read_unit(node.word, "") if node.word else (PURE, 1.0)
        except InputError as error:
            raise self.error(node, str(error).removeprefix(": ")) from None
        if not math.isfinite(node.number * size):
            raise self.error(node, "must be a finite number")
        name = f"#{len(self._numbers)}"
        self._numbers[name] = node.number * size
        return Checked(name, dimension, is_zero=node.number == 0 and not node.word)

    def _name(self, node: Node) -> Checked:
        if node.word == "pi":
            return Checked(math.pi, PURE, ANGLE)
        try:
            return Checked(node.word, self._scope.dimension(node.word, self._outputs))
        except InputError as error:
            raise self.error(node, error) from None

    def _operation(self, node: Node) -> Checked:
        if node.word == "power":
            return self._power(*node.parts)
        if node.word in ("add", "subtract"):
            terms, kind = self.alike(list(node.parts), node.word)
            return _with_pi(node, Checked(Call(node.word, tuple(terms)), kind))
        parts = [self.check(part) for part in node.parts]
        kind = parts[0].dimension
        if node.word != "negative":
            kind *= parts[1].dimension ** (1 if node.word == "multiply" else -1)
        return _with_pi(node, Checked(Call(node.word, tuple(part.term for part in parts)), kind))

    def _power(self, below: Node, above: Node) -> Checked:
        """The power of a quantity settles a unit, so it is compiled in."""
        base = self.check(below)
        if base.dimension == PURE:
            exponent = self.check(above)
            if exponent.dimension != PURE:
                raise self.error(above, f"a power must be a pure number; this is {exponent[1]}")
            return Checked(Call("power", (base.term, exponent.term)), PURE)
        power = _constant(above)
        if not abs(power) <= _HIGHEST_POWER:
            cause = (
                f"the base is {base.dimension}, so its power must be a plain number up to "
                f"{_HIGHEST_POWER}; or divide the base by a quantity of its kind"
            )
            raise self.error(above, cause)
        return Checked(Call("power", (base.term, power)), base.dimension**power)

    def _call(self, node: Node) -> Checked:
        name, count = node.word, 2 if node.word == "atan2" else 1
        if name not in FUNCTION_NAMES:
            cause = unknown("function", name, FUNCTION_NAMES)
            if self._scope.has(name):
                cause = InputError(f"{name} is no function; to multiply, write {name} * (")
            raise self.formula.error(cause, node.start, node.start + len(name))
        if name in _OF_LISTS and node.parts:
            items = [item for part in node.parts for item in self._items(part)]
            terms, kind = self.alike(items, f"take the {name}")
            return Checked(Call(name, tuple(terms)), kind)
        if len(node.parts) != count:
            raise self.error(node, f"{name} takes {('one value', 'two values')[count - 1]}")
        if name == "atan2":
            return Checked(Call(name, tuple(self.alike(list(node.parts), "take atan2")[0])), ANGLE)
        term, given, *_ = self.check(node.parts[0])
        if name in ("sqrt", "abs"):
            return Checked(Call(name, (term,)), given ** (0.5 if name == "sqrt" else 1))
        takes, gives = _OF_ONE[name]
        if given not in takes:
            raise self.error(node.parts[0], f"{name} takes {takes[0]}, and this is {given}")
        return Checked(Call("log" if name == "ln" else name, (term,)), gives)

    def _items(self, node: Node) -> list[Node]:
        """An argument with lists in it stands for one value for each of their items."""
        lists = {name.word: self._scope.items(name.word) for name in _own_names(node)}
        lists = {name: items for name, items in lists.items() if items}
        if len(counts := {len(items) for items in lists.values()}) > 1:
            sizes = ", ".join(f"{name} has {len(items)}" for name, items in lists.items())
            raise self.error(node, f"the lists need equal numbers of items; {sizes}")

        def at(part: Node, index: int) -> Node:
            if part.kind == "name" and part.word in lists:
                return part._replace(word=lists[part.word][index])
            if _is_over_lists(part):
                return part
            return part._replace(parts=tuple(at(inner, index) for inner in part.parts))

        return [at(node, index) for index in range(max(counts, default=1))]


def _is_over_lists(node: Node) -> bool:
    """An inner ``sum(a)`` is of the whole list, but an inner ``max(a, b)`` goes item by item."""
    return node.kind == "call" and node.word in _OF_LISTS and len(node.parts) == 1


def _own_names(node: Node) -> Iterator[Node]:
    if node.kind == "name":
        yield node
    for part in () if _is_over_lists(node) else node.parts:
        yield from _own_names(part)


def _with_pi(node: Node, found: Checked) -> Checked:
    turns = found.dimension == PURE and any(name.word == "pi" for name in node.names())
    return found._replace(also=ANGLE) if turns else found


def _constant(node: Node) -> float:
    """The value of arithmetic on plain numbers; NaN for anything else."""
    if node.kind == "number" and not node.word:
        return node.number
    if node.kind != "operator" or node.word not in _ON_NUMBERS:
        return math.nan
    values = [_constant(part) for part in node.parts]
    return math.nan if node.word == "divide" and not values[1] else _ON_NUMBERS[node.word](*values)
