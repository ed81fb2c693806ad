"""The shape of a study file. What its names and values mean is settled in `study`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StrictInt, ValidationError, model_validator

from shellsweep.errors import InputError, unknown

#: The most rows in a study; Sobol's sequence has 2^32 points.
MAX_ROWS = 4_000_000_000

Positive = Annotated[StrictInt, Field(ge=1)]
Scale = Literal["linear", "log"]


class Section(BaseModel):
    """A table that refuses unknown keys, offering the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, Mapping) else ():
            if key not in cls.model_fields:
                raise unknown("key", key, cls.model_fields)
        return given


class RangeSection(Section):
    min: Any
    max: Any
    count: Positive | None = None
    scale: Scale = "linear"
    step: Any = None
    whole: bool = False


class SpreadSection(Section):
    distribution: str
    cov: Any = None
    sd: Any = None


class DistributedSection(SpreadSection):
    mean: Any
    count: Positive | None = None


class VariableSection(Section):
    min: Any = None
    max: Any = None
    values: list[Any] | None = None
    step: Any = None
    whole: bool = False
    start: Any = None
    scale: Scale | None = None


class SweepSection(Section):
    method: Literal["grid", "sobol", "lhs", "random", "table"] = "grid"
    vary: dict[str, Any] = {}
    paired: list[list[str]] = []
    samples: Positive | None = None
    seed: Annotated[StrictInt, Field(ge=0, lt=2**63)] | None = None
    file: str | None = None
    columns: dict[str, str] = {}
    labels: list[str] = []
    ignore: list[str] = []


class FrontSection(RangeSection):
    at_most: str | None = None
    at_least: str | None = None


class OptimizeSection(Section):
    minimize: str | None = None
    maximize: str | None = None
    constraints: list[str] = []
    variables: dict[str, Any]
    optimizer: str = "sqp"
    learning_rate: Annotated[float, Field(gt=0, le=10)] | None = None
    starts: Annotated[StrictInt, Field(ge=1, le=1024)] = 4
    max_iterations: Annotated[StrictInt, Field(ge=1, le=1_000_000)] | None = None
    tolerance: Annotated[float, Field(gt=0, le=1e-2)] = 1e-5
    stay_in_range: bool = True
    sensitivities: bool = False
    front: FrontSection | None = None


class DerivativesSection(Section):
    of: list[str]
    wrt: list[str]


class ScatterSection(Section):
    inputs: dict[str, Any]
    correlations: list[tuple[str, str, Annotated[float, Field(gt=-1, lt=1)]]] = []
    samples: Annotated[StrictInt, Field(ge=100, le=10_000_000)] | None = None
    seed: Annotated[StrictInt, Field(ge=0, lt=2**63)] = 0


class StudyFile(Section):
    model: Any
    outputs: list[str] | None = None
    parameters: dict[str, Any] = {}
    inputs: dict[str, Any] = {}
    derived: dict[str, str] = {}
    scatter: ScatterSection | None = None
    cases: list[dict[str, Any]] = []
    sweep: SweepSection | None = None
    optimize: OptimizeSection | None = None
    derivatives: DerivativesSection | None = None
    chunk_rows: Annotated[StrictInt, Field(ge=1, le=2**22)] | None = None


S = TypeVar("S", bound=Section)


def parse(section: type[S], given: Any, place: str = "") -> S:
    """Check a table, and report its first fault in the user's terms."""
    try:
        return section.model_validate(given)
    except ValidationError as errors:
        fault = errors.errors()[0]
    where = ".".join(filter(None, [place, *map(str, fault["loc"])]))
    if fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    elif fault["type"] == "missing":
        cause = "missing"
    else:
        wanted = "should be a table" if fault["type"] == "model_type" else fault["msg"]
        cause = f"{wanted.removeprefix('Input ')}, got {fault['input']!r}"
    raise InputError(f"{where}: {cause}" if where else cause)
