"""Splits typed text such as ``1 250,5 kN`` into a number and a unit."""

import re
from typing import NamedTuple

LONGEST = 80
#: The mark in such a number may be a decimal mark or a thousands separator.
DOUBTFUL = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"

_PLAIN = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\t", " ")
    | dict.fromkeys("\u2212\u2010\u2011\u2013", "-")
    | dict.fromkeys("\u2019\u2032", "'")
    | dict.fromkeys("\u201d\u2033", '"')
    | dict.fromkeys("\u00b7\u22c5\u2219\u00d7", "*")
    | dict.fromkeys("\u00ba\u02da", "°")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
    | {"\u03bc": "\u00b5", "\u2103": "°C", "\u2109": "°F"}
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789-")
_UNIT = r" *(?P<unit>(?:1 ?/ ?(?=\D)|/ ?(?=\D)|[^\d .,/+*^-]).*)?"
_FRACTION = re.compile(rf"(?:(?P<whole>\d+)[ -])?(?P<top>\d+)/(?P<bottom>[1-9]\d*){_UNIT}")
_FEET_AND_INCHES = re.compile(
    r"""(?P<feet>\d+)' ?-? ?(?P<inches>\d\d?(?:[ ./-][\d/]+)?) ?(?:"|'')"""
)
_VALUE = re.compile(
    r"(?P<digits>[.,]?\d(?:[\d.,]|[ '_]\d{3})*+)"
    rf"(?:(?:[eEdD]| ?[x*] ?10\^)(?P<power>[-+]?\d+))?+{_UNIT}"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' _])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")


class Numeral(NamedTuple):
    """A value as typed.

    Attributes:
        number: Its size, taking a doubtful mark as a decimal mark.
        unit: The text after the number.
        decimal: The mark that it shows to be the decimal mark, if any.
        thousands: The mark that it shows to separate thousands, if any.
        doubtful: The mark that could be either, as in ``1,250``, if any.
    """

    number: float
    unit: str
    decimal: str = ""
    thousands: str = ""
    doubtful: str = ""


def plain(text: str) -> str:
    """Replace typographic spaces, signs and raised digits with those of a keyboard."""
    lowered = re.sub(f"[{_RAISED}]+", lambda m: "^" + m[0].translate(_LOWERED), text)
    return lowered.translate(_PLAIN).strip()


def read_numeral(text: str) -> Numeral | None:
    """Return None if the text does not start with one well-formed number."""
    if len(text) > LONGEST:
        return None
    text = plain(text)
    sign = -1.0 if text.startswith("-") else 1.0
    text = re.sub(r"^[-+] ?", "", text)
    if match := _FEET_AND_INCHES.fullmatch(text):
        inches = read_numeral(match["inches"] + " in")
        if inches is None or inches.number >= 12:
            return None
        return Numeral(sign * (12 * int(match["feet"]) + inches.number), "in")
    if match := _FRACTION.fullmatch(text):
        size = int(match["whole"] or 0) + int(match["top"]) / int(match["bottom"])
        # Without a unit, 3/8 may be a date or a pair of values.
        return Numeral(sign * size, match["unit"]) if match["unit"] else None
    if not (match := _VALUE.fullmatch(text)):
        return None
    digits, decimal, thousands, doubtful = match["digits"], "", "", ""
    if re.fullmatch(DOUBTFUL, digits) and not match["power"]:
        doubtful = digits[-4]
    elif simple := re.fullmatch(r"\d*([.,]?)\d*", digits):
        decimal = "" if match["power"] and simple[1] == "." else simple[1]
    elif grouped := _GROUPED.fullmatch(digits):
        thousands, decimal = grouped[1], grouped[2] or ""
        digits = digits.replace(thousands, "")
    else:
        return None
    number = float(f"{digits.replace(',', '.')}e{match['power'] or 0}")
    return Numeral(sign * number, match["unit"] or "", decimal, thousands, doubtful)


def ambiguity(number: float, mark: str) -> str:
    """Say how a number with a doubtful mark can be read, and how to write each reading."""
    small = f"{number:.4f}"
    return (
        f"is ambiguous, as {mark!r} may mark decimals or thousands; "
        f"write {small} or {round(number * 1000)}"
    )
