"""Rewrites units as the trade spells them into the forms that pint reads. This is text only."""

import re
from collections.abc import Iterator

from shellsweep.numerals import plain

WORD = r"(?:[^\W\d]|[°%])+"

# Units that are recognised in any letter case.
_COMMON = (
    "m mm cm km in ft N kN daN Pa hPa kPa MPa GPa bar mbar atm torr psi ksi kip kips lb lbf "
    "kg kgf deg rad rpm rps"
)
_ANY_CASE = {name.lower(): name for name in _COMMON.split()} | {
    **dict.fromkeys(["degree", "degrees", "degs"], "deg"),
    **dict.fromkeys(["inch", "inches", "ins"], "in"),
    **dict.fromkeys(["mil", "mils"], "thou"),
    **{"lbs": "lb", "lbm": "pound", "kp": "kgf", "msi": "megapsi", "mtorr": "millitorr"},
    **{"degc": "degC", "°c": "degC", "degf": "degF", "°f": "degF"},
    **{"psf": "(lbf/ft^2)", "ksf": "(kip/ft^2)", "ksc": "(kgf/cm^2)"},
    **{"pli": "(lbf/in)", "plf": "(lbf/ft)", "klf": "(kip/ft)"},
    **{"pcf": "(lb/ft^3)", "pci": "(lb/in^3)", "inlb": "(in*lb)", "ftlb": "(ft*lb)"},
    **{"nm": "(N*m)", "nmm": "(N*mm)", "knm": "(kN*m)", "kncm": "(kN*cm)"},
}
_AMBIGUOUS = {
    r"(?i:tons?|tonf|tsi|tsf|ton_force|force_ton)": "is ambiguous; write tonne, tf, kN or kip",
    "mn|Mn": "is ambiguous; write MN or N",
}
# Words that are plainly units, besides those above.
_ALSO_UNITS = re.compile(
    r"(?i:[mk]?(?:n|nm|pa|bar|psi|lbf?|newtons?)|tonnes?|tf|te|mt|met(?:re|er)s?|feet|hz|µm)"
    r"|[tK°]|pounds?|liter|mmHg|revolution"
)

_HEAD = re.compile(
    r"""(?i)(mm|cm|m|in|inch|inches|ft|feet|"|')\.? ?(?:of )?"""
    r"(?:(?P<mercury>hg|mercury)|h[2₂][o0]|water|w\.?[cgs]\.?|aq|ce)"
)
_MARKED = re.compile(
    r"(?i)(?!pad$)(?P<unit>.*?(?:pa|bar|si|sf|sc|atm?|[2o]|hg))[ _-]?[(\[]?"
    r"(?:(?P<absolute>a|abs|absolute)|g|ga|gauge|gage|ü|d|diff)\.?[)\]]?"
)
_PER_DEGREE = re.compile(r"(\w+/[a-zA-Z]+?)(?:[* ]|(?=°))((?:°|deg)?[CFKR])")


def readings(written: str, pressure: bool) -> Iterator[str]:
    """Yield the ways to read a unit, the most literal first. No two are of the same kind.

    If a `pressure` is wanted, a mark for gauge or differential is dropped.
    """
    text = literal(written, pressure)
    yield text
    text = re.sub(WORD, lambda word: _ANY_CASE.get(word[0].lower(), word[0]), _phrases(text))
    yield text
    yield re.sub(r"\blb\b|\bkg(?=/[cm]m\^?2$)", r"\g<0>f", text)
    yield "standard_gravity" if text == "g" else re.sub(r"(?<![^/])[CF]$", r"deg\g<0>", text)


def literal(written: str, pressure: bool) -> str:
    """Tidy the signs of a unit, and leave the letter case of its words as it is."""
    text = plain(written)
    if pressure and (marked := _MARKED.fullmatch(text)) and not marked["absolute"]:
        text = marked["unit"]
    if _HEAD.fullmatch(text):
        return text
    text = {'"': "in", "''": "in", "'": "ft"}.get(text, text)
    text = re.sub(r"(?<=[a-zA-Z])(?:[.-]|\.-)(?=[a-zA-Z°])", "*", text.removesuffix("."))
    text = re.sub(r"\s*\^\s*", "^", text.replace("./", "/").replace(".^", "^"))
    text = re.sub(r"(?i)(?:\bdeg|°)[ *]([CF])\b", r"deg\1", text)
    if strain := _PER_DEGREE.fullmatch(text):  # in/in-°F is a strain for each degree
        return f"{strain[1]}/{strain[2]}"
    return re.sub(r"\bMNm\b|\bMNM\b", "(MN*m)", text)


def _phrases(text: str) -> str:
    """Rewrite the units that cannot be read a word at a time."""
    if head := _HEAD.fullmatch(text):
        height = {'"': "in", "'": "ft"}.get(head[1], head[1].lower())
        return f"{height}*{'mmHg/mm' if head['mercury'] else 'kgf/liter'}"
    text = re.sub(r"(?i)^(?:revs?|r|u|tr) ?/ ?(min|s|sec)$", lambda m: _turns_per(m[1]), text)
    text = re.sub(r"(?i)\bsq(?:\. |[ *])?(in|ft|[mc]?m)\b", r"\1^2", text)
    return re.sub(r"(?i)\bcu(?:\. |[ *])?(in|ft|[mc]?m)\b", r"\1^3", text)


def _turns_per(time: str) -> str:
    return f"revolution/{time.lower()}"


def objection(written: str) -> str | None:
    """Say why a unit is refused whatever it is given for, if it is."""
    if (marked := _MARKED.fullmatch(plain(written))) and marked["absolute"]:
        return f"{written!r} is an absolute pressure; give the difference across the wall"
    for word in re.findall(WORD, written):
        for pattern, cause in _AMBIGUOUS.items():
            if re.fullmatch(pattern, word):
                return f"{word!r} {cause}"
    return None


def looks_like_unit(text: str) -> bool:
    """Say whether text is made of engineers' units, be it one that is read or one that is refused.

    Pint cannot tell, as it also knows ``case``, ``point``, ``year`` and most single letters.
    """
    if objection(text):
        return True
    spelt = re.sub(r"/(?:s|min|h)\b", "", _phrases(literal(text, pressure=True)))
    words = re.findall(WORD, spelt)
    return bool(words) and all(w.lower() in _ANY_CASE or _ALSO_UNITS.fullmatch(w) for w in words)
