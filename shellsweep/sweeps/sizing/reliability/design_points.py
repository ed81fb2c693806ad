"""Finds every design point that matters, for a batch of designs.

The usages are first made linear at the origin, and at a probe on each side along every axis. The
probes show a mode that the median loads leave idle, and one that a load of either sign brings on.
The likeliest planes then get searches of their own. Many others lie close beside or behind those,
and are made linear again at the design points; any that then adds enough is searched in its turn.
"""

import numpy as np

from shellsweep import optim
from shellsweep.sweeps.sizing.reliability.limit_states import (
    FARTHEST,
    GIVEN_UP,
    MAX_ITERATIONS,
    Designs,
    LimitStates,
    State,
)
from shellsweep.sweeps.sizing.reliability.planes import Planes, log_added, log_probability

#: Far from any design point, a plane's index may be this many times too high.
_CURVED = 1.25
#: A plane gets no search if it adds less than this to the probability of the likeliest.
_SLIGHT = 1e-3
#: Cosines: of different ways to fail; of a design point that shows a plane well; of its twin.
_APART, _NEAR, _TWIN = 0.5, 0.9, 0.998
#: A twin may lie this far in front of the design point.
_IN_FRONT = 0.02
#: A search may start this many times.
_TRIES = 3


class DesignPoints:
    """The limit states of some designs. The arrays are (designs, planes).

    Attributes:
        planes: For each usage its likeliest way to fail; and after all those, for each any other.
        near: The plane was taken at a design point, its own or one beside it.
        lost: Its search failed, and it matters.
        at_origin: The model's status and its reason there, for each design.
    """

    def __init__(self, states: LimitStates, designs: Designs) -> None:
        self._states, self._designs = states, designs
        self._estimate()
        shape = self.planes.beta.shape
        self.near, self._tried, self._found = (np.zeros(shape, bool) for _ in range(3))
        self._in_line = np.full(shape, _NEAR)
        chosen = self._leaders()
        while chosen.any():
            self._tried |= chosen
            self._search(*np.nonzero(chosen), tries=_TRIES)
            self._refine(*np.nonzero(chosen & self._found))
            chosen = self._matters() & ~self._tried
        self.lost = self._tried & ~self._found & self._matters()

    def _estimate(self) -> None:
        states, designs = self._states, self._designs
        count, size = designs.given.shape[1], len(states.root)
        origin = states.at(designs, np.zeros((count, size)))
        first = Planes.through(np.zeros(size), origin)
        axes = np.concatenate([np.eye(size), -np.eye(size)])
        probes = axes[:, None] * np.clip(first.beta.min(axis=1), 3.0, 8.0)[:, None]
        every = designs.take(np.tile(np.arange(count), len(axes)))
        state = states.at(every, probes.reshape(-1, size))
        state = State(*(part.reshape(len(axes), count, *part.shape[1:]) for part in state))
        probed = Planes.through(probes[:, :, None], state)
        # Where the origin fails already, or a probe is the safer, the probe shows nothing.
        useful = (first.beta > 0) & np.isfinite(probed.beta) & (state.level > origin.level)
        hints = np.where(useful, np.maximum(probed.beta, 0.1), np.inf)
        rows, usages = np.indices(first.beta.shape)

        def best(among: np.ndarray) -> tuple[Planes, np.ndarray]:
            betas = np.where(among, hints, np.inf)
            choice = betas.argmin(axis=0)
            nearest = probed.take(choice, rows, usages)._replace(beta=betas.min(axis=0))
            return nearest, probes[choice, rows]

        idle = first.beta == np.inf
        main, start = best(idle)
        main.put((~idle,), first.take(~idle))
        along = (probed.normal * main.normal).sum(axis=-1) > _APART
        np.minimum(main.beta, best(along)[0].beta, out=main.beta)
        start[~idle] = _foot(main)[~idle]
        other, other_start = best(~along)
        self.planes = Planes(*(np.hstack(pair) for pair in zip(main, other, strict=True)))
        self._starts, self.at_origin = np.hstack([start, other_start]), origin.flags[:, 0]
        self._sides = np.where(self.planes.beta < 0, -1.0, 1.0)

    def _hidden(self, rows: np.ndarray, places: np.ndarray) -> np.ndarray:
        """Which planes of these rows need no search beside the one at each place."""
        planes, leader = self.planes, self.planes.take(rows, places)
        beta, ahead = planes.beta[rows], leader.beta[:, None]
        cosine = np.einsum("dki,di->dk", planes.normal[rows], leader.normal)
        twin = (cosine > _TWIN) & (beta > ahead - _IN_FRONT)
        return twin | (log_added(self._at_worst()[rows], ahead, cosine) < self._least()[rows])

    def _at_worst(self) -> np.ndarray:
        beta = self.planes.beta
        return np.where(self.near | (beta < 0), beta, beta / _CURVED)

    def _least(self) -> np.ndarray:
        return log_probability(self.planes.beta.min(axis=1, keepdims=True)) + np.log(_SLIGHT)

    def _matters(self) -> np.ndarray:
        beta = self._at_worst()
        matters = (np.abs(beta) < FARTHEST) & (log_probability(beta) > self._least())
        rows, places = np.nonzero(self._found & (np.abs(self.planes.beta) < FARTHEST))
        np.logical_and.at(matters, rows, ~self._hidden(rows, places))
        return np.asarray(matters)

    def _leaders(self) -> np.ndarray:
        """The nearest plane that matters, then the nearest that this does not hide, and so on."""
        waiting, chosen = self._matters(), np.zeros_like(self._tried)
        while len(rows := np.flatnonzero(waiting.any(axis=1))):
            places = np.where(waiting[rows], self.planes.beta[rows], np.inf).argmin(axis=1)
            chosen[rows, places] = True
            waiting[rows] &= ~self._hidden(rows, places) & ~chosen[rows]
        return chosen

    def _search(self, rows: np.ndarray, places: np.ndarray, *, tries: int) -> None:
        guess, side = self.planes.take(rows, places), self._sides[rows, places]
        starts, usages = self._starts[rows, places], places % len(self._states.usages)
        scales = np.column_stack([np.maximum(abs(guess.beta), 1.0), side * guess.steepness])
        end, state = self._states.search(self._designs.take(rows), usages, starts, scales)
        touching, reached = Planes.through(end.x, state), side * np.sqrt((end.x**2).sum(axis=1))

        # A search stalls in a corner of the failure region. The plane square to it is safe.
        corner = (end.status == optim.UNCONVERGED) & _has_stalled(end) & (reached != 0)
        touching.beta[corner] = reached[corner]
        touching.normal[corner] = end.x[corner] / reached[corner, None]
        # Bounded inputs may never fail, and a usage may fail only where others have already.
        never = (end.status == optim.INFEASIBLE) | (end.value == GIVEN_UP)
        touching.beta[never] = side[never] * FARTHEST
        found = (end.status == optim.OPTIMAL) | corner | never
        at = rows[found], places[found]
        self.planes.put(at, touching.take(found))
        self._found[at] = self.near[at] = True

        # A start may be past what the inputs can be, and a step in a usage may hold a search back.
        undefined = ~np.isfinite(end.violation)
        again = np.where(undefined, starts.any(axis=1), ~found & (side > 0))
        if tries > 1 and again.any():
            further = np.where(undefined[:, None], 0.0, _CURVED * end.x)
            self._starts[rows[again], places[again]] = further[again]
            self._search(rows[again], places[again], tries=tries - 1)

    def _refine(self, rows: np.ndarray, places: np.ndarray) -> None:
        """Make each plane that is left linear again, at the new design point most in line."""
        leaders = self.planes.take(rows, places)
        rows, leaders = rows[real := np.abs(leaders.beta) < FARTHEST], leaders.take(real)
        if not len(rows):
            return
        points = leaders.beta[:, None] * leaders.normal
        there = Planes.through(points[:, None], self._states.at(self._designs.take(rows), points))
        there = Planes(*(np.hstack([part, part]) for part in there))
        normals = self.planes.normal[rows]
        in_line = np.einsum("dki,di->dk", normals, leaders.normal)
        usable = np.isfinite(there.beta) & ((there.normal * normals).sum(axis=-1) > _APART)
        usable &= ~self._tried[rows] & np.isfinite(self.planes.beta[rows])
        in_line = np.where(usable, in_line, -1.0)
        np.maximum.at(self._in_line, rows, in_line)
        point, place = np.nonzero(in_line == self._in_line[rows])
        at = rows[point], place
        self.planes.put(at, there.take(point, place))
        self.near[at] = True
        on_its_side = self._sides[at] * self.planes.beta[at] > 0
        self._starts[at] = np.where(
            on_its_side[:, None], _foot(self.planes.take(*at)), points[point]
        )


def _foot(planes: Planes) -> np.ndarray:
    """The point of each plane that is nearest to the origin, within reach."""
    return np.asarray(planes.normal * np.clip(planes.beta, -8.0, FARTHEST)[..., None])


def _has_stalled(end: optim.Solution) -> np.ndarray:
    """Whether a search has found failure, and its last steps have stayed at that distance."""
    last = np.asarray(end.history[:, 0, MAX_ITERATIONS - 5 : MAX_ITERATIONS])
    stays = np.abs(last / np.maximum(end.value[:, None], 1e-12) - 1).max(axis=1) < 0.004
    ended = stays | (end.iterations < MAX_ITERATIONS)
    return np.asarray(ended & (end.violation <= 1e-4))
