"""Brackets in headings: they hold a unit or a remark, and may hold the separator too."""

import re
from collections.abc import Iterator

_BRACKET = re.compile(r"[\[({]|[\])}]")
_OPENING = "[({"


def _spans(text: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each outermost pair of brackets."""
    depth = start = 0
    for bracket in _BRACKET.finditer(text):
        if bracket[0] in _OPENING:
            start, depth = start if depth else bracket.start(), depth + 1
        elif depth:
            depth -= 1
            if not depth:
                yield start, bracket.end()


def enclosed(text: str) -> str | None:
    """What is in the brackets, if the text is one pair of them: not so ``(mm),Load (kN)``."""
    return text[1:-1].strip() if next(_spans(text), None) == (0, len(text)) else None


def split_brackets(text: str) -> tuple[str, list[str]]:
    """Return the text outside brackets, and what is in each pair."""
    outside, inside, position = "", [], 0
    for start, end in _spans(text):
        outside += text[position:start] + " "
        inside.append(text[start + 1 : end - 1].strip())
        position = end
    return (outside + text[position:]).strip(), inside


def rejoined(rows: list[list[str]], delimiter: str) -> list[list[str]]:
    """Mend each heading that was cut within its brackets, if the rows below bear that out."""
    mended, widest_below = [], 0
    for cells in reversed(rows):
        joined = _joined(cells, delimiter)
        mended.append(joined if 0 < widest_below <= len(joined) else cells)
        widest_below = max(widest_below, len(mended[-1]))
    return mended[::-1]


def _joined(cells: list[str], delimiter: str) -> list[str]:
    joined, start, depth = [], 0, 0
    for end, cell in enumerate(cells, 1):
        change = sum(1 if bracket in _OPENING else -1 for bracket in _BRACKET.findall(cell))
        depth = max(depth + change, 0)
        if not depth:
            joined.append(f"{delimiter} ".join(cells[start:end]))
            start = end
    return joined + cells[start:]
