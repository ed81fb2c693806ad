"""The one rule for which stored rows are feasible."""

from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.display import is_margin
from shellsweep.storage.columns import from_numpy, from_words
from shellsweep.storage.manifest import Manifest

#: The statuses of rows that can be relied on.
TRUSTED = ("ok", "optimal")
#: In the ``status_reason`` of a sized row that fails, even if its margins are not stored.
BELOW_ZERO = "a margin is below zero"

_ZERO, _TRUSTED = from_numpy(np.zeros(1))[0], from_words(TRUSTED)


def stored_margins(manifest: Manifest) -> list[str]:
    """The columns of margins, without inputs named like one, such as a front's ``margin_limit``."""
    sweep = manifest.study.get("sweep", {})
    given = {*sweep.get("columns", ()), *sweep.get("vary", ())}
    return [name for name in manifest.units if is_margin(name) and name not in given]


class Feasibility:
    """A row is feasible if its status can be relied on and it has no margin below zero.

    Attributes:
        columns: Those that a table needs, to be judged.
    """

    def __init__(self, manifest: Manifest) -> None:
        self._margins = stored_margins(manifest)
        sized = "optimize" in manifest.study
        self._reasons = ["status_reason"] if sized and "status_reason" in manifest.units else []
        self.columns = ["status", *self._margins, *self._reasons]

    def trusted(self, rows: pa.Table) -> pa.ChunkedArray:
        return pc.is_in(rows["status"], _TRUSTED)

    def feasible(self, rows: pa.Table) -> pa.ChunkedArray:
        holds = [_surely(pc.greater_equal(rows[name], _ZERO)) for name in self._margins]
        for name in self._reasons:
            holds.append(pc.invert(_surely(pc.match_substring(rows[name], BELOW_ZERO))))
        return reduce(pc.and_, holds, self.trusted(rows))

    def failing(self, rows: pa.Table) -> pa.ChunkedArray:
        """The rows whose status is good, and that a margin below zero rules out."""
        return pc.and_not(self.trusted(rows), self.feasible(rows))


def _surely(flags: pa.ChunkedArray) -> pa.ChunkedArray:
    """A null becomes false."""
    return pc.and_kleene(flags, flags.is_valid())
