"""A results folder: files that appear whole or not at all, and one writer for each part."""

import hashlib
import itertools
import os
import re
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from shellsweep.errors import InputError
from shellsweep.storage.files import LOCK, UNFINISHED, DiskFiles, Files
from shellsweep.storage.manifest import MANIFEST, Manifest
from shellsweep.storage.shards import WHOLE, Shard

_PART = re.compile(r"part-(\d{10})\.parquet")
_UNFINISHED_PART = re.compile(rf"{re.escape(UNFINISHED)}part-(\d+)-\w+")
_READERS = 16
#: Parquet, though not by its name, which would make tools take it for a part.
_RECORDED = "_recorded_rows"


class Folder:
    """The files of one study. Readers of Parquet folders skip names that start with _ or a dot.

    Attributes:
        path: A Path, or the text of an ``s3://`` address.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path: Any
        self.files: Files
        scheme = re.match(r"(\w\w+):/", os.fspath(path))
        if scheme is None:
            self.path = Path(path)
            self.files = DiskFiles(self.path)
        elif scheme[1] == "s3":
            from shellsweep.storage.s3 import S3Files

            self.path = os.fspath(path).rstrip("/")
            self.files = S3Files(self.path)
        else:
            raise InputError(f"{path}: results go to a folder or to s3://, not to {scheme[1]}://")

    def _place(self, name: str) -> Any:
        return self.path / name if isinstance(self.path, Path) else f"{self.path}/{name}"

    def manifest(self) -> Manifest | None:
        """Read the manifest, if there is one."""
        if not self.files.has(MANIFEST):
            return None
        with self.files.open(MANIFEST) as file:
            return Manifest.parse(file.read(), str(self._place(MANIFEST)))

    def part(self, chunk: int) -> Any:
        """Where a part is, in the same form as `path`."""
        return self._place(_part_name(chunk))

    def open_part(self, chunk: int) -> pa.NativeFile:
        return self.files.open(_part_name(chunk))

    def chunks(self) -> list[int]:
        """The numbers of the parts that are present, in order."""
        return sorted(int(match[1]) for match in map(_PART.fullmatch, self.files.names()) if match)

    def whole_chunks(self, manifest: Manifest, shard: Shard = WHOLE) -> set[int]:
        """Those parts whose footer shows the right number of rows; others must be redone."""

        def is_whole(chunk: int) -> bool:
            start, stop = manifest.span(chunk)
            try:
                with self.open_part(chunk) as file:
                    return bool(pq.read_metadata(file).num_rows == stop - start)
            except (pa.ArrowInvalid, OSError):
                return False

        present = list(filter(shard.owns, self.chunks()))
        with ThreadPoolExecutor(_READERS) as pool:
            shares = (present[i::_READERS] for i in range(_READERS))
            return set().union(*pool.map(lambda share: set(filter(is_whole, share)), shares))

    def check_takes(self, study_hash: str, physics_hash: str | None = None) -> Manifest | None:
        """Refuse a folder that holds anything else; return its manifest if it holds this study.

        With a `physics_hash`, it must also have been computed by that very code.
        """
        present = self.files.names()  # first, as another shard may write the manifest meanwhile
        stored = self.manifest()
        advice = "choose another folder, or delete this one"
        if stored is None:
            if any(not name.startswith((LOCK, ".")) for name in present):
                raise InputError(f"{self.path}: holds other files; choose a new or empty folder")
        elif stored.study_hash != study_hash:
            raise InputError(f"{self.path}: holds the results of a different study; {advice}")
        elif physics_hash not in (None, stored.physics_hash):
            raise InputError(
                f"{self.path}: was computed with different physics (the model's code, the device, "
                f"the precision or a library has changed), so the rows cannot be mixed; {advice}"
            )
        return stored

    @contextmanager
    def claim(
        self, manifest: Manifest, shard: Shard = WHOLE, sample: pa.Table | None = None
    ) -> Iterator[Manifest]:
        """Become a shard's only writer. Yields the manifest in force: the old one, on resuming.

        A `sample` of rows is recorded for later writers to compare with, unless another shard has
        recorded its own.
        """

        def enter() -> None:
            nonlocal manifest
            stored = self.check_takes(manifest.study_hash)
            if stored and stored.precision != manifest.precision:
                raise InputError(f"{self.path}: holds rows in {stored.precision}; use the same")
            for name in self.files.names():
                part = _UNFINISHED_PART.fullmatch(name)
                if shard.owns(int(part[1])) if part else name.startswith(UNFINISHED):
                    self.files.remove(name)
            if stored is None:
                self.files.publish(MANIFEST, lambda file: file.write(manifest.dump()))
            manifest = stored or manifest
            if sample is None and shard == WHOLE:
                self.files.remove(_RECORDED)
            elif sample is not None and (shard == WHOLE or not self.files.has(_RECORDED)):
                self.files.publish(_RECORDED, lambda file: pq.write_table(sample, file))

        self.files.create()
        chunk_rows = (self.check_takes(manifest.study_hash) or manifest).chunk_rows
        facts = manifest.study_hash, manifest.precision, chunk_rows
        stamp = hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
        with self.files.lock(shard, stamp, enter):
            yield manifest

    def recorded_rows(self) -> pa.Table | None:
        """The sample that `claim` recorded, if any."""
        if not self.files.has(_RECORDED):
            return None
        with self.files.open(_RECORDED) as file:
            return pq.ParquetFile(file).read()

    def set_aside(self) -> Path:
        """Rename a folder on a disk by adding the first free number, unless it is being written."""
        with self.files.lock(WHOLE, "", lambda: None):
            here = self.path.resolve()
        names = (here.with_name(f"{here.name}.{number}") for number in itertools.count(1))
        return Path(here.rename(next(name for name in names if not name.exists())))

    @contextmanager
    def marker(self) -> Iterator[str]:
        """Leave a file by which another machine can tell that it sees this very folder.

        The next `claim` removes it, so it also tells workers that their run is over.
        """
        name = f"{UNFINISHED}run-{uuid.uuid4().hex}"
        self.files.create()
        self.files.publish(name, lambda file: None)
        try:
            yield name
        finally:
            with suppress(OSError):
                self.files.remove(name)

    def write_part(self, chunk: int, table: pa.Table) -> None:
        """Write one part. Writing it again replaces it with the same rows."""
        options = part_options(table.schema)
        self.files.publish(_part_name(chunk), lambda file: pq.write_table(table, file, **options))


def part_options(schema: pa.Schema) -> dict[str, Any]:
    """On computed floats, dictionaries and compression cost more time than they save space."""
    words = [field.name for field in schema if pa.types.is_string(field.type)]
    return {"use_dictionary": words, "compression": "none", "write_statistics": ["row"]}


def _part_name(chunk: int) -> str:
    return f"part-{chunk:010d}.parquet"
