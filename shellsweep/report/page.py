"""The report as one HTML file, with no script and nothing to fetch."""

import io
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import jinja2
import pyarrow as pa
from markupsafe import Markup
from matplotlib.figure import Figure

from shellsweep.display import is_margin
from shellsweep.errors import InputError
from shellsweep.kernels.contract.binding import find_input
from shellsweep.kernels.contract.material_inputs import sources
from shellsweep.report.design import Design
from shellsweep.report.design_plots import CRITICAL, lowest_margins
from shellsweep.report.gallery import Gallery, Source
from shellsweep.report.hand_checks import hand_checks
from shellsweep.report.output import replacing
from shellsweep.report.style import styled
from shellsweep.report.view import View
from shellsweep.storage.cautions import about_rows, faulty_release
from shellsweep.storage.feasibility import BELOW_ZERO, TRUSTED
from shellsweep.sweeps.study.scatter import INDEX, PROBABILITY, SAMPLED

_STATUSES = {
    "ok": "computed within the range of the theory",
    "optimal": "sized, with every constraint met",
    "out_of_range": "computed, but outside the range of the theory",
    "unconverged": "a series, a mode search or the optimiser reached its limit",
    "infeasible": "no design was found that meets the constraints",
    "invalid": "impossible inputs; there are no outputs",
}
_MAX_COLUMNS = 14


class Cell(NamedTuple):
    """The text of a cell, and its style: number, bad or critical."""

    text: str
    kind: str = ""


Rows: TypeAlias = list[list[Cell | str]]


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]


