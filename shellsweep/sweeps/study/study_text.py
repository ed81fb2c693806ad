"""Reads the text of a study file, as any editor saves it."""

import io
import re
import tomllib
from pathlib import Path
from typing import Any

from shellsweep.errors import InputError
from shellsweep.sweeps.study.decoding import open_text

MAX_BYTES = 2**20
MAX_DEPTH = 32

_STRING_OR_COMMENT = re.compile(
    r'''("""(?:[^\\]|\\.)*?(?:"""|\Z)|\'\'\'.*?(?:\'\'\'|\Z)|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*)''',
    re.S,
)
# What a word processor or a web page leaves in place of quotes, spaces and minus signs.
_TYPESET = str.maketrans(
    "“”„\u2018\u2019\u00a0\u202f\u2212\u2013", '"""\'\'  --', "\u200b\ufeff\x1a"
)
_HINTS = {
    r'=\s*"[^"]*\\': "write a path with / or in single quotes",
    r"=\s*[-+]?\d+,\d": "a bare number takes a decimal point and no thousands separator",
    r"[=\[,]\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*(?![eE][-+\d])[^\s\d.,\]}#]": (
        'a value with a unit needs quotes, as in "2 mm"'
    ),
    r"=\s*(?!true|false)[A-Za-z]": "a word needs quotes; true and false are in lower case",
    r"=\s*[-+]?\.\d|\d\.(?!\d)": "a decimal point needs a digit on each side",
}


def read_toml(path: Path) -> dict[str, Any]:
    """Return the file's data. The caller adds the file's name to any error."""
    try:
        with path.open("rb") as file:
            return parse_toml(file.read(MAX_BYTES + 1), str(path))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def parse_toml(content: bytes, name: str = "the study") -> dict[str, Any]:
    """Return the data in the bytes of a study file."""
    if len(content) > MAX_BYTES:
        raise InputError(f"is past the limit of {MAX_BYTES:,} bytes; put long lists in a table")
    try:
        text = open_text(io.BytesIO(content), name, comments=True).read()
    except UnicodeError as error:
        raise InputError(f"is damaged, or mixes encodings ({error}); save it as UTF-8") from None
    pieces = _STRING_OR_COMMENT.split(text)
    pieces[::2] = [code.translate(_TYPESET) for code in pieces[::2]]
    text = "".join(pieces)
    _check_depth("s".join(_STRING_OR_COMMENT.split(text)[::2]))
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"is not valid TOML: {error}{_advice(text, str(error))}") from None


def _check_depth(code: str) -> None:
    depth = 0
    for bracket in re.findall(r"[\[\]{}]", code):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        if depth > MAX_DEPTH:
            break
    dots = max(key.count(".") for key in re.split(r"[\n,=]", code))
    if max(depth, dots) > MAX_DEPTH:
        raise InputError(f"is nested past the limit of {MAX_DEPTH} levels")


def _advice(text: str, error: str) -> str:
    place = re.search(r"at line (\d+)", error)
    lines = text.rstrip().split("\n")
    line = lines[min(int(place[1]), len(lines)) - 1 if place else -1].strip()[:200]
    bare = re.sub(r'"[^"\\]*"|#.*', '""', line)
    hint = next((f"; {hint}" for pattern, hint in _HINTS.items() if re.search(pattern, bare)), "")
    return f": {line!r}{hint}"
