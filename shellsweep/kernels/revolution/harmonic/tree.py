"""How the elements join: a main chain, from which side chains may leave."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

#: Takes what reaches a node and the node's own item; gives what it passes on, and a result.
Step = Callable[[jax.Array, Any], tuple[jax.Array, Any]]


@jax.tree_util.register_static
@dataclass(frozen=True)
class Tree:
    """Element e runs from node e to node e + 1, unless it is the first after a side chain.

    Attributes:
        jumps: Each such element, with the earlier node at which it starts.
    """

    elements: int
    jumps: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        places = [place for element, node in self.jumps for place in (node, element)]
        if places != sorted(places):
            raise ValueError("a side chain has a side chain of its own")

    def at_starts(self, values: jax.Array) -> jax.Array:
        """Turn a last axis of nodes into one of the nodes at which the elements start."""
        if not self.jumps:
            return values[..., :-1]
        starts = np.arange(self.elements)
        starts[[element for element, _ in self.jumps]] = [node for _, node in self.jumps]
        return values[..., starts]

    def onto_starts(self, values: jax.Array) -> jax.Array:
        """Add up values on the starts of the elements, node by node."""
        like = jax.ShapeDtypeStruct((*values.shape[:-1], self.elements + 1), values.dtype)
        return jax.linear_transpose(self.at_starts, like)(values)[0]

    def inward(self, step: Step, nothing: jax.Array, items: Any) -> Any:
        """Visit the nodes from the tips to the root. Each gets all that its followers pass."""
        if not self.jumps:
            return jax.lax.scan(step, nothing, items, reverse=True)[1]

        def visit(carried: tuple, given: tuple) -> tuple[tuple, Any]:
            (beyond, parked), (fork, jump, item) = carried, given
            passed, result = step(beyond + jnp.where(fork, parked, 0.0), item)
            return (jnp.where(jump, 0.0, passed), jnp.where(jump, passed, parked)), result

        return jax.lax.scan(visit, (nothing, nothing), (*self._flags, items), reverse=True)[1]

    def outward(self, step: Step, nothing: jax.Array, items: Any) -> Any:
        """Visit the nodes from the root to the tips. Each gets what the one before it passes."""
        if not self.jumps:
            return jax.lax.scan(step, nothing, items)[1]

        def visit(carried: tuple, given: tuple) -> tuple[tuple, Any]:
            (before, parked), (fork, jump, item) = carried, given
            passed, result = step(jnp.where(jump, parked, before), item)
            return (passed, jnp.where(fork, passed, parked)), result

        return jax.lax.scan(visit, (nothing, nothing), (*self._flags, items))[1]

    @property
    def _flags(self) -> tuple[np.ndarray, np.ndarray]:
        """Whether a jump starts at each node, and whether one ends there."""
        nodes, (elements, forks) = np.arange(self.elements + 1), np.transpose(self.jumps)
        return np.isin(nodes, forks), np.isin(nodes, elements + 1)
