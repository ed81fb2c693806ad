"""One design as a model function sees it."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.contract.rivals import Rivals


class Design:
    """The inputs of one design in SI, as attributes.

    Numbers are JAX scalars, except that one left at its default, or fixed at zero for a whole
    study, may be a Python float (see `is_zero`). An optional input that was not given is None.
    """

    def __init__(
        self,
        values: Mapping[str, Any],
        wanted: Collection[str] | None = None,
        rivals: Rivals | None = None,
    ) -> None:
        self.__dict__.update(values)
        self._wanted = wanted
        self._rivals = rivals

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"the model declares no input {name!r}")

    def wants(self, *outputs: str) -> bool:
        """Say whether any of `outputs` is asked for; ``"margin"`` stands for every margin.

        The compiler drops unused work by itself. This is for work that it cannot take apart, such
        as a loop over cases. Outputs and usages that are not wanted may be left out of the result.
        """
        return self._wanted is None or any(name in self._wanted for name in outputs)

    def wants_only(self, *outputs: str) -> bool:
        """Say whether nothing is asked for but some of `outputs`."""
        return self._wanted is not None and {*self._wanted} <= {*outputs, "status_reason"}

    def is_sized(self) -> bool:
        """Say whether an optimiser reads the result, so that `competing` keeps rivals."""
        return self._rivals is not None

    def competing(
        self, name: str, critical: jax.Array, usage: Callable[[jax.Array], Scalar], slots: int = 4
    ) -> tuple[jax.Array, jax.Array]:
        """Evaluate the critical mode of a search, and during sizing its recent rivals too.

        Several modes are critical at once at an optimum, and an optimiser needs each as a smooth
        constraint of its own. Return the usages as a vector in `Result.usage`.

        Args:
            name: Tells this search from the model's others.
            critical: The vector of wave numbers that the search found, without gradients.
            usage: Applied over allowable load for any such vector; differentiable. It may give
                several, for the buckles that share those numbers.
            slots: How many modes sizing keeps.

        Returns:
            Modes of shape (k, len(critical)) and their usages (k,); k is 1 outside sizing.
        """
        if self._rivals is None:
            return critical[None], jnp.asarray(usage(critical))[None]
        return self._rivals.evaluate(name, critical, usage, slots)
