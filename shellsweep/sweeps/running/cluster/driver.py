"""Keeps one worker on each core or GPU of a cluster, and each of them supplied with chunks."""

import logging
import time
from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyarrow as pa
import ray
from ray import exceptions
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from shellsweep.errors import CompileError, InputError
from shellsweep.storage.folder import Folder
from shellsweep.storage.manifest import Manifest
from shellsweep.sweeps.running.cluster.node import NodeWorker, check_shared
from shellsweep.sweeps.running.cluster.parcel import Parcel
from shellsweep.sweeps.running.options import Options

#: Chunks that a worker holds: one being computed, and one being written or waiting.
IN_FLIGHT = 2
_POLL_SECONDS = 1.0
_PATIENCE_SECONDS = 120.0
#: A run stops if one chunk, or each worker while starting, has been lost this often.
_MOST_LOSSES = 5
_LOST = (exceptions.RayActorError, exceptions.OutOfMemoryError, exceptions.NodeDiedError)
_ONE_THREAD = dict.fromkeys(("PJRT_NPROC", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Member:
    """A worker, and its calls that are under way."""

    actor: Any
    calls: set[Any] = field(default_factory=set)


class _Call(NamedTuple):
    member: _Member
    method: str
    arguments: tuple[Any, ...]


class RayBackend:
    """Holds no rows, and compiles nothing. Close it to end its workers.

    Attributes:
        size: How many workers it is trying to keep.
    """

    def __init__(self, parcel: Parcel, options: Options, most: int) -> None:
        """There are never more than `most` workers."""
        self._options, self._most, self._parcel = options, most, ray.put(parcel)
        self._resource = options.device.upper()
        if options.device == "gpu":
            needs, variables = {"num_cpus": 0, "num_gpus": 1}, {}
            if not ray.cluster_resources().get("GPU"):
                raise InputError("--device gpu: Ray finds no GPU on any node")
        else:
            needs, variables = {"num_cpus": 1}, _ONE_THREAD | {"JAX_PLATFORMS": "cpu"}
        self._environment = {"env_vars": variables}
        self._actors = ray.remote(NodeWorker).options(
            **needs, max_concurrency=IN_FLIGHT, runtime_env=self._environment
        )
        self._members: set[_Member] = set()
        self._calls: dict[Any, _Call] = {}
        self._compiled: list[_Member] = []  # and not yet joined
        self._again: deque[int] = deque()
        self._losses: Counter[int | None] = Counter()  # by chunk; None is starting up
        self.size, self._counted_at = 0, -float("inf")

    def check_nodes(self, folder: Folder) -> None:
        """Refuse a folder that any node with a place for a worker does not share."""
        check = ray.remote(num_cpus=0, runtime_env=self._environment)(check_shared)
        nodes = [n for n in ray.nodes() if n["Alive"] and n["Resources"].get(self._resource)]
        places = [NodeAffinitySchedulingStrategy(node["NodeID"], soft=True) for node in nodes]
        with folder.marker() as marker:
            checks = [check.options(scheduling_strategy=p).remote(folder, marker) for p in places]
            try:
                _result(checks)
            except exceptions.RayError as error:
                raise InputError(
                    f"a node cannot run shellsweep; is it installed? {error}"
                ) from None

    def manifest(self) -> Manifest:
        return self._ask("manifest")

    def sample(self) -> pa.Table:
        return self._ask("sample")

    def difference(self, rows: pa.Table) -> str:
        return self._ask("difference", rows)

    def _ask(self, method: str, *arguments: Any) -> Any:
        """Start the workers, and ask the first that has compiled."""
        started, warned = time.monotonic(), False
        while True:
            asking = any(call.method == method for call in self._calls.values())
            if self._compiled and not asking:
                self._send(self._compiled[0], method, *arguments)
            answers = [answer for call, answer in self._finished() if call.method == method]
            if answers:
                return answers[0]
            if not (warned or asking) and time.monotonic() - started > _PATIENCE_SECONDS:
                warned = True
                _log.warning(
                    "note: no worker has compiled yet; `ray status` shows if any is placed"
                )

    def run_chunks(
        self, folder: Folder, manifest: Manifest, chunks: Iterable[int], count: int
    ) -> Generator[int, None, None]:
        """Have `count` chunks written, yielding the number of each once, when it is stored."""
        fresh, shared = iter(chunks), ray.put(manifest)
        joined: set[_Member] = set()
        with folder.marker() as marker:
            while count:
                self._most = count
                while self._compiled:
                    self._send(self._compiled.pop(), "join", folder, shared, marker)
                joined &= self._members
                for held in range(IN_FLIGHT):  # every worker gets one before any gets two
                    for member in [m for m in joined if len(m.calls) <= held]:
                        chunk = self._again.popleft() if self._again else next(fresh, None)
                        if chunk is not None:
                            self._send(member, "write", chunk)
                for call, _ in self._finished():
                    if call.method == "join":
                        joined.add(call.member)
                    elif call.method == "write":
                        count -= 1
                        yield call.arguments[0]
            self.close()

    def close(self) -> None:
        while self._members:
            ray.kill(self._members.pop().actor)

    def _send(self, member: _Member, method: str, *arguments: Any) -> None:
        reference = getattr(member.actor, method).remote(*arguments)
        member.calls.add(reference)
        self._calls[reference] = _Call(member, method, arguments)

    def _recruit(self) -> None:
        """A worker that has no place yet waits for one, which also calls up an autoscaler."""
        if time.monotonic() - self._counted_at > _POLL_SECONDS:
            places = self._options.workers or int(ray.cluster_resources().get(self._resource, 0))
            self.size, self._counted_at = max(min(places, self._most), 1), time.monotonic()
        while len(self._members) < self.size:
            self._members.add(member := _Member(self._actors.remote()))
            self._send(member, "compile", self._parcel, self._options)

    def _finished(self) -> Iterator[tuple[_Call, Any]]:
        """Wait a moment, and yield the calls that have succeeded, with their answers."""
        self._recruit()
        waiting = list(self._calls)
        ray.wait(waiting, timeout=_POLL_SECONDS)
        for reference in ray.wait(waiting, num_returns=len(waiting), timeout=0)[0]:
            call = self._calls.get(reference)
            if call is None:  # its worker has just been written off
                continue
            try:
                answer = _result(reference)
            except _LOST as error:
                self._write_off(call.member, error)
                continue
            del self._calls[reference]
            call.member.calls.remove(reference)
            if call.method == "compile":
                self._compiled.append(call.member)
            elif call.method == "write":
                self._losses.pop(None, None)
            yield call, answer

    def _write_off(self, member: _Member, error: Exception) -> None:
        """Hand its chunks to others. A part that it did write is replaced by the same rows."""
        ray.kill(member.actor)
        self._members.remove(member)
        self._compiled = [other for other in self._compiled if other is not member]
        for call in map(self._calls.pop, member.calls):
            chunk = call.arguments[0] if call.method == "write" else None
            self._losses[chunk] += 1
            if self._losses[chunk] >= _MOST_LOSSES * (self.size if chunk is None else 1):
                doing = "starting" if chunk is None else f"computing chunk {chunk}"
                raise ChildProcessError(f"workers keep dying while {doing}: {error}")
            if chunk is not None:
                self._again.append(chunk)
        _log.warning("note: a worker was lost; its chunks go to others")


def _result(reference: Any) -> Any:
    """Fetch an answer; an error that users are meant to read is raised without Ray's wrapping."""
    try:
        return ray.get(reference)
    except exceptions.RayTaskError as error:
        if isinstance(error.cause, InputError | CompileError | OSError):
            raise error.cause from None
        raise
