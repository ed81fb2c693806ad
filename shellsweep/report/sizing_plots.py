"""The design chart of a sizing sweep, and the convergence of one search."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from shellsweep.report import style
from shellsweep.report.design import Design
from shellsweep.report.style import Plot, panels
from shellsweep.report.view import View

MAX_POINTS = 4000
_LOADS = ("N", "Pa", "N*m", "N/m")
_MAX_PANELS = 18
# The key of the verdicts among the columns; no column's name starts with a space.
_FEASIBLE = " feasible"


def design_chart(view: View) -> Plot:
    """The objective and each sized dimension against a swept load."""
    assert view.goal is not None
    objective = [name for name in [view.goal["objective"]] if name in view.numbers]
    names = list(dict.fromkeys([*objective, *view.sized]))[:_MAX_PANELS]
    rows = _thinned(view, [*view.swept, *names, "row", *view.results.feasibility.columns])
    along = _abscissa(view, rows)
    x = view.shown(along, rows[along])
    optimal = rows[_FEASIBLE]
    failing = np.any((rows["status"] == "optimal") & ~optimal)
    series = dict(_series(view, rows, along))
    declared = view.study["sweep"].get("vary", {}).get(along)
    log = isinstance(declared, dict) and declared["scale"] == "log" and x.min() > 0

    figure, every = panels(len(names), 2 if len(names) in (2, 4) else 3, 2.5 + (len(names) < 3))
    bounds = {variable["name"]: variable for variable in view.goal["variables"]}
    keys: dict[str, Any] = {}
    for axes, name in zip(every, names, strict=True):
        y = view.shown(name, rows[name])
        for label, chosen in series.items():
            order = np.flatnonzero(chosen)[np.argsort(x[chosen])]
            shape = "o-" if len(order) <= 40 else ".-"
            (keys[label],) = axes.plot(
                x[order], np.where(optimal, y, np.nan)[order], shape, label=label
            )
        if not series:
            axes.plot(x[optimal], y[optimal], ".", rasterized=True)
        if not optimal.all():
            how = {
                "color": style.RED,
                "label": f"not optimal{', or a margin below zero' if failing else ''}: do not use",
                "rasterized": len(x) > 500,
            }
            (keys["failed"],) = axes.plot(x[~optimal], y[~optimal], "x", **how)
        for end in ("min", "max") if name in bounds else ():
            if np.any(rows[name] == bounds[name][end]):
                axes.axhline(view.shown(name, bounds[name][end]), color=style.GREY, ls=":")
                keys["bound"] = Line2D([], [], color=style.GREY, ls=":", label="active bound")
        if log:
            style.log_scale(axes, "x", x.min(), x.max())
        if not np.any(y < 0):
            axes.set_ylim(0, 1.08 * np.nanmax([*y, 0]) or 1)
        axes.set(xlabel=view.heading(along), title=view.heading(name))
        axes.grid(color=style.PALE)
    style.legend(figure, (key for label, key in keys.items() if label))
    caption = "Each point is a design sized for its own inputs; read between points with care."
    if len(x) < len(view.results):
        caption += f" The chart shows {len(x):,} rows from across the study."
    return Plot("design_chart", "Design chart", figure, caption)


def _thinned(view: View, columns: list[str]) -> dict[str, np.ndarray]:
    share = MAX_POINTS / len(view.results)
    golden = (5**0.5 - 1) / 2  # its multiples fall in step with no axis of a grid
    kept = [b.filter(b["row"].to_numpy() * golden % 1 < share) for b in view.batches(columns)]
    table = pa.concat_tables(kept)
    table = table.append_column(_FEASIBLE, view.results.feasibility.feasible(table))
    return {name: table[name].to_numpy() for name in table.column_names}


def _abscissa(view: View, rows: dict[str, np.ndarray]) -> str:
    """Of the swept numbers, a load if there is one, with as many values as possible."""
    counts = {name: len(np.unique(rows[name])) for name in view.swept if name in view.numbers}
    varied = [name for name, count in counts.items() if count > 1]
    return max(varied, key=lambda n: (view.si[n] in _LOADS, counts[n]), default="row")


def _series(view: View, rows: dict[str, np.ndarray], along: str) -> Iterator[tuple[str, Any]]:
    """Yield a curve for each combination of the other inputs, unless they make too many."""
    others = [n for n in view.swept if n != along and len(np.unique(rows[n])) > 1]
    points = list(zip(*(rows[name].tolist() for name in others), strict=True))
    distinct = list(dict.fromkeys(points))
    if not others:
        yield "", np.ones(len(rows[along]), bool)
    elif len(distinct) <= len(style.COLOURS) and (along == "row" or len(distinct) < len(points)):
        for own in distinct:
            parts = zip(others, own, strict=True)
            label = ", ".join(f"{n} = {view.text(n, v)} {view.unit(n)}".strip() for n, v in parts)
            yield label, np.array([point == own for point in points])


def convergence(view: View, design: Design) -> Iterator[Plot]:
    """Yield the history of the winning start, if it is stored."""
    objective, violation = (
        np.array(design.row.get(f"{name}_history") or [], float)
        for name in ("objective", "violation")
    )
    if not view.goal or not np.isfinite(objective).any():
        return
    from shellsweep.optim import history_stride  # Optax is slow to import

    figure, (left, right) = panels(2)
    name = view.goal["objective"]
    steps = history_stride(view.goal["max_iterations"]) * np.arange(len(objective))
    shape = "o-" if len(steps) <= 40 else "-"
    left.plot(steps, view.shown(name, objective), shape)
    left.set(ylabel=view.heading(name))
    floor = 1e-10
    right.plot(steps, np.maximum(violation, floor), shape, color=style.RED)
    style.log_scale(right, "y", floor, 1.0)
    right.set(ylabel="worst constraint violation", ylim=(floor / 3, None))
    for axes in (left, right):
        axes.set_xlabel("iteration")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(color=style.PALE)
    caption = (
        f"The start that gave this design took {design.row['iterations']} iterations, and "
        f"{design.row['starts_agreed']} of {view.goal['starts']} starts reached the same "
        f"objective. A violation of zero is drawn at {floor:g}."
    )
    if "continuous_optimum" in design.row:
        caption += " This is the search before sizes were taken from their lists."
    if steps[-1] + 2 * history_stride(view.goal["max_iterations"]) < design.row["iterations"]:
        caption += " Only the first iterations are recorded."
    yield Plot("convergence", "Convergence", figure, caption)
