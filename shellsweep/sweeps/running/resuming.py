"""Decides what a run does with a folder that already holds rows."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Protocol

import pyarrow as pa

from shellsweep.errors import InputError
from shellsweep.storage.folder import Folder
from shellsweep.storage.manifest import Manifest
from shellsweep.storage.notices import ResultsWarning
from shellsweep.storage.shards import Shard
from shellsweep.sweeps.running.evidence import stored_spread
from shellsweep.sweeps.study.study import Study

_log = logging.getLogger("shellsweep")


class Witness(Protocol):
    """A compiled study that can compute a few rows on request."""

    def sample(self) -> pa.Table:
        """See `Worker.sample`."""

    def difference(self, rows: pa.Table) -> str:
        """See `Worker.difference`."""


class Resumption:
    """A study and its folder. With `fresh`, results that it cannot carry on are moved aside."""

    def __init__(self, study: Study, folder: Folder, fresh: bool) -> None:
        """Refuse, before any compiling, a folder that holds anything but this study."""
        self.study, self.folder, self.fresh = study, folder, fresh
        if fresh and (stored := folder.manifest()) and not study.matches(stored.study):
            self._set_aside("holds the results of a different study")
        folder.check_takes(self._hash())

    def may_write(self, witness: Witness, offered: Manifest) -> bool:
        """False, with a warning, for a finished study whose rows differ from today's."""
        stored = self.folder.check_takes(self._hash())
        fault = stored and self._difference(witness, stored, offered)
        if stored is None or not fault:
            return True
        problem = f"was computed with different physics ({fault})"
        if self.fresh:
            self._set_aside(problem)
            return True
        if len(self.folder.whole_chunks(stored)) < stored.chunks:
            raise self._unmixable(problem)
        advice = "these are the stored rows; for today's, use another folder or --fresh"
        warnings.warn(f"{self.folder.path}: {problem}; {advice}", ResultsWarning, stacklevel=3)
        return False

    @contextmanager
    def claim(
        self, witness: Witness, offered: Manifest, shard: Shard, shared: bool
    ) -> Iterator[Manifest]:
        """As `Folder.claim`. If the work is `shared`, every writer must agree with the first."""
        agreed = witness.sample() if shared else None

        def compare_with_the_first() -> None:
            nonlocal agreed
            recorded = self.folder.recorded_rows() if shared else None
            if recorded is not None and not recorded.equals(agreed):
                if fault := witness.difference(recorded):
                    raise self._unmixable(f"was begun with different physics ({fault})")
                agreed = recorded

        with self.folder.claim(
            replace(offered, study_hash=self._hash()), shard, agreed
        ) as manifest:
            compare_with_the_first()
            yield manifest
            compare_with_the_first()  # on S3, two shards may both have taken themselves for it

    def _hash(self) -> str:
        """The hash by which the folder knows this study; another release may have had another."""
        stored = self.folder.manifest()
        return stored.study_hash if stored and self.study.matches(stored.study) else self.study.hash

    def _difference(self, witness: Witness, stored: Manifest, offered: Manifest) -> str:
        if stored.precision != offered.precision:
            return f"the precision was {stored.precision}"
        if changed := stored.units.items() ^ offered.units.items():
            return f"the column {min(changed)[0]} has come, gone or changed its unit"
        rows = stored_spread(self.folder, stored)
        return "" if rows is None else witness.difference(rows)

    def _unmixable(self, problem: str) -> InputError:
        advice = "finish it with the code that began it, or choose another folder"
        return InputError(f"{self.folder.path}: {problem}, so the rows cannot be mixed; {advice}")

    def _set_aside(self, problem: str) -> None:
        moved = self.folder.set_aside()
        _log.warning("note: %s %s, and is now %s", self.folder.path, problem, moved)
