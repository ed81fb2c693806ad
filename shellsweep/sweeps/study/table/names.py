"""Matches the headings of a table to the inputs of a model."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import TypeAlias

from shellsweep.kernels import Choice, Count, Real
from shellsweep.numerals import plain
from shellsweep.sweeps.study.table.brackets import enclosed, split_brackets
from shellsweep.units import fits

Inputs: TypeAlias = Mapping[str, Real | Choice | Count]

NO_UNIT = ("", "-", "--", "\u2014", "1")
_SYNONYMS = {"poissons": "poisson", "fiber": "fibre", "youngmodulus": "youngsmodulus"}


def key(text: str) -> str:
    """A name without its letter case, spacing and punctuation."""
    bare = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())
    for other, usual in _SYNONYMS.items():
        bare = bare.replace(other, usual)
    return bare


def unit_in(text: str) -> str:
    """A unit without its brackets."""
    inner = enclosed(plain(text))
    return plain(text) if inner is None else inner


class Names:
    """The inputs of a model, as headings may spell them."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.by_key = {key(name): name for name in inputs}

    def _readings(self, heading: str) -> Iterator[tuple[str, str]]:
        """Yield each input that starts the heading with the text after it, the longest first."""
        heading = plain(heading[:200]).lstrip("# ")
        if not heading[:1].isalpha():
            return
        cuts = [m.start() for m in re.finditer(r"(?<=[^\W_])(?:[\W_]|$)", heading)]
        for cut in reversed(cuts):
            if name := self.by_key.get(key(heading[:cut])):
                yield name, re.sub(r"^\]?[\s,:/_]*(?:in\s+(?=\S))?", "", heading[cut:])

    def match(self, heading: str) -> tuple[str, str] | None:
        """The input that a heading names and its unit, which is unchecked if it is in brackets."""
        for name, rest in self._readings(heading):
            spec = self.inputs[name]
            if isinstance(spec, Real):
                if enclosed(rest) is not None or rest in ("", "*") or fits(rest, spec.unit):
                    return name, rest.strip("*")
            elif unit_in(rest) in NO_UNIT:
                return name, ""
        return None

    def score(self, headings: list[str]) -> tuple[int, int]:
        """How many headings name an input, and how many of those have no unit or a right one."""
        matches = [(self.inputs[m[0]], unit_in(m[1])) for m in map(self.match, headings) if m]
        sound = [u in NO_UNIT or fits(u, getattr(spec, "unit", "")) for spec, u in matches]
        return len(matches), sum(sound)

    def nearest(self, heading: str) -> str | None:
        close = get_close_matches(key(split_brackets(heading[:200])[0]), self.by_key, 1, 0.8)
        return self.by_key[close[0]] if close else None
