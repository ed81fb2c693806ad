"""Keeps converted rows in a temporary file, so that any span can be read in bounded memory."""

import tempfile
import threading
import weakref
from bisect import bisect_left, bisect_right

import pyarrow as pa

_IN_MEMORY = 2**24
_BATCH_ROWS = 2**14


class Spool:
    """Rows are appended once, and then read by any number of threads."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._starts, self._offsets = [0], [0]
        self._schema = pa.schema([])

    @property
    def rows(self) -> int:
        return self._starts[-1]

    @property
    def small(self) -> bool:
        return self._offsets[-1] <= _IN_MEMORY

    def append(self, table: pa.Table) -> None:
        self._schema = table.schema
        for batch in table.to_batches(_BATCH_ROWS):
            self._offsets.append(self._offsets[-1] + self._file.write(batch.serialize()))
            self._starts.append(self.rows + len(batch))

    def read(self, start: int, stop: int) -> pa.Table:
        first = bisect_right(self._starts, start) - 1
        batches = []
        for i in range(first, bisect_left(self._starts, min(stop, self.rows))):
            with self._lock:
                self._file.seek(self._offsets[i])
                content = self._file.read(self._offsets[i + 1] - self._offsets[i])
            batches.append(pa.ipc.read_record_batch(pa.py_buffer(content), self._schema))
        whole = pa.Table.from_batches(batches, self._schema)
        return whole.slice(start - self._starts[first], stop - start)
