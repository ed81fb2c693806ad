"""The reliability indices of 1,000 barrels with six scattered inputs, against OpenTURNS.

The barrels lie round an optimum, so several modes count in each. Ours is a whole `shellsweep.run`
on both cores. OpenTURNS runs on one, and calls the same model, compiled for one design, which gives
every margin with exact derivatives in one call. Its FORM, with the solver of Abdo and
Rackwitz, runs on each mode whose first linear estimate is within 2.5 of the lowest. Those planes
are joined by sampling, outside the timing: its SystemFORM had not ended one barrel in minutes.
Its FORM on the lowest margin alone, which misses the other modes, is timed too.

OpenTURNS takes the first 256 barrels, and its time is scaled to all. A barrel on which one of its
searches fails, slowly, is left out of both its time and the comparison.
"""

import tempfile
from contextlib import suppress
from functools import lru_cache, partial
from operator import itemgetter

import jax
import jax.numpy as jnp
import numpy as np
import openturns as ot
from scipy.stats import norm

import shellsweep
from benchmarks.timing import Figure, best, once
from shellsweep.kernels.contract.row import analyse
from shellsweep.sweeps.study.study import load_study

ROWS, COMPARED, WITHIN = 1000, 256, 2.5
SCATTER = {
    "axial_load": ("normal", 0.08),
    "bending_moment": ("gumbel", 0.15),
    "youngs_modulus": ("lognormal", 0.03),
    "yield_strength": ("lognormal", 0.05),
    "skin_thickness": ("normal", 0.02),
    "stringer_thickness": ("normal", 0.02),
}
MARGINALS = {
    "normal": ot.Normal,
    "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    "lognormal": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
}
INPUTS = ot.RandomVector(
    ot.JointDistribution([MARGINALS[kind](1.0, cov) for kind, cov in SCATTER.values()])
)
SIZES = {"skin_thickness": 1.48, "stringer_spacing": 44.7, "stringer_height": 24.0}
SIZES |= {
    "stringer_thickness": 2.09,
    "ring_spacing": 334,
    "ring_height": 56.5,
    "ring_thickness": 2.05,
}
STUDY = {
    "model": "stiffened_cylinder",
    "outputs": ["margin"],
    "inputs": {"material": "al-2219-t87", "radius": 2, "length": 4, "bending_moment": 1.5e6}
    | {"axial_load": 3.2e6},
    "sweep": {
        "method": "sobol",
        "samples": ROWS,
        "vary": {name: {"min": 0.95e-3 * mm, "max": 1.1e-3 * mm} for name, mm in SIZES.items()},
    },
    "scatter": {"inputs": {k: {"distribution": d, "cov": cov} for k, (d, cov) in SCATTER.items()}},
}


def ours():
    with tempfile.TemporaryDirectory() as folder:
        return shellsweep.run(STUDY, folder).to_pandas()


def compiled(study):
    """The logarithm of each mode's factor, and its slopes for shares of the scattered means."""
    (group,) = study.groups
    margins = [f"margin_{mode}" for mode in study.model.modes]

    def factors(shares, sizes):
        numbers = group.fixed | dict(zip(SIZES, sizes, strict=True))
        numbers |= {
            name: numbers[name] * share for name, share in zip(SCATTER, shares, strict=True)
        }
        values = analyse(study.model, group.layout, numbers, margins).values
        logs = jnp.log1p(jnp.array([values[name] for name in margins]))
        return logs, logs

    return jax.jit(
        lambda shares, sizes: jnp.column_stack(jax.jacfwd(factors, has_aux=True)(shares, sizes))
    )


def theirs(model, sizes, each_mode):
    """The index and normal of each of one barrel's planes, less any on which OpenTURNS gives up."""
    at = lru_cache(None)(lambda shares: np.asarray(model(np.array(shares), sizes)))
    means, pickers = (1.0,) * len(SCATTER), [lambda table: table[table[:, -1].argmin()]]
    if each_mode:
        first = at(means)
        spreads = np.linalg.norm(first[:, :-1] * [cov for _, cov in SCATTER.values()], axis=1)
        guesses = first[:, -1] / (spreads + 1e-30)
        pickers = [itemgetter(k) for k in np.flatnonzero(guesses < guesses.min() + WITHIN)]
    planes = []
    for pick in pickers:
        function = ot.PythonFunction(
            len(means),
            1,
            lambda x, pick=pick: pick(at(tuple(x)))[-1:],
            gradient=lambda x, pick=pick: pick(at(tuple(x)))[:-1, None],
        )
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(means)
        event = ot.ThresholdEvent(ot.CompositeRandomVector(function, INPUTS), ot.Less(), 0.0)
        with suppress(RuntimeError, TypeError):
            form = ot.FORM(solver, event)
            form.run()
            index = form.getResult().getGeneralisedReliabilityIndex()
            planes.append(
                [index, *np.array(form.getResult().getStandardSpaceDesignPoint()) / index]
            )
    return np.reshape(planes, (-1, 1 + len(means))), len(pickers) - len(planes)


def joined(planes, samples=20_000):
    """The system's index: each plane's far side is sampled, and a point past several is shared."""
    rng, (index, normals) = np.random.default_rng(0), (planes[:, 0], planes[:, 1:])
    chances, total = norm.sf(index), 0.0
    for chance, normal in zip(chances, normals, strict=True):
        u = rng.standard_normal((samples, len(normal)))
        u += np.outer(norm.isf(chance * (np.arange(samples) + 0.5) / samples) - u @ normal, normal)
        total += chance * np.mean(1 / (u @ normals.T > index).sum(axis=1))
    return norm.isf(total)


def compared(model, sizes, each_mode):
    """OpenTURNS' seconds for all rows, and its index of each barrel; NaN where it gave up."""
    runs = [once(partial(theirs, model, each, each_mode)) for each in sizes]
    seconds = ROWS * np.mean([taken for taken, (_, lost) in runs if not lost])
    return seconds, np.array([np.nan if lost else joined(planes) for _, (planes, lost) in runs])


def run():
    ot.Log.Show(ot.Log.NONE)
    first, rows = once(ours)
    seconds, sizes = best(ours, 3), rows[list(SIZES)].to_numpy()[:COMPARED]
    work, own = f"{ROWS:,} barrels' reliability", rows.reliability_index.to_numpy()[:COMPARED]
    with jax.enable_x64():
        model = compiled(load_study(STUDY))
        theirs(model, sizes[0], True)
        (slow, system), (plain, alone) = (compared(model, sizes, each) for each in (True, False))
    measured = f"{slow / seconds:.0f} times OpenTURNS: {seconds:.1f} s against {slow:.0f} s"
    yield Figure(
        f"{work}: speed", f"{measured}; first run {first:.0f} s", "20 times", slow > 20 * seconds
    )
    above = (own - system)[np.isfinite(system)]
    measured = f"{np.mean(abs(above) <= 0.01):.1%} of {len(above)} within 0.01; ours from "
    measured += f"{above.min():+.3f} to {above.max():+.3f}; {np.mean(rows.status == 'ok'):.1%} ok"
    yield Figure(f"{work}: indices", measured, "0.01", bool(abs(above).max() <= 0.01))
    high = np.nanmax(alone - own)
    measured = f"{plain / seconds:.1f} times ({plain:.0f} s); its index is up to {high:.2f} higher"
    yield Figure("  against FORM on the lowest margin alone", measured)
