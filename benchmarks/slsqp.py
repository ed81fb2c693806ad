"""Times a sizing study against SciPy's SLSQP.

SLSQP gets every advantage that our optimiser has: the same logarithmic variables and constraints,
the competing modes as separate constraints, the same starts, and one call for values and exact
derivatives, compiled with our settings. It solves one problem at a time on one core, as it is
normally used. Our time is a whole `shellsweep.run` on all cores, to Parquet, with compiled code
already loaded.
"""

import tempfile
import time

import jax
import jax.flatten_util
import jax.numpy as jnp
import numpy as np
from scipy.optimize import minimize

import shellsweep
from benchmarks.timing import Figure, best, once
from shellsweep.sweeps.engine.compiler import compile_lowered, tuning
from shellsweep.sweeps.sizing.formulation import Formulation
from shellsweep.sweeps.sizing.sizer import first_shares
from shellsweep.sweeps.study.study import load_study


def compare(label, study, sample=250, target=30):
    """Return the figures for speed and for quality. SLSQP solves `sample` of the rows."""
    resolved = load_study(study)

    def ours():
        with tempfile.TemporaryDirectory() as folder:
            return shellsweep.run(resolved, folder).to_pandas()

    first, frame = once(ours)
    seconds = best(ours, 3)
    rows = np.unique(np.linspace(0, len(frame) - 1, sample).astype(int))
    with jax.enable_x64():
        their_seconds, their_best, calls = slsqp(resolved, rows)

    goal = resolved.goal
    found = frame[goal.objective].to_numpy()[rows] * (-1 if goal.maximize else 1)
    excess = np.where(frame.status[rows] == "optimal", (found - their_best) / abs(found), np.inf)
    solved = np.isfinite(their_best)
    close = np.mean(excess[solved] <= 1e-4)
    ratio = their_seconds / (seconds / len(frame))
    speed = (
        f"{ratio:.0f} times SLSQP: {1e3 * seconds / len(frame):.2f} ms a problem against "
        f"{1e3 * their_seconds:.1f} ms ({calls:.0f} calls), {goal.starts} starts each; "
        f"first run {first - seconds:.0f} s longer"
    )
    quality = (
        f"{100 * close:.1f} % of {solved.sum()} within 0.01 % of SLSQP's best or better; "
        f"{100 * np.mean(excess[solved] < -1e-4):.1f} % better; "
        f"worst {100 * excess[solved].max():+.3f} %; "
        f"{100 * np.mean(frame.status == 'optimal'):.1f} % optimal"
    )
    return [
        Figure(f"{label}: speed", speed, f"{target} times", bool(ratio >= target)),
        Figure(f"{label}: result", quality, "99 %", bool(close >= 0.99)),
    ]


def slsqp(study, rows):
    """Return the seconds a problem, each one's best feasible objective, and the calls a problem."""
    (group,), goal = study.groups, study.goal
    form = Formulation.of(study.model, group.layout, tuple(study.sampler.numbers), goal)
    numbers = group.fixed | study.sampler.sample(0, study.sampler.rows)
    points, rules = form.table(numbers, rows), form.rules(form.reader.legend)
    starts, bounds = form.scaled(first_shares(goal)), form.box.T
    count = starts.shape[1]

    def evaluate(x, point, memory):
        sizes = form.coordinates.physical(x, form.units)
        value, excess, kept = form.problem(rules, sizes, point, memory)
        both = jnp.concatenate([value[None], -excess])
        return both, (both, kept)

    shapes = jax.eval_shape(lambda x, p: evaluate(x, p, None)[1][1], starts[0], points[0])
    blank, unpack = jax.flatten_util.ravel_pytree(jax.tree.map(jnp.zeros_like, shapes))

    def one_call(given):
        """One array in and one out, which keeps the cost of a call lowest."""
        x, point, memory = jnp.split(given, [count, count + points.shape[1]])
        slopes, (both, kept) = jax.jacfwd(evaluate, has_aux=True)(x, point, unpack(memory))
        table = jnp.column_stack([both, slopes]).ravel()
        return jnp.concatenate(
            [kept.objective[None], jax.flatten_util.ravel_pytree(kept)[0], table]
        )

    lowered = jax.jit(one_call).lower(np.zeros(count + points.shape[1] + len(blank)))
    packed = compile_lowered(lowered, tuning("cpu"))
    blank, calls = np.asarray(blank), 0

    def solve(start, point):
        last = {"x": None, "memory": blank}

        def at(x):
            nonlocal calls
            if last["x"] != x.tobytes():
                out = np.asarray(packed(np.concatenate([x, point, last["memory"]])))
                table = out[1 + len(blank) :].reshape(-1, count + 1)
                last.update(
                    x=x.tobytes(), objective=out[0], memory=out[1 : 1 + len(blank)], table=table
                )
                calls += 1
            return last["table"]

        end = minimize(
            lambda x: at(x)[0, 0],
            start,
            jac=lambda x: at(x)[0, 1:].copy(),
            bounds=bounds,
            constraints={
                "type": "ineq",
                "fun": lambda x: at(x)[1:, 0],
                "jac": lambda x: at(x)[1:, 1:],
            },
            method="SLSQP",
            options={"ftol": 1e-8, "maxiter": goal.max_iterations},
        )
        return last["objective"] if at(end.x)[1:, 0].min() >= -1e-6 else np.inf

    solve(starts[0], points[0])
    calls, started = 0, time.perf_counter()
    found = np.array([min(solve(start, point) for start in starts) for point in points])
    return (time.perf_counter() - started) / len(rows), found, calls / len(rows)
