"""A column meant as an input must not pass for a label, and leave that input at its default."""

import re
from collections.abc import Collection, Mapping, Sequence

from shellsweep.kernels import Choice, Real
from shellsweep.numerals import plain, read_numeral
from shellsweep.sweeps.study.table import vocabulary
from shellsweep.sweeps.study.table.brackets import split_brackets
from shellsweep.sweeps.study.table.names import NO_UNIT, Names, key
from shellsweep.unit_spellings import looks_like_unit
from shellsweep.units import fits

_MOST_OFFERED = 4


class _Evidence:
    """What a column's heading and first cells show.

    Attributes:
        bracketed: What the heading has in brackets, and the entry in a row of units.
        pieces: The words in order, also as capitals and digits divide them: ``YieldStress2``.
        parts: Every word and piece, and the whole heading as one word.
        loose_units: What may be a unit elsewhere: the heading's last word, and text after numbers.
        numeric: Most cells are numbers.
        has_numbers: Some are.
    """

    def __init__(self, heading: str, unit: str, sample: Sequence[str]) -> None:
        self.bare, inside = split_brackets(plain(heading[:200]))
        self.key = key(self.bare)
        self.words = set(re.findall(r"[^\W_]+", self.bare.casefold()))
        self.pieces = [p.lower() for p in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", self.bare)]
        self.parts = {*self.words, *self.pieces, self.key}
        self.cells = [cell for cell in sample if cell]
        numerals = [numeral for cell in self.cells if (numeral := read_numeral(cell))]
        self.bracketed = [text for text in dict.fromkeys([*inside, unit]) if text not in NO_UNIT]
        last_word = re.split(r"[\s_,]+", self.bare)[1:][-1:]
        self.loose_units = [u for u in [*last_word, *(n.unit for n in numerals[:3])] if u]
        self.cell_units = list(dict.fromkeys(n.unit for n in numerals if n.unit))
        self.numeric = 2 * len(numerals) > len(self.cells) or not sample
        self.has_numbers = any(not n.unit or looks_like_unit(n.unit) for n in numerals)


def doubt(heading: str, unit: str, sample: Sequence[str], names: Names) -> str | None:
    """Say why a column that names no input may have been meant as one, if it may.

    Args:
        heading: As it is written.
        unit: Its entry in a row of units, if any.
        sample: Its first cells.
        names: The inputs.
    """
    column = _Evidence(heading, unit, sample)
    if not column.bare and not column.bracketed:
        return None
    if near := _near_inputs(column, names):
        return f"is not an input; did you mean {_offer(near)}?"
    if alike := _inputs_in_its_unit(column, names):
        return f"holds quantities but is not an input ({', '.join(alike)})"
    if kinds := _usual_names(column):
        like = [name for kind in kinds for name in _ending_in(kind, names)]
        hint = f"; the nearest is {_offer(like)}" if like else ""
        return f"names a quantity but is not an input{hint}"
    if _has_unit(column) or _is_symbol(column):
        return "holds quantities but is not an input"
    return None


def likely_input(
    heading: str, unit: str, sample: Sequence[str], names: Names
) -> tuple[str | None, str]:
    """The one input that a doubtful column can be, if there is one; and a unit of its cells.

    A diameter is never offered as a radius, nor any length on its unit alone.
    """
    column = _Evidence(heading, unit, sample)
    units = [u for u in [*column.bracketed, *column.loose_units] if looks_like_unit(u)]
    in_its_unit = _inputs_in_its_unit(column, names)
    by_name = [name for kind in _usual_names(column) for name in _ending_in(kind, names)]
    loads = [
        name
        for name in in_its_unit
        if (spec := names.inputs[name]).default == 0 and getattr(spec, "unit", "") != "m"
    ]
    for offered in (_near_inputs(column, names), by_name, loads):
        fitting = {name for name in offered if name in in_its_unit or not units}
        if len(fitting) == 1 and column.parts.isdisjoint({*vocabulary.DIAMETERS, "d", "id"}):
            return fitting.pop(), ""
    return None, next(iter(units), "")


def is_result(heading: str, taken: Collection[str], inputs: Mapping[str, object]) -> bool:
    """Say whether a heading is that of a result, as in an export that is run again."""
    name = re.sub(r"^(?:given_)+", "", split_brackets(heading)[0])
    if key(name) in map(key, taken):
        return True
    outputs = "|".join(map(re.escape, taken))
    priced = "|".join(map(re.escape, [*taken, *inputs, "range_"]))
    added = [
        rf"d_(?:{outputs}|optimum)_d_\S+",
        rf"case_(?:{outputs})_\w+",
        rf"price_(?:{priced})\S*",
        rf"(?:{outputs})_limit",
    ]
    return any(re.fullmatch(form, name) for form in added)


def _offer(names: list[str]) -> str:
    return " or ".join(map(repr, list(dict.fromkeys(names))[:_MOST_OFFERED]))


def _ending_in(word: str, names: Names) -> list[str]:
    return [name for name in names.inputs if re.split(r"[._]", name)[-1] == word]


def _near_inputs(column: _Evidence, names: Names) -> list[str]:
    """The inputs whose spelling, words or options the column shares."""
    near = [name] if (name := names.nearest(column.bare)) else []
    words, cells = column.words, set(map(key, column.cells)) - {""}
    for name, spec in names.inputs.items():
        own = set(re.split(r"[._]", name))
        if isinstance(spec, Choice):
            options = set(map(key, map(str, spec.options)))
            holds_options = cells and cells <= options and (words & own or "true" not in options)
            if holds_options or column.key in vocabulary.CHOICE_PHRASES.get(name, ()):
                near.append(name)
        elif column.numeric and words and words.isdisjoint(vocabulary.NUMBERING):
            near += [name] if words <= own or own <= words else []
    return near


def _usual_names(column: _Evidence) -> list[str]:
    """The kinds of quantity that the heading names, over cells that hold numbers."""
    if not column.has_numbers:
        return []
    parts = column.parts
    kinds = [kind for kind, keys in vocabulary.QUANTITY_PHRASES.items() if column.key in keys]
    if vocabulary.RECORDS.isdisjoint(column.pieces[-1:]):  # "Load case", but not "Case pressure"
        kinds += [kind for kind, words in vocabulary.QUANTITIES.items() if parts & words]
    return [] if kinds == ["load"] and parts & vocabulary.OUTCOMES else kinds


def _inputs_in_its_unit(column: _Evidence, names: Names) -> list[str]:
    units = [*column.bracketed, *column.loose_units] if column.numeric else []
    reals = {k: s.unit for k, s in names.inputs.items() if isinstance(s, Real) and s.unit}
    return [name for name, si in reals.items() if any(fits(unit, si) for unit in units)]


def _has_unit(column: _Evidence) -> bool:
    """Say whether the column carries a unit, be it of no input, refused or unreadable."""
    if any(map(looks_like_unit, column.bracketed)):
        return True
    if not column.has_numbers:
        return False
    # Any ending of the heading may be a unit: "Rating kPa g", "Rating/kPa", or "kPa" alone.
    endings = [column.bare[gap.end() :] for gap in re.finditer(r"^|[\s_,/:-]+", column.bare)]
    if column.key in vocabulary.COUNTERS:
        endings = []
    if any(map(looks_like_unit, endings)):
        return True
    if column.parts & vocabulary.RECORDS:  # a design may be named "20 t"
        return False
    unreadable = not all(map(_is_remark, column.bracketed))
    return unreadable or any(map(looks_like_unit, column.cell_units))


def _is_remark(text: str) -> bool:
    return set(re.findall(r"[^\W\d_]+", text.casefold())) <= vocabulary.REMARKS or text == "y/n"


def _is_symbol(column: _Evidence) -> bool:
    """Say whether numbers stand under a letter or two, as in ``t`` or ``Design P``."""
    symbol = key("".join(column.words - vocabulary.QUALIFIERS))
    lettered = symbol == column.key or symbol[:1].isalpha()
    return column.numeric and len(symbol) <= 2 and lettered and symbol not in vocabulary.COUNTERS
