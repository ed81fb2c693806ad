"""Computes every published case and every model's example, and sets each against its reference."""

import tempfile
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

import shellsweep
from shellsweep.display import format_value, shown_unit
from shellsweep.kernels import Model
from shellsweep.kernels.contract.registry import all_models, get_model
from shellsweep.storage.results import TRUSTED
from shellsweep.sweeps.engine.single import evaluate_si
from shellsweep.units import factor
from shellsweep.verify.published import PROBLEMS, Case

_INTRODUCTION = """\
# Validation

`shellsweep validate --out docs/validation.md` writes this page, and exits with 1 if a value is \
outside its tolerance. `shellsweep validate MODEL` checks one model.

The difference is ours over the reference, less one. A row with no tolerance is there for \
comparison only. A status other than `ok` or `optimal` is given beside the case. Agreement with a \
reference shows that the theory is solved correctly, not that a real shell carries that load.
"""


class Line(NamedTuple):
    """One comparison, in `unit`."""

    case: str
    quantity: str
    unit: str
    ours: Any
    reference: Any
    tolerance: float | None
    doubt: str
    basis: str = ""

    @property
    def difference(self) -> float | None:
        """Relative, or absolute if the reference is zero; None if either is not a number."""
        if self.ours is None or isinstance(self.reference, str):
            return None
        return float((self.ours - self.reference) / (self.reference or 1))

    @property
    def passes(self) -> bool:
        if self.difference is None:
            return bool(self.ours == self.reference)
        return self.tolerance is None or abs(self.difference) <= self.tolerance


def validate(names: Collection[str] = ()) -> tuple[str, list[Line]]:
    """Return the page in Markdown and its comparisons, for some models or by default for all."""
    models = [get_model(name) for name in names] or list(all_models().values())
    chosen = {model.name for model in models if model.built_in}
    every: list[Line] = []
    parts: list[str] = []
    for problem in PROBLEMS:
        if lines := [x for case in problem.cases if case.model in chosen for x in _published(case)]:
            parts += [] if parts else ["## Published cases\n"]
            title = f"### {problem.title}: `{problem.cases[0].model}`\n"
            parts += [title, problem.source + "\n", _table("Case", lines)]
            every += lines
    parts.append("## The example of each model\n")
    for family in dict.fromkeys(model.family for model in models):
        lines = [line for model in models if model.family == family for line in _example(model)]
        parts += [f"### {family.capitalize()}\n", _table("Model", lines)]
        every += lines
    judged = [line for line in every if line.tolerance is not None]
    summary = (
        f"{sum(line.passes for line in judged)} of {len(judged)} values are within tolerance.\n"
    )
    return "\n".join([_INTRODUCTION, summary, *parts]), every


def _published(case: Case) -> Iterator[Line]:
    model, outputs = get_model(case.model), sorted({r.output for r in case.references})
    if case.optimize is None:
        row = evaluate_si(model, case.inputs, outputs)
    else:
        study = {"model": case.model, "outputs": outputs, "inputs": case.inputs}
        with tempfile.TemporaryDirectory() as folder:
            results = shellsweep.run(study | {"optimize": case.optimize}, folder)
            (row,) = results.to_arrow().to_pylist()
    for r in case.references:
        ours, (size, per) = row[r.output], r.per
        si = model.outputs[r.output].unit + (f"/{per}" if per else "")
        if ours is not None and si:
            ours /= size * factor(r.unit or si, si, r.output)
        name = r.label or f"`{r.output}`"
        value = next(_published(r.value)).ours if isinstance(r.value, Case) else r.value
        yield Line(case.name, name, r.unit, ours, value, r.tolerance, _doubt(row))


def _example(model: Model) -> Iterator[Line]:
    example = model.example
    row, basis = evaluate_si(model, example.inputs, example.expected), example.basis
    for name, expected in example.expected.items():
        unit, size = shown_unit(model.outputs[name].unit, "mm")
        pair = [v if v is None or isinstance(v, str) else v / size for v in (row[name], expected)]
        yield Line(
            f"`{model.name}`",
            f"`{name}`",
            unit,
            pair[0],
            pair[1],
            example.rtol,
            _doubt(row),
            basis,
        )
        basis = ""


def _doubt(row: dict[str, Any]) -> str:
    return "" if row["status"] in TRUSTED else f"{row['status']}: {row['status_reason']}"


def _table(first: str, lines: Iterable[Line]) -> str:
    rows, previous = [], None
    for line in lines:
        flag = f" ({line.doubt})" if line.doubt else ""
        change = line.difference
        difference = "same" if line.ours == line.reference else "differs"
        if change is not None and not isinstance(line.ours, int):
            # Below this, the digits are round-off and would change with the machine.
            difference = "< 0.001 %" if abs(change) < 1e-5 else f"{100 * change:+.3f} %"
        tolerance = {None: "-", 0.0: "exact"}.get(line.tolerance)
        cells = [
            "" if line.case == previous else line.case + flag,
            line.quantity + (f", {line.unit}" if line.unit else ""),
            *(format_value("", value) for value in (line.ours, line.reference)),
            difference if line.passes else f"**{difference}: fails**",
            tolerance or f"{100 * (line.tolerance or 0):.3g} %",
            line.basis,
        ]
        rows.append([cell.replace("|", "\\|").replace("*m", "·m") for cell in cells])
        previous = line.case
    headings = [first, "Quantity", "Ours", "Reference", "Difference", "Tolerance", "Basis"]
    width = 7 if any(row[-1] for row in rows) else 6
    rule = ["---", "---", "---:", "---:", "---:", "---:", "---"]
    return "".join(f"| {' | '.join(row[:width])} |\n" for row in [headings, rule, *rows])
