"""Turns the text of a formula into a tree. Nothing of it is ever run as code.

Names and quantities are picked out here. Python's parser then sees only a placeholder for each,
with operators, brackets and commas between them, and settles their precedence.
"""

import ast
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from shellsweep.errors import InputError
from shellsweep.names import normal_path
from shellsweep.numerals import plain
from shellsweep.unit_spellings import looks_like_unit

MAX_LENGTH, MAX_NESTING = 1000, 64

_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_NAME = re.compile(r"[^\W\d]\w*(?:\.\w+|\[\w+\])*")
_SIGN = re.compile(r"\*\*|<=|>=|==|!=|[-+*/^(),<>=]")
_UNIT_WORD = r"(?P<word>(?:[^\W\d]|[°%])[\w°]*+)(?![.\[(])(?:\^-?[0-9](?![0-9.]))?"
_FIRST_UNIT, _FURTHER_UNIT = re.compile(" *" + _UNIT_WORD), re.compile("[*/]" + _UNIT_WORD)
_THOUSANDS = re.compile(r",[0-9]{3}(?![0-9])")
_OPERATORS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.Pow: "power",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}


class Node(NamedTuple):
    """A part of a formula, which spans `start` to `end` of its text.

    Attributes:
        kind: ``number``, ``name``, ``operator``, ``call`` or ``comparison``.
        word: A number's unit as it is written; or the name, the operator or the function.
    """

    kind: str
    word: str
    start: int
    end: int
    parts: tuple["Node", ...] = ()
    number: float = 0.0

    def names(self) -> Iterator["Node"]:
        if self.kind == "name":
            yield self
        for part in self.parts:
            yield from part.names()


