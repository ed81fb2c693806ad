"""The buckling modes that have lately been critical, carried from one sizing step to the next."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar


class Slots(NamedTuple):
    """Modes (slots, numbers) and their last usages (slots,). All zeros is the empty state."""

    modes: jax.Array
    usages: jax.Array


class Rivals:
    """Reads the slots of the last step and collects those of this one in `kept`."""

    def __init__(self, remembered: Mapping[str, Slots]) -> None:
        self.remembered = remembered
        self.kept: dict[str, Slots] = {}

    def evaluate(
        self, name: str, critical: jax.Array, usage: Callable[[jax.Array], Scalar], slots: int
    ) -> tuple[jax.Array, jax.Array]:
        """Put a new critical mode in place of the least critical one, and evaluate them all.

        A mode keeps its slot, so that each constraint stays the same function between steps.
        """
        empty = Slots(jnp.zeros((slots, critical.size), critical.dtype), jnp.zeros(slots))
        modes, last = self.remembered.get(name, empty)
        filled = last > 0
        known = jnp.any(filled & jnp.all(modes == critical, axis=1))
        replaced = (jnp.arange(slots) == jnp.argmin(last)) & ~known
        modes = jnp.where((replaced | ~filled)[:, None], critical, modes)
        filled |= replaced
        # An empty slot repeats the critical mode at a usage that cannot be active.
        usages = (jax.lax.map(usage, modes).T * jnp.where(filled, 1.0, 0.01)).T
        highest = jax.lax.stop_gradient(usages).reshape(slots, -1).max(axis=1)
        self.kept[name] = Slots(modes, jnp.where(filled, highest, 0.0))
        return modes, usages
