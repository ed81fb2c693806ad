"""Where and how a study runs."""

from dataclasses import dataclass

from shellsweep.errors import InputError, unknown
from shellsweep.sweeps.engine.machine import DEVICES, PRECISIONS

BACKENDS = ("local", "ray")


@dataclass(frozen=True)
class Options:
    """The options of `shellsweep.run`, checked. Errors name them as the command line does."""

    backend: str = "local"
    address: str | None = None
    workers: int | None = None
    device: str = "cpu"
    precision: str = "float64"

    def __post_init__(self) -> None:
        for name, known in (("backend", BACKENDS), ("device", DEVICES), ("precision", PRECISIONS)):
            if getattr(self, name) not in known:
                raise unknown(name, getattr(self, name), known, f"--{name}")
        if self.workers is not None and self.workers < 1:
            raise InputError(f"--workers: must be at least 1, got {self.workers}")
        if self.address is not None and self.backend != "ray":
            raise InputError("--address: names a Ray cluster, so it needs --backend ray")