@dataclass(frozen=True)
class Formula:
    """The text of a formula, and its `place` in the study."""

    place: str
    text: str

    @classmethod
    def of(cls, place: str, given: str) -> "Formula":
        """Tidy typed text, and drop the ``=`` that may mark it."""
        if len(given) > MAX_LENGTH:
            raise InputError(
                f"{place}: has {len(given):,} characters, past the limit of {MAX_LENGTH:,}; "
                "give a part of it a name of its own"
            )
        text = plain(given.replace("≤", "<=").replace("≥", ">=").replace("π", "pi"))
        return cls(place, " ".join(text.removeprefix("=").split()))

    def error(self, cause: object, start: int, end: int) -> InputError:
        """An error that points at a part of the text."""
        shown = "".join(c if c.isprintable() else "?" for c in self.text)
        pointer = " " * start + "^" * max(end - start, 1)
        return InputError(f"{self.place}: {cause}\n    {shown}\n    {pointer}")

    def parse(self, is_name: Callable[[str], bool]) -> Node:
        """`is_name` tells the study's names from the words of a unit."""
        tokens = list(self._tokens(is_name))
        if not tokens:
            raise InputError(f"{self.place}: the formula is empty")
        self._check_brackets(tokens)
        spelt = {"^": "**", "=": "=="}
        words = [spelt.get(t.word, t.word) if t.kind == "sign" else "x" for t in tokens]
        try:
            with warnings.catch_warnings(action="ignore"):
                # With one token to a line, a line's number tells its token.
                tree = ast.parse("(" + "\n".join(words) + "\n)", mode="eval").body
        except SyntaxError as error:
            raise self._syntax_error(tokens, error) from None
        except (MemoryError, RecursionError):
            raise self._too_deep(tokens[0]) from None
        return self._node(tree, tokens, 0)

    def _tokens(self, is_name: Callable[[str], bool]) -> Iterator[Node]:
        text, at = self.text, 0
        while at < len(text):
            if number := _NUMBER.match(text, at):
                token = self._quantity(number, is_name)
            elif name := _NAME.match(text, at):
                token = Node("name", normal_path(name[0]), *name.span())
            elif sign := _SIGN.match(text, at):
                token = Node("sign", sign[0], *sign.span())
            else:
                raise self.error(f"{text[at]!r} has no meaning in a formula", at, at)
            yield token
            at = token.end + text.startswith(" ", token.end)

    def _quantity(self, number: re.Match[str], is_name: Callable[[str], bool]) -> Node:
        """A unit runs on over ``*`` and ``/`` with no space round them, up to any name."""
        text, end = self.text, number.end()
        if comma := _THOUSANDS.match(text, end):
            cause = "write a number without commas, and a space after a comma between values"
            raise self.error(cause, number.start(), comma.end())
        if first := _FIRST_UNIT.match(text, end):
            end = first.end()
            if is_name(first["word"]) and not _is_unit(first["word"]):
                raise self.error(f"write {number[0]} * {first['word']}", number.start(), end)
        while (further := _FURTHER_UNIT.match(text, end)) and _is_unit(word := further["word"]):
            if is_name(word) and first:
                cause = f"{word} is both a unit and a name; for the name, put spaces round the sign"
                raise self.error(cause, *further.span())
            if is_name(word) or (further[0].startswith("*") and end == number.end()):
                break
            end = further.end()
        unit = text[number.end() : end].strip()
        return Node("number", unit, number.start(), end, number=float(number[0]))

    def _check_brackets(self, tokens: list[Node]) -> None:
        opened: list[Node] = []
        for token in (token for token in tokens if token.kind == "sign"):
            if token.word == "(":
                opened.append(token)
                if len(opened) > MAX_NESTING:
                    raise self._too_deep(token)
            elif token.word == ")":
                if not opened:
                    raise self.error("this bracket was never opened", token.start, token.end)
                opened.pop()
        if opened:
            raise self.error("this bracket is never closed", opened[-1].start, opened[-1].end)

    def _syntax_error(self, tokens: list[Node], error: SyntaxError) -> InputError:
        for first, second in pairwise(tokens):
            if (first.kind != "sign" or first.word == ")") and second.kind != "sign":
                return self.error("an operator is missing before this", second.start, second.end)
        if (line := error.lineno or 1) > len(tokens):
            return self.error("a value is missing at the end", len(self.text), 0)
        token = tokens[line - 1]
        return self.error("a value is missing before this", token.start, token.end)

    def _too_deep(self, token: Node) -> InputError:
        cause = f"is nested or chained past the limit of {MAX_NESTING} levels; name a part of it"
        return self.error(cause, token.start, token.end)

    def _node(self, tree: ast.expr, tokens: list[Node], depth: int) -> Node:
        first = tokens[tree.lineno - 1]
        last = tokens[min(tree.end_lineno or 1, len(tokens)) - 1]
        if depth > MAX_NESTING:
            raise self._too_deep(first)

        def node(kind: str, word: str, *parts: ast.expr) -> Node:
            inner = tuple(self._node(part, tokens, depth + 1) for part in parts)
            return Node(kind, word, first.start, last.end, inner)

        match tree:
            case ast.Name():
                return first
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._node(operand, tokens, depth + 1)
            case ast.UnaryOp(ast.USub(), operand):
                return node("operator", "negative", operand)
            case ast.BinOp(left, operator, right):
                return node("operator", _OPERATORS[type(operator)], left, right)
            case ast.Call(ast.Name(), arguments, []) if first.kind == "name":
                return node("call", first.word, *arguments)
            case ast.Compare(left, [comparison], [right]) if depth == 0:
                return node("comparison", _OPERATORS[type(comparison)], left, right)
            case ast.Compare():
                cause = "a constraint has one comparison, and no other formula has any"
            case ast.Call():
                cause = "an operator is missing before a bracket, or a value within it"
            case _:
                cause = "expected one value; a decimal mark is a point"
        raise self.error(cause, first.start, last.end)


def _is_unit(word: str) -> bool:
    return word in ("s", "min", "h", "L", "l", "g") or looks_like_unit(word)


def is_formula(value: object) -> bool:
    """Say whether the value of an input is a formula."""
    return isinstance(value, str) and value.lstrip().startswith("=")
