"""Every config as users run it, against an evaluation that shares none of its compiler settings."""

from pathlib import Path

import jax
import numpy as np
import pytest
from scipy.optimize import minimize

import shellsweep
from shellsweep.sweeps.sizing.formulation import Formulation
from shellsweep.sweeps.study.study import load_study
from shellsweep.verify.compiled import VALUES, plainly_compiled, reference
from tests.test_examples import assert_sound

pytestmark = pytest.mark.slow

CONFIGS = sorted((Path(__file__).parents[2] / "configs").glob("*.toml"))
POUND = 0.45359237
#: CI runs every config but these,
SLOWEST = {"reliable_barrel"}
#: and works only these out a second way.
SOLVED_AGAIN = {"stiffened_cylinder", "wound_vessel"}


def configs(exhaustive):
    """Every config; those whose names pass the test are left to `make check-all`."""
    return [
        pytest.param(path, id=path.stem, marks=[pytest.mark.exhaustive] * exhaustive(path.stem))
        for path in CONFIGS
    ]


@pytest.mark.parametrize("config", configs(lambda name: name in SLOWEST))
def test_config(config, tmp_path, caplog):
    frame = shellsweep.run(config, tmp_path).to_pandas()
    assert "compiled wrongly" not in caplog.text
    assert_sound(frame)
    if config.stem == "reliable_barrel":
        assert frame.reliability_index.between(3.8, 3.802).all()
        np.testing.assert_allclose(frame.sampled_failure_probability, 7.2e-5, rtol=0.3)
    if config.stem == "simitses_ungbhakorn":
        # With hinged edges the published optimum is 725.8 lb, and PANDA's is 697.9 lb.
        assert 697.9 < frame.mass[0] / POUND < 725.8
    if config.stem == "stiffened_cylinder":
        assert frame.mass.is_monotonic_increasing
        # Release 0.1.0 allowed for no imperfection. That may cost 15 %.
        before = [255.26, 285.97, 326.93, 381.57, 456.59, 551.87, 708.53, 944.04]
        assert (frame.mass / before).between(1, 1.15).all()
        assert frame.margin.between(0, 1e-5).all()


@pytest.mark.parametrize("config", configs(lambda name: name not in SOLVED_AGAIN))
def test_config_against_a_plain_evaluation_and_scipy(config, tmp_path):
    frame, study = shellsweep.run(config, tmp_path).to_pandas(), load_study(config)
    (group,) = study.groups
    rows = frame.iloc[:: max(len(frame) // 13, 1)]
    inputs = {
        k: np.broadcast_to(rows.get(k, group.fixed.get(k)), len(rows)) for k in group.layout.specs
    }
    plain = reference(study.model, group.layout, study.outputs)(inputs)
    for name in study.outputs:
        output, margin = study.model.outputs[name], name.startswith("margin")
        if not (output.noisy or output.labels):
            np.testing.assert_allclose(
                rows[name] + margin, plain[name] + margin, VALUES, err_msg=name
            )
    if study.goal and not study.scatter:
        ends = sorted({0, len(frame) - 1})
        found = list(slsqp(study, frame, ends))
        np.testing.assert_allclose(frame[study.goal.objective][ends], found, rtol=1e-4)


def slsqp(study, frame, rows):
    """Yield the least objective that SciPy finds from near each row."""
    (group,) = study.groups
    form = Formulation.of(study.model, group.layout, tuple(study.sampler.numbers), study.goal)
    inputs = form.table(group.fixed | {k: frame[k].to_numpy() for k in form.task.varied}, rows)
    starts = form.located(frame.loc[rows, study.variables].to_numpy(float))

    def problem(x, given, memory):
        sizes = form.coordinates.physical(x, form.units)
        return form.problem(form.rules(form.reader.legend), sizes, given, memory)

    with jax.enable_x64():
        shapes = jax.eval_shape(problem, starts[0], inputs[0], None)[2]
    blank = jax.tree.map(lambda like: np.zeros(like.shape), shapes)
    plain = plainly_compiled(problem)
    for start, given in zip(starts, inputs, strict=True):
        yield descend(plain, np.clip(start + 0.01, *form.box), given, blank, form.box)


def descend(plain, start, given, memory, box):
    """The derivatives are differences."""

    def values(x):
        value, constraints, _ = plain(x, given, memory)
        return np.append(value, -constraints)

    def slopes(x):
        nonlocal memory
        memory = plain(x, given, memory)[2]
        steps = 1e-6 * np.eye(len(x))
        ends = np.clip([x + steps, x - steps], *box)
        return np.transpose(
            [(values(a) - values(b)) / np.sum(a - b) for a, b in zip(*ends, strict=True)]
        )

    memory = plain(start, given, memory)[2]
    limits = {"type": "ineq", "fun": lambda x: values(x)[1:], "jac": lambda x: slopes(x)[1:]}
    found = minimize(
        lambda x: values(x)[0],
        start,
        jac=lambda x: slopes(x)[0].copy(),
        bounds=box.T,
        constraints=limits,
        method="SLSQP",
        options={"ftol": 1e-9},
    )
    assert values(found.x)[1:].min() > -1e-5
    return plain(found.x, given, memory)[2].objective
