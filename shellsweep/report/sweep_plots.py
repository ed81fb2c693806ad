"""The plots of a sweep, drawn from its `Survey`."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, LogNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from shellsweep.display import is_margin
from shellsweep.report import style
from shellsweep.report.style import Plot, panels
from shellsweep.report.survey import Axis, Map, Survey

_FEASIBLE = LinearSegmentedColormap.from_list("feasible", ["#bfe5d8", style.GREEN])
_FAILING = "#f6ddd6"
_CLOUD = LinearSegmentedColormap.from_list("cloud", [style.PALE, style.GREY])


def sweep_plots(survey: Survey, best: Mapping[str, Any] | None = None) -> Iterator[Plot]:
    """Yield the plots that the survey has data for, marking the `best` row."""
    if survey.maps and survey.view.margins:
        yield _feasible_region(survey)
    if any(counts.any() for counts in survey.modes.values()):
        yield _mode_maps(survey, best) if survey.maps else _mode_strip(survey)
    responses = [name for name in survey.responses if name in survey.spans]
    if survey.maps and survey.responses[:1] == responses[:1] != []:
        yield _response_maps(survey, responses[0])
    if survey.cloud is not None and survey.axes:
        yield _front(survey, survey.cloud)
    if explained := [name for name in responses if name in survey.shares]:
        yield _importance(survey, explained)
    if responses and survey.axes:
        yield _trends(survey, responses)


def _place(survey: Survey, axes: Any, which: str, axis: Axis) -> np.ndarray:
    """Label and scale one side of a panel, and return the edges of the bins."""
    edges = axis.edges if axis.words else survey.view.shown(axis.name, axis.edges)
    getattr(axes, f"set_{which}label")(survey.view.heading(axis.name))
    if axis.words:
        turned = {"rotation": 30, "ha": "right"} if which == "x" and len(axis) > 3 else {}
        getattr(axes, f"set_{which}ticks")(axis.centres, map(str, axis.words), **turned)
    elif axis.log:
        style.log_scale(axes, which, edges[0], edges[-1], is_margin(axis.name))
    return edges


def _paint(survey: Survey, axes: Any, grid: Map, values: np.ndarray, **how: Any) -> Any:
    x, y = _place(survey, axes, "x", grid.x), _place(survey, axes, "y", grid.y)
    return axes.pcolormesh(x, y, np.ma.masked_invalid(values), rasterized=True, **how)


def _map_panels(survey: Survey) -> tuple[Any, list[tuple[Any, Map]]]:
    """A panel for each map, grey where rows are present but none is ok."""
    figure, every = panels(len(survey.maps), height=4.6 if len(survey.maps) == 1 else 3.3)
    for axes, grid in zip(every, survey.maps, strict=True):
        doubtful = np.where((grid.rows > 0) & (grid.trusted == 0), 1.0, np.nan)
        _paint(survey, axes, grid, doubtful, cmap=ListedColormap(["#c9ced4"]))
    return figure, list(zip(every, survey.maps, strict=True))


def _doubtful_key(survey: Survey) -> list[Any]:
    shown = any(((grid.rows > 0) & (grid.trusted == 0)).any() for grid in survey.maps)
    return [Patch(color="#c9ced4", label="no row is ok")] if shown else []


def _projection(survey: Survey) -> str:
    return " Each cell takes in all values of the other inputs." if len(survey.axes) > 2 else ""


def _outline(survey: Survey, axes: Any, grid: Map, colour: str) -> list[Any]:
    """Trace the feasible region of a sweep of two inputs, and return its key."""
    if len(survey.axes) > 2 or not survey.view.margins:
        return []
    x, y = _place(survey, axes, "x", grid.x), _place(survey, axes, "y", grid.y)
    held = np.where(grid.rows > 0, grid.feasible > 0, np.nan)
    upright = np.argwhere(np.abs(np.diff(held, axis=1)) == 1)
    level = np.argwhere(np.abs(np.diff(held, axis=0)) == 1)
    lines = [[(x[i + 1], y[j]), (x[i + 1], y[j + 1])] for j, i in upright]
    lines += [[(x[i], y[j + 1]), (x[i + 1], y[j + 1])] for j, i in level]
    outline = LineCollection(lines, colors=colour, linewidths=1.2, capstyle="projecting")
    outline.set_rasterized(len(lines) > 1500)
    axes.add_collection(outline)
    return [Line2D([], [], color=colour, label="feasible edge")] if lines else []


def _feasible_region(survey: Survey) -> Plot:
    figure, every = _map_panels(survey)
    for axes, grid in every:
        failing = np.where((grid.trusted > 0) & (grid.feasible == 0), 1.0, np.nan)
        _paint(survey, axes, grid, failing, cmap=ListedColormap([_FAILING]))
        share = np.where(grid.feasible > 0, 100 * grid.feasible / np.maximum(grid.rows, 1), np.nan)
        mesh = _paint(survey, axes, grid, share, cmap=_FEASIBLE, vmin=0, vmax=100)
    keys = [Patch(color=_FAILING, label="a margin is below zero"), *_doubtful_key(survey)]
    if any(((grid.feasible > 0) & (grid.feasible < grid.rows)).any() for grid in survey.maps):
        figure.colorbar(mesh, ax=[axes for axes, _ in every], label="feasible rows in the cell [%]")
    else:
        keys.insert(0, Patch(color=style.GREEN, label="feasible"))
    style.legend(figure, keys)
    caption = "Green cells hold rows that are ok with no stored margin below zero."
    return Plot("feasible_region", "Feasible region", figure, caption + _projection(survey))


def _mode_colours(survey: Survey) -> dict[str, str]:
    modes = sorted(
        (m for m, n in survey.modes.items() if n.any()), key=lambda m: -survey.modes[m].sum()
    )
    return {mode: style.COLOURS[i % len(style.COLOURS)] for i, mode in enumerate(modes)}


def _mode_maps(survey: Survey, best: Mapping[str, Any] | None) -> Plot:
    figure, every = _map_panels(survey)
    colours, drawn = _mode_colours(survey), set()
    for axes, grid in every:
        counts = np.array([grid.modes[mode] for mode in colours])
        commonest = np.where(counts.any(axis=0), counts.argmax(axis=0), np.nan)
        drawn |= set(np.unique(commonest))
        cmap = ListedColormap(list(colours.values()))
        _paint(survey, axes, grid, commonest, cmap=cmap, vmin=-0.5, vmax=len(colours) - 0.5)
        edge = _outline(survey, axes, grid, style.INK)
        if edge:
            failing = np.where((grid.trusted > 0) & (grid.feasible == 0), 1.0, np.nan)
            _paint(survey, axes, grid, failing, cmap=ListedColormap(["white"]), alpha=0.55)
            edge[0].set_label("paler side fails")
        if best:
            x, y = (
                a.words.index(best[a.name]) if a.words else survey.view.shown(a.name, best[a.name])
                for a in (grid.x, grid.y)
            )
            how = {"markersize": 13, "color": "white", "markeredgecolor": style.INK}
            edge += axes.plot(x, y, "*", label="best feasible", clip_on=False, **how)
    keys = [Patch(color=c, label=f" {m}") for i, (m, c) in enumerate(colours.items()) if i in drawn]
    style.legend(figure, [*keys, *_doubtful_key(survey), *edge])
    caption = "The mode that most often has the lowest margin among the ok rows of a cell."
    return Plot("governing_mode", "Governing mode", figure, caption + _projection(survey))


def _mode_strip(survey: Survey) -> Plot:
    figure, (axes,) = panels(1, height=2.2)
    edges = _place(survey, axes, "x", survey.axes[0])
    total, below = np.maximum(sum(survey.modes.values()), 1), np.zeros(len(edges) - 1)
    for mode, colour in _mode_colours(survey).items():
        above = below + 100 * survey.modes[mode] / total
        axes.stairs(above, edges, baseline=below, fill=True, color=colour, label=f" {mode}")
        below = above
    axes.set(ylabel="ok rows [%]", ylim=(0, 100))
    style.legend(figure, axes.patches)
    return Plot("governing_mode", "Governing mode", figure, "The mode with the lowest margin.")


def _response_maps(survey: Survey, name: str) -> Plot:
    figure, every = _map_panels(survey)
    means = [
        survey.view.shown(name, grid.total / np.where(grid.trusted > 0, grid.trusted, np.nan))
        for grid in survey.maps
    ]
    known = np.concatenate([mean[np.isfinite(mean)] for mean in means])
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    for (axes, grid), mean in zip(every, means, strict=True):
        mesh = _paint(survey, axes, grid, mean, cmap="viridis", vmin=low, vmax=high)
        edge = _outline(survey, axes, grid, style.AMBER)
    figure.colorbar(mesh, ax=[axes for axes, _ in every], label=survey.view.heading(name))
    style.legend(figure, [*_doubtful_key(survey), *edge])
    caption = "The mean over the ok rows of each cell." + _projection(survey)
    return Plot("response_map", f"Map of {name}", figure, caption)


def _front(survey: Survey, cloud: Map) -> Plot:
    figure, (axes,) = panels(1, height=4.2)
    counts = np.where(cloud.trusted > 0, cloud.trusted, np.nan)
    _paint(survey, axes, cloud, counts, cmap=_CLOUD, norm=LogNorm(1, max(cloud.trusted.max(), 2)))
    x, y = (survey.view.shown(a.name, survey.front[:, i]) for i, a in enumerate((cloud.x, cloud.y)))
    axes.use_sticky_edges = False
    marker = "o" if len(x) < 80 else ""
    line = axes.plot(x, y, marker=marker, label="feasible front")
    if is_margin(cloud.y.name):
        axes.axhline(0, color=style.RED, linewidth=0.8)
        if len(x):  # rows that fail by far would take most of the picture
            axes.set_ylim(bottom=max(axes.get_ylim()[0], -0.7))
    style.legend(figure, [*line, Patch(color="#b5bdc6", label="ok rows; darker is more")])
    aims = [f"{'higher' if n.startswith('-') else 'lower'} {n.lstrip('-')}" for n in survey.pair]
    caption = f"No other feasible row has both {aims[0]} and {aims[1]} than a row on the front."
    return Plot("front", "Trade-off front", figure, caption if len(x) else "No row is feasible.")


def _importance(survey: Survey, responses: list[str]) -> Plot:
    inputs = [axis.name for axis in survey.axes[:20]]
    figure, every = panels(len(responses), height=1.0 + 0.26 * len(inputs))
    for axes, name in zip(every, responses, strict=True):
        bars = axes.barh(inputs, [100 * survey.shares[name][key] for key in inputs], 0.65)
        axes.bar_label(bars, fmt="%.0f", padding=3)
        of = f"log(1 + {name})" if is_margin(name) else f"log({name})"
        axes.set(xlim=(0, 108), xlabel=f"variance of {of if survey.is_log(name) else name} [%]")
        axes.invert_yaxis()
        axes.tick_params(labelleft=axes is every[0])
    caption = (
        "The share of the variance that each input explains alone, over the ok rows and the swept "
        "ranges. The rest is interaction."
    )
    return Plot("importance", "Which inputs matter most", figure, caption)


def _trends(survey: Survey, responses: list[str]) -> Plot:
    view, inputs = survey.view, survey.axes[:3]
    figure, every = panels(len(inputs) * len(responses), len(inputs), 2.4)
    pairs = [(axis, name) for name in responses for axis in inputs]
    for axes, (axis, name) in zip(every, pairs, strict=True):
        trend = survey.trends[axis.name, name]
        _place(survey, axes, "x", axis)
        x = axis.centres if axis.words else view.shown(axis.name, axis.centres)
        mean = trend.total / np.maximum(trend.count, 1)
        low, mean, high = (
            view.shown(name, np.where(trend.count > 0, y, np.nan))
            for y in (trend.low, mean, trend.high)
        )
        if axis.words:
            axes.vlines(x, low, high, color=style.BLUE, alpha=0.25, linewidth=12)
            axes.set_xlim(axis.edges[0], axis.edges[-1])
        else:
            axes.fill_between(x, low, high, alpha=0.2, linewidth=0)
        axes.plot(x, mean, "o" if axis.words else "o-" if len(x) <= 30 else "-")
        if survey.is_log(name):
            least, most = view.shown(name, survey.spans[name])
            style.log_scale(axes, "y", least, most, is_margin(name))
        if is_margin(name):
            axes.axhline(0, color=style.RED, linewidth=0.8)
        axes.set_ylabel(view.heading(name) if axis is inputs[0] else "")
    caption = "The mean of the ok rows, within a band from their lowest to their highest."
    return Plot("trends", "Trends", figure, caption)
