"""Writes a constraint between formulas as smooth comparisons of named values."""

from itertools import product

from shellsweep.display import is_margin
from shellsweep.expressions import REVERSED, Comparison
from shellsweep.kernels.contract.formulas import Call, Term
from shellsweep.sweeps.study.formulas.book import Book
from shellsweep.sweeps.study.formulas.checking import Checker
from shellsweep.sweeps.study.formulas.parsing import Formula, Node

#: A side of a constraint is not split into more pieces than this, nor followed deeper.
_MOST_PIECES, _DEEPEST = 64, 24
_RISING = ("exp", "atan", "sinh", "tanh")
#: These rise too, but have no value for some pieces that may lie below the greatest.
_RISING_IF_POSITIVE = ("sqrt", "log", "log10")


def read_constraint(text: str, name: str, book: Book) -> list[Comparison]:
    """Add what the constraint compares to the book, under names that start with `name`."""
    formula = Formula.of("optimize.constraints", text)
    checker, node = book.checker(formula)
    if node.kind != "comparison":
        raise checker.error(node, "expected one comparison, as in 'margin >= 0'")
    (left, right), unit = _sides(checker, node)
    operator = node.word
    if _rank(right, book) > _rank(left, book):
        left, right, operator = right, left, REVERSED[operator]

    lefts, rights = [left], [right]
    if operator[0] in "<>":
        lefts = _Splitter(book).pieces(left, greatest=operator[0] == "<")
        rights = _Splitter(book).pieces(right, greatest=operator[0] == ">")
    if len(lefts) * len(rights) > _MOST_PIECES:
        lefts, rights = [left], [right]

    def named(terms: list[Term], stem: str) -> list[str]:
        names = []
        for place, term in enumerate(terms, start=1):
            names.append(stem if len(terms) == 1 else f"{stem}_{place}")
            if _rank(term, book) > 1:
                names[-1] = str(term)
            else:
                book.add(names[-1], formula, term, unit, stored=False)
        return names

    values = [_number(term, book) for term in rights]
    others = named([t for t, v in zip(rights, values, strict=True) if v is None], f"{name}_limit")
    limits: list[tuple[float, str | None]] = [(v, None) for v in values if v is not None]
    limits += [(1.0, other) for other in others]
    return [Comparison(own, operator, *limit) for own, limit in product(named(lefts, name), limits)]


def _sides(checker: Checker, node: Node) -> tuple[list[Term], str]:
    """A side that is a bare number is in SI, as an input's value is; but no angle is bare."""
    bare = [part.parts[0] if part.word == "negative" else part for part in node.parts]
    if any(is_bare := [part.kind == "number" and not part.word for part in bare]):
        sides = [checker.check(part) for part in node.parts]
        unit = sides[is_bare[0]].dimension.unit
        if unit != "rad":
            return [side.term for side in sides], unit
    terms, dimension = checker.alike(list(node.parts), "compare")
    return terms, dimension.unit


def _rank(term: Term, book: Book) -> int:
    """Which side goes on the left: a margin, then any name, then a formula, then a number."""
    if _number(term, book) is not None:
        return 0
    if isinstance(term, str) and not book.scope.split(term)[0] and book.scope.is_smooth(term):
        return 2 + is_margin(term)
    return 1


def _number(term: Term, book: Book) -> float | None:
    if isinstance(term, Call) and term.function == "negative":
        size = _number(term.arguments[0], book)
        return None if size is None else -size
    return book.numbers.get(term) if isinstance(term, str) else None


class _Splitter:
    """Finds the smooth terms of which a term is the greatest, or the least."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._known: dict[tuple[str, bool], list[Term]] = {}

    def pieces(self, term: Term, greatest: bool, depth: int = 0) -> list[Term]:
        if isinstance(term, str) and term in self._book.entries and depth < _DEEPEST:
            if (term, greatest) not in self._known:
                found = self.pieces(self._book.entries[term].term, greatest, depth + 1)
                worth_it = len(found) > 1 or (isinstance(found[0], str) and is_margin(found[0]))
                self._known[term, greatest] = found if worth_it else [term]
            return self._known[term, greatest]
        if not isinstance(term, Call) or depth >= _DEEPEST:
            return [term]
        function, arguments = term
        if function == "abs" and greatest:
            function, arguments = "max", (arguments[0], Call("negative", arguments))
        if function == ("max" if greatest else "min"):
            found = [x for part in arguments for x in self.pieces(part, greatest, depth + 1)]
            return found if len(found) <= _MOST_PIECES else [term]

        choices, count = [], 1
        for argument, sense in zip(arguments, self._senses(term), strict=True):
            follows = greatest == (sense > 0)
            choices.append(self.pieces(argument, follows, depth + 1) if sense else [argument])
            count *= len(choices[-1])
        return [Call(function, c) for c in product(*choices)] if count <= _MOST_PIECES else [term]

    def _senses(self, term: Call) -> list[int]:
        """For each argument: 1 if the term surely rises with it, -1 if it surely falls, else 0."""
        function, arguments = term
        if function in ("add", "sum", *_RISING):
            return [1] * len(arguments)
        if function in ("subtract", "negative"):
            return [1, -1][-len(arguments) :]
        first, *rest = map(self._is_positive, arguments)
        if function == "multiply":
            return [int(rest[0]), int(first)]
        if function == "divide":
            return [int(rest[0]), -int(first and rest[0])]
        if function == "power" and isinstance(arguments[1], float):
            return [int(first) * (1 if arguments[1] > 0 else -1), 0]
        return [int(first and function in _RISING_IF_POSITIVE), *[0] * len(rest)]

    def _is_positive(self, term: Term) -> bool:
        """Whether neither the term nor any piece of it can be negative."""
        if isinstance(term, Call):
            keeps = ("add", "sum", "multiply", "divide", "min", "max", "sqrt", "power")
            return term.function in keeps and all(map(self._is_positive, term.arguments))
        if isinstance(term, str):
            return term in self._book.numbers or self._book.scope.is_never_negative(term)
        return True
