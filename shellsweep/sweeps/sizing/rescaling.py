"""Judges every answer at its own scale, whatever the bounds and the start made that seem to be.

A search measures linear variables in units that it is given, and the objective and constraints
against their sizes at its start. If the answer lies at quite another scale, its tolerances meant
nothing there. So it goes on from that point with the point's own scales, until the two agree.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from shellsweep import optim
from shellsweep.sweeps.sizing.formulation import LINEAR_SPAN, Formulation
from shellsweep.sweeps.sizing.ranking import pick, put
from shellsweep.sweeps.study.variables import FAR

_MOST_ROUNDS = 12
#: A unit may be this many times too large or small, and a quantity shrink to this share.
_UNIT_SLACK, _SIZE_SLACK = 10, 100
#: A variable is faint if a unit step in it changes nothing by this share.
FAINT = 1e-3
#: An objective is better if it falls by this share of its size.
_GAIN = 1e-6

#: Takes the numbers of some jobs, their boxes and their units, and returns their solutions.
Solve = Callable[[np.ndarray, np.ndarray, np.ndarray], optim.Solution]


def at_own_scale(solve: Solve, boxes: np.ndarray, form: Formulation) -> optim.Solution:
    """Solve jobs whose `boxes`, like the x that is returned, are in the formulation's units."""
    jobs, stretch = np.arange(len(boxes)), np.ones_like(boxes[:, 0])
    found = solve(jobs, boxes, stretch * form.units)
    for _ in range(_MOST_ROUNDS):
        old = pick(found, jobs)
        own = _own_stretch(old, stretch[jobs], boxes[jobs], form)
        doubtful = _is_out_of_scale(old, own / stretch[jobs])
        jobs, old, own = jobs[doubtful], pick(old, doubtful), own[doubtful]
        if not len(jobs):
            return found

        stretch[jobs] = own
        restarts = np.concatenate([old.x[:, None], boxes[jobs, 1:]], axis=1) / own[:, None]
        new = solve(jobs, restarts, own * form.units)
        confirmed = _confirms(old, new)
        new = continued(old, new._replace(x=new.x * own), form)
        replaced = ~confirmed | (new.status == optim.OPTIMAL)
        put(found, jobs[replaced], pick(new, replaced))
        jobs = jobs[~confirmed]
    found.status[jobs] = optim.UNCONVERGED
    return found


def _own_stretch(s: Any, stretch: np.ndarray, boxes: np.ndarray, form: Formulation) -> np.ndarray:
    """The unit that suits each variable here, over the formulation's; 1 for a logarithm.

    It is the variable's size, or if that is less, the step that changes something by its own size.
    """
    influence = np.nan_to_num(s.memory.influence, nan=0.0, posinf=0.0)
    telling = (influence > 1) | ((influence > 0) & (influence < FAINT) & (s.bounds == 0))
    reach = stretch / np.where(telling, influence, 1.0)
    span = (boxes[:, 2] - boxes[:, 1]) / LINEAR_SPAN
    own = np.minimum(np.maximum(np.abs(s.x), reach), span)
    linear = ~form.coordinates.logarithmic & (np.arange(len(form.units)) < len(form.task.sized))
    return np.where(linear & (own * form.units > 1 / FAR), own, stretch)


def _is_out_of_scale(s: Any, change: np.ndarray) -> np.ndarray:
    wrong_unit = ((change > _UNIT_SLACK) | (change < 1 / _UNIT_SLACK)).any(axis=1)
    return np.isfinite(s.violation) & (wrong_unit | (s.memory.shrinkage > _SIZE_SLACK))


def _confirms(old: Any, new: Any) -> np.ndarray:
    """An optimum stands if at its own scale it is feasible, and no search improves on it."""
    gain = old.memory.objective - new.memory.objective
    improved = (new.violation <= optim.FEASIBILITY) & (gain > _GAIN * new.memory.scales[""])
    return (old.status == optim.OPTIMAL) & (new.history[:, 1, 0] <= optim.FEASIBILITY) & ~improved


def continued(old: Any, new: Any, form: Formulation) -> optim.Solution:
    """The new solution, with the old one's iterations and history before its own."""
    earlier, entries = old.history.copy(), np.arange(old.history.shape[-1])
    if len(form.units) == len(form.task.sized):  # else the value is a power, and has no scale
        ratio = old.memory.scales[""] / new.memory.scales[""]
        earlier[:, 0] = np.arcsinh(np.sinh(earlier[:, 0]) * ratio[:, None])
    stride = optim.history_stride(form.goal.max_iterations)
    used, more = (-(-s.iterations[:, None, None] // stride) for s in (old, new))
    later = np.where(entries == entries[-1], entries[-1], np.maximum(entries - used, 0))
    later = np.take_along_axis(new.history, np.minimum(later, more - 1), axis=-1)
    history = np.where((entries < used) & (entries < entries[-1]), earlier, later)
    return new._replace(iterations=old.iterations + new.iterations, history=history)