def write_report(
    results: Source, file: str | os.PathLike[str], units: str = "mm", **options: Any
) -> Path:
    """Write the report of some results, finished or not, and return its path.

    The options are those of `Gallery`: ``row``, ``best``, ``front`` and ``model``.
    """
    gallery = Gallery(results, units, **options)
    view, design = gallery.view, gallery.design
    facts = {
        "gallery": gallery,
        "view": view,
        "manifest": view.results.manifest,
        "cautions": _cautions(view),
        "statuses": _statuses(view),
        "sweep": _sweep(view),
        "study_plots": gallery.study_plots(),
        "leaders": _rows(gallery),
        "design": design,
    }
    if design is not None:
        facts |= _design_facts(view, design)
        facts["plots"] = {plot.name: plot for plot in gallery.design_plots()}
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("shellsweep.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"svg": _inline_svg, "count": "{:,}".format}
    with replacing(file) as path:
        path.write_text(pages.get_template("page.html").render(facts), "utf-8", "replace")
    return Path(file)


def _inline_svg(figure: Figure) -> Markup:
    """Matplotlib escapes the text within a figure."""
    text = io.StringIO()
    with styled():
        blank = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(text, format="svg", dpi=130, metadata=blank)
    svg = text.getvalue()
    size = re.search(r'viewBox="[^"]*"', svg)
    assert size is not None
    body = re.sub(r'<g id="\w+"', "<g", svg[svg.index(">", size.end()) :])
    return Markup(f'<svg role="img" {size[0]}{body}')


def _cell(view: View, name: str, value: Any) -> Cell:
    text = view.text(name, value)[:300]
    if name == "status":
        return Cell(text, "" if value in TRUSTED else "bad")
    if isinstance(value, str | bool):
        return Cell(text)
    return Cell(text, "number bad" if is_margin(name) and value and value < 0 else "number")


def _cautions(view: View) -> list[str]:
    texts = [faulty_release(view.results.manifest), *about_rows(view.results)]
    return [f"{text[0].upper()}{text[1:]}." for text in texts if text]


def _statuses(view: View) -> Table:
    counts = view.results.status_counts()
    rows: Rows = [
        [_cell(view, "status", s), Cell(f"{n:,}", "number"), _STATUSES.get(s, "")]
        for s, n in counts.most_common()
    ]
    return Table(["Status", "Rows", "Meaning"], rows)


def _sweep(view: View) -> Table:
    rows: Rows = []
    for name in view.swept:
        axis = view.study["sweep"].get("vary", {}).get(name)
        if isinstance(axis, dict):
            values = " to ".join(view.text(name, float(axis[end])) for end in ("min", "max"))
            values += f", {axis['scale']}"
            if "distribution" in axis:
                moments = (f"{key} {view.text(name, axis[key])}" for key in ("mean", "sd"))
                values = ", ".join([axis["distribution"], *moments])
            values += f", {axis['count']:,} points" if axis["count"] else ""
        else:
            values = ", ".join(view.text(name, value) for value in (axis or [])[:20])
            values += f", and {len(axis) - 20:,} more" if axis and len(axis) > 20 else ""
        rows.append([view.heading(name), values or "from the table"])
    return Table(["Swept input", "Values"], rows)


def _rows(gallery: Gallery) -> list[Table]:
    """The leading rows, continued in further tables so that each fits the width of a page."""
    view = gallery.view
    first = [view.goal["objective"]] if view.goal else gallery.responses
    wanted = [*view.labels[:3], *view.swept, *first, *view.sized]
    wanted += [INDEX, "margin", "governing_mode", "governing_case"]
    names = [name for name in dict.fromkeys(wanted) if name in view.scalars]
    each = -(-len(names) // -(-len(names) // (_MAX_COLUMNS - 2))) if names else 1
    tables = []
    for start in range(0, max(len(names), 1), each) if gallery.leaders else ():
        own = ["row", *names[start : start + each], "status"]
        rows = [[_listed_cell(view, name, row) for name in own] for row in gallery.leaders]
        tables.append(Table([view.heading(name).replace("_", " ") for name in own], rows))
    return tables


def _listed_cell(view: View, name: str, row: dict[str, Any]) -> Cell:
    """A sized row that fails says so beside its status, as its margins may not be listed."""
    if name == "status" and row["status"] == "optimal":
        alone = pa.Table.from_pylist([row], view.results.schema)
        if not view.results.feasibility.feasible(alone)[0].as_py():
            return Cell(f"optimal, but {BELOW_ZERO}", "bad")
    return _cell(view, name, row[name])


def _design_facts(view: View, design: Design) -> dict[str, Any]:
    lowest = lowest_margins(design)
    critical = [mode for mode, m in lowest.items() if m <= min(lowest.values()) + CRITICAL]
    margin = design.outputs.get("margin", min(lowest.values(), default=None))
    objective = [view.goal["objective"]] if view.goal else []
    usual = [*objective, "mass", "margin", "governing_mode"]
    if not any(map(design.has, usual)):
        usual = sorted(view.study["outputs"], key=lambda name: not name.startswith("max_"))
    headline = list(dict.fromkeys(n for n in usual if not isinstance(design.outputs.get(n), list)))[
        :4
    ]
    steps = hand_checks(view, design)
    return {
        "status": _STATUSES.get(design.row["status"], ""),
        "trusted": design.row["status"] in TRUSTED,
        "fails": (margin is not None and margin < 0) or _said_to_fail(design.row),
        "headline": [
            (n, _cell(view, n, design[n]), view.unit(n)) for n in headline if design.has(n)
        ],
        "critical": [(mode, _meaning(design, f"margin_{mode}")) for mode in critical],
        "margins": _margins(view, design, critical),
        "variables": _variables(view, design),
        "cases": _cases(view, design),
        "further": _further(view, design),
        "formulas": _formulas(view, design),
        "scatter": _scatter(view, design),
        "steps": Table(["Step", "Formula", "With", "By hand", "The model"], steps),
        "inputs": _listing(view, design, design.inputs),
        "outputs": _listing(view, design, (n for n in design.outputs if not is_margin(n))),
        "materials": sources(design.inputs),
    }


def _said_to_fail(row: dict[str, Any]) -> bool:
    return BELOW_ZERO in (row.get("status_reason") or "")


def _meaning(design: Design, name: str) -> str:
    if design.model is None:
        return ""
    if name in design.model.outputs:
        return design.model.outputs[name].doc.removeprefix("Margin: ")
    try:
        return find_input(design.model, design.nested, name).doc
    except InputError:  # the name of an item in a list
        return ""


def _margins(view: View, design: Design, critical: list[str]) -> Table:
    rows: Rows = []
    for mode, cases in design.margins().items():
        cells = [_cell(view, "margin", margin) for margin in cases.values()]
        name = Cell(mode, "critical" if mode in critical else "")
        rows.append([name, *cells, _meaning(design, f"margin_{mode}")])
    return Table(["Mode", *design.cases, "Meaning" if design.model else ""], rows)


def _variables(view: View, design: Design) -> Table:
    rows: Rows = []
    for variable in view.goal["variables"] if view.goal else ():
        name = variable["name"]
        values = design.row[name], variable["min"], variable["max"]
        active = [f"at {end}" for end in ("min", "max") if values[0] == variable[end]]
        cells = [_cell(view, name, value) for value in values]
        rows.append([view.heading(name), *cells, Cell(", ".join(active), "critical")])
    return Table(["Variable", "Value", "Min", "Max", "Active bound"], rows)


def _cases(view: View, design: Design) -> Table:
    rows: Rows = []
    for case, own in design.overrides.items() if "cases" in view.study else ():
        given = (f"{k} = {view.text(k, v)} {_unit(view, k, v)}".strip() for k, v in own.items())
        margin = _cell(view, "margin", design.row[f"case_margin_{case}"])
        rows.append(
            [Cell(case, "critical" if case == design.case else ""), margin, ", ".join(given)]
        )
    return Table(["Load case", "Margin", "Inputs"], rows)


def _formulas(view: View, design: Design) -> Table:
    rows: Rows = [
        [name, text, _cell(view, name, design.row.get(name)), view.unit(name)]
        for name, text in view.formulas.items()
    ]
    return Table(["Name", "Formula", "Value", "Unit"], rows)


def _scatter(view: View, design: Design) -> dict[str, Table]:
    """The scattered inputs with their shares, and the reliability that follows."""
    scatter, row = view.study.get("scatter"), design.row
    if not scatter:
        return {}
    inputs: Rows = []
    for name, own in scatter["inputs"].items():
        spread = f"cov {own['cov']:g}" if "cov" in own else ""
        spread = spread or f"sd {view.text(name, own['sd'])} {view.unit(name)}"
        share = row[f"importance_{name}"]
        percent = Cell("-" if share is None else f"{100 * share:.1f}", "number")
        inputs.append([name, own["distribution"], spread, percent])
    inputs += [
        [f"{a} with {b}", "correlation", f"{r:g}", ""] for a, b, r in scatter["correlations"]
    ]
    found: Rows = [[n, _cell(view, n, row[n])] for n in (INDEX, PROBABILITY, *SAMPLED) if n in row]
    return {
        "inputs": Table(["Scattered input", "Distribution", "Spread", "Share [%]"], inputs),
        "results": Table(["Name", "Value"], found),
    }


def _further(view: View, design: Design) -> Table:
    """Stored derivatives, prices of limits, and the cost of stock sizes."""
    kinds = ("d_", "price_", "continuous_optimum", "rounding_cost")
    names = [n for n in view.numbers if n.startswith(kinds) and n not in view.swept]
    rows: Rows = [[n, _cell(view, n, design.row[n]), view.unit(n)] for n in names if design.row[n]]
    return Table(["Name", "Value", "Unit"], rows)


def _unit(view: View, name: str, value: Any) -> str:
    """A manifest holds the units of its columns only."""
    return view.unit(name) if name in view.si else "SI" if isinstance(value, float) else ""


def _listing(view: View, design: Design, names: Iterable[str]) -> Table:
    rows: Rows = []
    for name in names:
        value = design[name]
        if isinstance(value, list) or name.startswith("status") or name.endswith(".name"):
            continue
        unit = _unit(view, name, value)
        rows.append([name, Cell(view.text(name, value), "number"), unit, _meaning(design, name)])
    return Table(["Name", "Value", "Unit", "Meaning" if design.model else ""], rows)
