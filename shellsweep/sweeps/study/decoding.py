"""Finds the encoding of a text file: from its mark, its declaration, or its content."""

import codecs
import io
import logging
import re
from typing import BinaryIO

from shellsweep.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp850", "mac_roman", "cp1251")
_SIGNS = "°º²³µ·±§£€©®½¼¾\u00d7\u00a0\u2013\u2014\u2018\u2019“”„«»…•"
# What text looks like in the wrong code page.
_GARBLED = re.compile(
    rf"[^\x00-\x7fÀ-ž\u0401-\u045f{_SIGNS}]"  # a rare sign
    r"|[À-ž]{4}|[a-z][À-ÖØ-ÞŠŽŒŸ]"  # a run of accents, or a capital within a word
    r"|[a-zA-Z][\u0401-\u045f]|[\u0401-\u045f][a-zA-Z]|[\u0430-\u044f][\u0410-\u042f]"  # Cyrillic
    r"|[a-zA-Z][³£„”][a-zA-Z]|[\d\[(] ?ø[^\w]|mý\b"  # a sign for a letter, or the reverse
)
_BLOCK = 2**20
_log = logging.getLogger("shellsweep")


def open_text(file: BinaryIO, name: str = "", comments: bool = False) -> io.TextIOWrapper:
    """Wrap a file as text with its line ends made ``\\n``.

    Args:
        file: At its start; it must be seekable.
        name: For the notice that a code page was inferred.
        comments: Text after ``#`` does not matter, so its code page need not be known.
    """
    head = file.read(4096)
    encoding, errors = _stated(head), "strict"
    if encoding is None:
        file.seek(0)
        encoding = "utf-8"
        if not _is_utf8(file):
            file.seek(0)
            encoding, errors = _code_page(file, name, comments), "replace"
    file.seek(0)
    return io.TextIOWrapper(file, encoding, errors)


def _stated(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in head:
        raise InputError("is not a text file")
    if declared := re.match(rb"#[^\r\n]*?\bcoding[:=] *([-\w]+)", head):
        try:
            b"#".decode(declared[1].decode())
        except (LookupError, ValueError):
            raise InputError(f"line 1: unknown encoding {declared[1].decode()!r}") from None
        return declared[1].decode()
    return None


def _is_utf8(file: BinaryIO) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block := file.read(_BLOCK):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(file: BinaryIO, name: str, comments: bool) -> str:
    """Choose the first code page in which the lines that are not ASCII read as ordinary text."""
    lines: dict[int, bytes] = {}
    number = 1
    while len(lines) < 1000 and (block := file.read(_BLOCK) + file.readline(_BLOCK)):
        for offset, line in enumerate([] if block.isascii() else block.splitlines()):
            line = re.sub(rb'#[^"]*$|^\s*#.*', b"", line) if comments else line
            if not line.isascii():
                lines[number + offset] = line
        number += block.count(b"\n")
    if not lines:
        return _CODE_PAGES[0]
    first = min(lines)
    remedy = "save it as UTF-8, or start it with a line such as '# coding: cp1250'"
    for page in _CODE_PAGES:
        if not _GARBLED.search((b"\n".join(lines.values()) + b"\n").decode(page, "replace")):
            read = lines[first].decode(page).strip()[:80]
            notice = f"read as {page}, in which line {first} is {read!r}; if that is wrong"
            _log.warning("note: %s is not UTF-8. It was %s, %s", name, notice, remedy)
            return page
    raise InputError(f"line {first}: is not UTF-8, and its encoding is unclear; {remedy}")
