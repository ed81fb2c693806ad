"""The file ``_manifest.json``, which says what a results folder holds."""

import json
from collections.abc import Collection
from dataclasses import asdict, dataclass, fields
from typing import Any

from shellsweep.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "_manifest.json"


@dataclass(frozen=True)
class Manifest:
    """Written once, before the first part.

    Attributes:
        study: The study in SI, with its material, outputs and sampling resolved.
        study_hash: Identifies `study`.
        physics_hash: Tells the code that began the folder; whether to resume is decided on rows.
        rows: Rows in the finished study.
        chunk_rows: Rows in each part but the last.
        units: The SI unit of each column, in the order of the columns.
        versions: Of Python and the libraries.
        float32_error: For a run in float32, the largest error found on a sample of its rows.
    """

    study: dict[str, Any]
    study_hash: str
    physics_hash: str
    rows: int
    chunk_rows: int
    units: dict[str, str]
    versions: dict[str, str]
    device: str
    precision: str
    float32_error: float | None = None
    format_version: int = FORMAT_VERSION

    @property
    def chunks(self) -> int:
        return -(-self.rows // self.chunk_rows)

    def span(self, chunk: int) -> tuple[int, int]:
        """The first row of a chunk, and the row after its last."""
        return chunk * self.chunk_rows, min((chunk + 1) * self.chunk_rows, self.rows)

    def rows_in(self, chunks: Collection[int]) -> int:
        short_by = self.chunks * self.chunk_rows - self.rows if self.chunks - 1 in chunks else 0
        return len(chunks) * self.chunk_rows - short_by

    def dump(self) -> bytes:
        return json.dumps(asdict(self), indent=2).encode()

    @classmethod
    def parse(cls, text: bytes, place: str) -> "Manifest":
        try:
            stored = json.loads(text)
            if stored["format_version"] <= FORMAT_VERSION:
                return cls(**{f.name: stored[f.name] for f in fields(cls) if f.name in stored})
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{place}: the manifest is damaged ({error!r})") from None
        raise InputError(
            f"{place}: these results have format {stored['format_version']}, and this shellsweep "
            f"reads up to {FORMAT_VERSION}; upgrade it"
        )
