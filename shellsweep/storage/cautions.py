"""What the reader of stored results must be told, though the status of every row is good."""

import warnings
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.storage.manifest import Manifest
from shellsweep.storage.notices import ResultsWarning
from shellsweep.storage.unloaded import witnesses

if TYPE_CHECKING:
    from shellsweep.storage.results import Results

#: By release, the models for which it may have stored wrong rows.
_FAULTY = {"0.1.0": ("cone_buckling", "skin_bay")}


def faulty_release(manifest: Manifest) -> str | None:
    """The warning for results that a release with a known fault has stored."""
    release, model = manifest.versions.get("shellsweep", ""), manifest.study.get("model")
    if model not in _FAULTY.get(release, ()):
        return None
    return (
        f"these results may be wrong: shellsweep {release} miscalculated {model} on processors "
        "with AVX-512; run the study again into a new folder"
    )


def about_rows(results: "Results") -> list[str]:
    """The warnings that take a look at the rows."""
    return [text for text in (_unloaded(results), _failing_optima(results)) if text]


def warn_about_rows(results: "Results") -> None:
    """Issue each of `about_rows` as a `ResultsWarning`."""
    for text in about_rows(results):
        warnings.warn(text, ResultsWarning, stacklevel=3)


def _unloaded(results: "Results") -> str | None:
    """Reading stops at the first part that shows a load, which is nearly always the first."""
    study = results.manifest.study
    own = {*study.get("formulas", ()), *study.get("from_formulas", ())}
    outputs = [name for name in study.get("outputs", ()) if name not in own]
    found = witnesses({name: unit for name, unit in results.units.items() if name in outputs})
    if not found.names or not results.complete:
        return None
    seen: dict[str, list[Any]] = {name: [] for name in found.names}
    for part in results.parts(found.names):
        for name in found.names:
            seen[name] = list({*seen[name], *_extremes(part[name])})
        if any(value not in (None, found.idle) for values in seen.values() for value in values):
            return None
    return found.warning if found.show_no_load(seen.__getitem__) else None


def _extremes(column: pa.ChunkedArray) -> list[Any]:
    values = pc.list_flatten(column) if pa.types.is_nested(column.type) else column
    return list(pc.min_max(values).as_py().values())


def _failing_optima(results: "Results") -> str | None:
    count = results.count_failing() if "optimize" in results.manifest.study else 0
    if not count:
        return None
    rows = "1 optimal row has" if count == 1 else f"{count:,} optimal rows have"
    return (
        f"{rows} a margin below zero, and would fail; "
        "to size for strength, put 'margin >= 0' among the constraints"
    )
