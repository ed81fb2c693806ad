"""The cores and devices that a run may use."""

import os
from dataclasses import dataclass
from typing import Any

from shellsweep.errors import InputError, unknown

DEVICES = ("cpu", "gpu")
PRECISIONS = ("float64", "float32")
_GPU_HINT = "; it needs an NVIDIA driver and `pip install '.[cuda]'`, or '.[cuda12]' if it is older"


@dataclass(frozen=True)
class Device:
    """One of JAX's devices, and how to compute on it.

    Attributes:
        halvings: How often it has run out of memory; see `fit`.
        tuned: Compile with the settings of `compiler.tuning`, and not with XLA's own.
    """

    handle: Any
    precision: str = "float64"
    halvings: int = 0
    tuned: bool = True

    @property
    def platform(self) -> str:
        return str(self.handle.platform)

    @property
    def memory(self) -> int | None:
        """The bytes that JAX may use on it; None for a CPU."""
        return (self.handle.memory_stats() or {}).get("bytes_limit")

    def fit(self, batch: int) -> int:
        """Halve a batch size once for each time that the device has run out of memory."""
        return max(batch >> self.halvings, 1)


def as_device(device: Any) -> Device:
    """Take one of JAX's own devices to mean float64 on it."""
    return device if isinstance(device, Device) else Device(device)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def find_devices(kind: str, precision: str = "float64") -> list[Device]:
    """Return this machine's devices of a kind; there is no falling back to another kind."""
    import jax

    if kind not in DEVICES:
        raise unknown("device", kind, DEVICES, "--device")
    try:
        return [Device(handle, precision) for handle in jax.devices(kind)]
    except RuntimeError:
        hint = _GPU_HINT * (kind == "gpu")
        problem = f"JAX finds no {kind.upper()} on this machine{hint}"
        raise InputError(f"--device {kind}: {problem}") from None


def find_device(kind: str) -> Device:
    """Return the first device of a kind."""
    return find_devices(kind)[0]
