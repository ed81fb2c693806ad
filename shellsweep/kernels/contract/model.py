"""The one declaration from which everything about a model follows."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from shellsweep.errors import InputError, unknown
from shellsweep.kernels.contract.design import Design
from shellsweep.kernels.contract.inputs import Input, Real
from shellsweep.kernels.contract.result import Result

_RESERVED = {"row", "status", "material", "outputs", "cases", "competing", "wants"}
_SAFETY_FACTOR = Real("", "Factor on the applied loads", default=1.0, above=0, typical=(1, 2))


@dataclass(frozen=True)
class Output:
    """One result of a model.

    Attributes:
        unit: Its SI unit, or ``""``.
        doc: What it is, for users.
        whole: It is a whole number, such as a count of waves.
        labels: It is one of these words; the function returns the position.
        field: It is an array of fixed shape, returned only when asked for by name.
        noisy: It is an error estimate, or the place of a peak: the automatic tests ask only
            that it be finite.
        optional: It is returned only when asked for by name.
        needs: The name of an optional input. Where that is given, at any depth, this output is
            returned even though it is `optional`.
        costly: It takes an analysis of its own. Reports and the automatic tests leave it out
            unless it is named.
        lowest: The output, perhaps this one, that is the lowest of some `Result.candidates`, and
            that this one describes. With load cases, it comes from the case where that is lowest.
    """

    unit: str
    doc: str
    _: KW_ONLY
    whole: bool = False
    labels: tuple[str, ...] = ()
    field: bool = False
    noisy: bool = False
    optional: bool = False
    needs: str = ""
    costly: bool = False
    lowest: str = ""


@dataclass(frozen=True)
class OptionalMode:
    """A failure mode that applies only if the input that it `needs` is given.

    Without that input its usage is 0, and its margin is returned only when asked for by name.
    """

    meaning: str
    _: KW_ONLY
    needs: str


@dataclass(frozen=True)
class Example:
    """A worked case in SI, whose `expected` outputs come from `basis` and not from the model.

    A starter study leaves the inputs in `not_typical` at their defaults: an author's own method,
    say, or a coarse grid.
    """

    inputs: Mapping[str, Any]
    expected: Mapping[str, float | str]
    basis: str
    rtol: float = 1e-6
    not_typical: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Model:
    """A function of one design with its declaration. Build one with `model`."""

    function: Callable[[Design], Result]
    inputs: Mapping[str, Input]
    outputs: Mapping[str, Output]
    modes: tuple[str, ...]
    source: str
    example: Example
    variants: Sequence[Mapping[str, Any]]
    starter: str
    cases: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def doc(self) -> str:
        return inspect.getdoc(self.function) or self.name

    @property
    def summary(self) -> str:
        return self.doc.splitlines()[0]

    @property
    def built_in(self) -> bool:
        return self.function.__module__.startswith("shellsweep.kernels.")

    @property
    def family(self) -> str:
        return self.function.__module__.split(".")[2] if self.built_in else "user"

    @property
    def margins(self) -> set[str]:
        """The outputs that follow from the failure modes."""
        each = {f"margin_{mode}" for mode in self.modes}
        return each | {"margin", "governing_mode"} if each else each

    @property
    def ordinary(self) -> list[str]:
        """The outputs that are not `costly`."""
        return [name for name, output in self.outputs.items() if not output.costly]

    def idle(self, given: Iterable[str]) -> set[str]:
        """The outputs that need an input which is not among the paths `given`."""
        inputs = {"", *(path.rpartition(".")[2] for path in given)}
        return {name for name, output in self.outputs.items() if output.needs not in inputs}

    def select(self, names: Iterable[str] | None, given: Iterable[str] = ()) -> tuple[str, ...]:
        """Check the names of the outputs asked for.

        None asks for all but the fields and the optional ones, and for those that need one of the
        inputs whose paths are `given`.
        """
        if names is None:
            idle = self.idle(given)
            return tuple(
                name
                for name, o in self.outputs.items()
                if (name not in idle if o.needs else not (o.field or o.optional or o.costly))
            )
        asked = [names] if isinstance(names, str) else list(names)
        if not asked:
            raise InputError("outputs: the list is empty; leave it out to get every output")
        for name in asked:
            if name not in self.outputs and name != "status":
                raise unknown("output", name, self.outputs, "outputs")
        return tuple(dict.fromkeys(name for name in asked if name != "status"))


def model(
    *,
    inputs: Mapping[str, Input],
    outputs: Mapping[str, Output],
    source: str,
    example: Example,
    modes: Mapping[str, str | OptionalMode] | None = None,
    variants: Sequence[Mapping[str, Any]] = (),
    starter: str = "",
) -> Callable[[Callable[[Design], Result]], Model]:
    """Declare a model. The function's name and docstring become the model's.

    Args:
        inputs: Every input by name. With those of a metal, a ply or a core, ``material`` is
            accepted too.
        outputs: Every output by name.
        source: The book or report, with equation numbers.
        example: A worked case; it is a test and the base of the starter study.
        modes: Failure modes and what they mean. They add the input ``safety_factor`` and the
            outputs ``margin_<mode>``, ``margin`` and ``governing_mode``.
        variants: Changes to the example's inputs that the automatic tests also cover. Options of
            a `Choice` that none of them uses are tried on the example. A key ``outputs`` tests
            only those, which saves compiling.
        starter: TOML for the ``[sweep]`` or ``[optimize]`` tables of the starter study.
    """
    all_inputs, all_outputs = dict(inputs), dict(outputs)
    if modes:
        all_inputs.setdefault("safety_factor", _SAFETY_FACTOR)
        for mode, meaning in modes.items():
            all_outputs[f"margin_{mode}"] = (
                Output("", f"Margin: {meaning.meaning}", optional=True, needs=meaning.needs)
                if isinstance(meaning, OptionalMode)
                else Output("", f"Margin: {meaning}")
            )
        all_outputs["margin"] = Output("", "The lowest margin")
        all_outputs["governing_mode"] = Output(
            "", "The mode with the lowest margin", labels=(*modes, "none")
        )
    all_outputs["status_reason"] = Output("", "Why the status is not ok")
    clashes = (all_inputs.keys() & all_outputs.keys()) | (_RESERVED & {*all_inputs, *all_outputs})
    if clashes:
        raise InputError(f"model declaration: {sorted(clashes)} are reserved or declared twice")

    def declare(function: Callable[[Design], Result]) -> Model:
        return Model(
            function,
            all_inputs,
            all_outputs,
            tuple(modes or ()),
            source,
            example,
            variants,
            starter,
        )

    return declare
