"""What runs on the nodes of a cluster."""

import logging
import socket
import threading
import time

import pyarrow as pa

from shellsweep.errors import InputError
from shellsweep.storage.folder import Folder
from shellsweep.storage.manifest import Manifest
from shellsweep.sweeps.engine.machine import find_devices
from shellsweep.sweeps.running.cluster.parcel import Parcel
from shellsweep.sweeps.running.options import Options

#: A network file system may take this long to show a new file.
_SHOWING_SECONDS = 5.0


def check_shared(folder: Folder, marker: str) -> None:
    """Refuse a folder in which this node does not find the driver's marker, or cannot write."""
    deadline, node = time.monotonic() + _SHOWING_SECONDS, f"the node {socket.gethostname()}"
    while not folder.files.has(marker):
        if time.monotonic() > deadline:
            raise InputError(
                f"{folder.path}: {node} does not share this folder; use one that every node "
                "mounts at the same path, or s3://"
            )
        time.sleep(0.25)
    try:
        with folder.marker():
            pass
    except OSError as error:
        raise InputError(f"{folder.path}: {node} cannot write there: {error}") from None


class NodeWorker:
    """One core or one GPU for a whole run. It writes one chunk while it computes the next."""

    def compile(self, parcel: Parcel, options: Options) -> None:
        from shellsweep.sweeps.running.worker import Worker

        logging.disable()  # the driver has shown the notes on the study
        try:
            study = parcel.unpack()
            logging.disable(logging.NOTSET)
            self._worker = Worker(study, find_devices(options.device, options.precision)[0])
        except InputError as error:
            raise InputError(f"on the node {socket.gethostname()}: {error}") from None
        self._computing = threading.Lock()

    def manifest(self) -> Manifest:
        return self._worker.manifest()

    def sample(self) -> pa.Table:
        return self._worker.sample()

    def difference(self, rows: pa.Table) -> str:
        return self._worker.difference(rows)

    def join(self, folder: Folder, manifest: Manifest, marker: str) -> None:
        """Make sure that this worker's rows belong with the others', and will reach them."""
        check_shared(folder, marker)
        fault = "" if self._worker.study.matches(manifest.study) else "it reads the study otherwise"
        if not fault and (recorded := folder.recorded_rows()) is not None:
            fault = self._worker.difference(recorded)
        if fault:
            raise InputError(
                f"the node {socket.gethostname()} computes different physics ({fault}); every node "
                "needs the same version of shellsweep, and of your own model"
            )
        self._folder, self._manifest, self._marker = folder, manifest, marker

    def write(self, chunk: int) -> None:
        with self._computing:
            table = self._worker.table(*self._manifest.span(chunk))
        if not self._folder.files.has(self._marker):
            raise OSError("the folder was deleted, or taken over by another run")
        self._folder.write_part(chunk, table)
