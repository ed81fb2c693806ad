"""Decides what a report is about, and draws its plots."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Model
from shellsweep.kernels.contract.registry import get_model
from shellsweep.report import design_plots, sizing_plots
from shellsweep.report.design import Design, built_in_model, read_design
from shellsweep.report.field_plots import field_plots
from shellsweep.report.output import replacing
from shellsweep.report.sketches import sketch
from shellsweep.report.style import Plot, styled
from shellsweep.report.survey import Survey
from shellsweep.report.sweep_plots import sweep_plots
from shellsweep.report.view import View
from shellsweep.storage.results import Results

Source = Results | str | os.PathLike[str]
_OBJECTIVES = ("mass", "volume", "max_von_mises_stress")
_FORMATS = ("png", "svg", "pdf")


class Gallery:
    """The contents of one report.

    Args:
        results: Results, or their folder.
        units: ``"si"``, ``"mm"`` or ``"us"``.
        row: The row to show in full. By default it is the best feasible row of a sweep, and the
            last feasible row of a sizing study.
        best: The column that ranks a sweep, lowest first; ``"-name"`` for highest first.
        front: The two columns of the trade-off front, written in the same way.
        model: A user's model, or ``"file.py:name"``. No file is run unless it is named here.
    """

    def __init__(
        self,
        results: Source,
        units: str = "mm",
        *,
        row: int | None = None,
        best: str | None = None,
        front: Sequence[str] | None = None,
        model: str | Model | None = None,
    ) -> None:
        self.view = view = View(
            results if isinstance(results, Results) else Results(results), units
        )
        self.rows, self._row = len(view.results), row
        self.model = built_in_model(view.study["model"]) if model is None else get_model(model)
        if self.model and self.model.name != view.study["model"]:
            raise InputError(f"model: these results are of {view.study['model']}")
        inputs = view.study.get("from_formulas", ())
        outputs = [n for n in view.study["outputs"] if n in view.numbers and n not in inputs]
        self.best = best or next((name for name in _OBJECTIVES if name in outputs), None)
        margin = ["margin"] if "margin" in outputs else view.margins[:1]
        margin = ["reliability_index"] if "scatter" in view.study else margin
        first = [view.check_number(self.best, "best")] if self.best else []
        if front is not None and len({view.check_number(n, "front") for n in front}) != 2:
            raise InputError("front: name two columns, as in mass,-margin")
        others = sorted(outputs, key=lambda name: name not in _OBJECTIVES)
        named = [name.removeprefix("-") for name in front or ()]
        self.responses = list(dict.fromkeys([*first, *named, *margin, *others]))[:2]
        # Without a direction that is plainly better for both, there is no front.
        aims = {name: name for name in _OBJECTIVES} | {name: f"-{name}" for name in margin}
        aims |= {name: str(self.best) for name in first}
        usual = [aims[name] for name in self.responses if name in aims]
        self.pair = list(front or (usual if len(usual) == 2 else []))

    @cached_property
    def survey(self) -> Survey | None:
        swept = self.rows > 1 and not self.view.goal
        return Survey(self.view, self.responses, self.pair) if swept else None

    @cached_property
    def leaders(self) -> list[dict[str, Any]]:
        """The best feasible rows of a sweep, or the first rows of a sizing study."""
        view = self.view
        if view.goal or not self.rows:
            return list(view.results.page(0, 100, view.scalars).to_pylist())
        order = [self.best] if self.best else []
        found = view.results.select(sort=order, limit=10, columns=view.scalars, feasible=True)
        return list(found.table.to_pylist())

    @cached_property
    def choice(self) -> tuple[int, str] | None:
        """The number of the row to show in full, and why it was chosen."""
        view = self.view
        if self._row is not None:
            return self._row, "as asked"
        if not self.rows:
            return None
        if not view.goal and self.rows > 1 and self.leaders:
            best = self.best or ""
            end = f"{'highest' if best.startswith('-') else 'lowest'} {best.lstrip('-')}"
            return self.leaders[0][
                "row"
            ], f"the feasible row of {end}" if best else "the first feasible row"
        tries: list[tuple[list[str], list[str], bool, str]] = []
        if view.goal:
            tries.append(([], ["-row"], True, "the last optimal row"))
        if "margin" in view.numbers:
            why = "the highest margin; no row is feasible"
            tries.append((["status != invalid"], ["-margin"], False, why))
        tries.append(([], [], False, "the first row; no row is feasible"))
        for where, order, feasible, why in tries:
            found = view.results.select(where, order, 1, ["row"], feasible).table
            if len(found):
                return found["row"][0].as_py(), why if self.rows > 1 else ""
        return None

    @cached_property
    def design(self) -> Design | None:
        if self.choice is None:
            return None
        found = self.view.results.page(self.choice[0], 1).to_pylist()
        if not found:
            raise InputError(f"row: {self.choice[0]} is not stored; rows are numbered from 0")
        return read_design(self.view, found[0], self.model)

    def study_plots(self) -> list[Plot]:
        """The plots of all rows."""
        survey = self.survey
        best = self.leaders[0] if survey and self.best and self.leaders else None
        with styled():
            if survey:
                return list(sweep_plots(survey, best))
            return [sizing_plots.design_chart(self.view)] if self.rows > 1 else []

    def design_plots(self) -> list[Plot]:
        """The plots of the chosen row."""
        view, design = self.view, self.design
        if design is None:
            return []
        with styled():
            return [
                *sketch(view, design),
                *design_plots.margin_bars(design),
                *design_plots.buckles(view, design),
                *field_plots(view, design),
                *sizing_plots.convergence(view, design),
            ]


def figures(results: Source, units: str = "mm", **options: Any) -> dict[str, Figure]:
    """Return the plots of a report by name, as Matplotlib figures. See `Gallery` for options."""
    gallery = Gallery(results, units, **options)
    return {plot.name: plot.figure for plot in [*gallery.study_plots(), *gallery.design_plots()]}


def save_figures(
    results: Source,
    folder: str | os.PathLike[str],
    units: str = "mm",
    format: str = "png",
    **options: Any,
) -> list[Path]:
    """Write each plot of a report to ``folder/<name>.<format>``, and return the files."""
    if format not in _FORMATS:
        raise unknown("format", format, _FORMATS)
    files = []
    for name, figure in figures(results, units, **options).items():
        files.append(Path(folder) / f"{name}.{format}")
        with replacing(files[-1]) as path, styled():
            figure.savefig(path, dpi=150)
    return files
