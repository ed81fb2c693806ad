"""The tests that every model gets, built-in or not.

In a user's own test file::

    from shellsweep.testing import check_compiled, check_model

    def test_my_model():
        check_model("my_file.py:my_model")
        check_compiled("my_file.py:my_model")
"""

from collections.abc import Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import Choice, Model, Real
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.registry import get_model
from shellsweep.kernels.contract.result import STATUSES
from shellsweep.kernels.contract.row import analyse
from shellsweep.sweeps.engine.compiler import compile_lowered, tuning
from shellsweep.sweeps.engine.evaluate import evaluate
from shellsweep.units import registry
from shellsweep.verify.compiled import check_compiled as check_compiled
from shellsweep.verify.compiled import check_expected, round_off

_ROWS = 32
_STEP = 1e-6


def check_model(model: str | Model, every_option: bool = True) -> None:
    """Run every automatic test on a model; raise AssertionError at the first that fails.

    Without `every_option`, only the example's choices are compiled.
    """
    declared = get_model(model)
    check_example(declared)
    for changes in variants(declared) if every_option else [{}]:
        trial = Trial(declared, changes)
        trial.check_finite()
        trial.check_gradients()
        trial.check_rescaling()
        if not changes:
            trial.check_batched_equals_single()


def check_example(model: Model) -> None:
    """The worked example gives its expected values."""
    outputs = [*model.ordinary, *model.example.expected]
    check_expected(model, evaluate(model, outputs=outputs, **model.example.inputs))


def variants(model: Model) -> list[dict[str, Any]]:
    """List changes to the example that between them use every option of every choice."""
    found = [{}, *map(dict, model.variants)]
    unused = {}
    for name, spec in model.inputs.items():
        if isinstance(spec, Choice):
            used = {{**model.example.inputs, **v}.get(name, spec.default) for v in found}
            unused[name] = [option for option in spec.options if option not in used]
    for index in range(max(map(len, unused.values()), default=0)):
        found.append({name: left[index] for name, left in unused.items() if index < len(left)})
    return found


class Trial:
    """One variant of a model, compiled once with its gradient and run on seeded designs."""

    def __init__(self, model: Model, changes: Mapping[str, Any]) -> None:
        self.model = model
        self.given = {**model.example.inputs, **changes}
        chosen = self.given.pop("outputs", None)
        names = model.select(chosen or model.ordinary)
        # Inputs left at their defaults are tested too, unless the variant is a narrow one.
        defaults = {} if chosen else bind(model, self.given)[0].constants
        unset = {k: v for k, v in defaults.items() if isinstance(model.inputs.get(k), Real)}
        layout, numbers = bind(model, unset | self.given)
        self.specs = layout.specs
        self.base = {path: np.full(_ROWS, value, dtype=float) for path, value in numbers.items()}
        self.numeric = [k for k in names if not model.outputs[k].labels and k != "status_reason"]
        self.exact = [k for k in self.numeric if not model.outputs[k].noisy]
        self.smooth = [k for k in self.exact if not model.outputs[k].whole]

        def weighted(numbers: Any, weights: Any) -> tuple[jax.Array, dict[str, Any]]:
            analysis = analyse(model, layout, numbers, names)
            row, _ = analysis.row(names)
            finite = {k: jnp.isfinite(analysis.values[k]).all() for k in self.numeric}
            parts = [weights[k] * jnp.nansum(row[k]) for k in self.numeric]
            return jnp.sum(jnp.stack(parts)), {**row, "finite": finite}

        with jax.enable_x64():
            weights = dict.fromkeys(self.numeric, np.zeros(_ROWS))
            lowered = jax.jit(jax.vmap(jax.grad(weighted, has_aux=True))).lower(self.base, weights)
            self._compiled = compile_lowered(lowered, tuning(jax.default_backend()))

    def run(
        self, numbers: Mapping[str, Any], of: Mapping[str, Any] | None = None
    ) -> tuple[Any, Any]:
        """Return the rows, and the gradient of the outputs weighed by `of`, or of their sum."""
        with jax.enable_x64():
            weights = {
                k: np.zeros(_ROWS) + (1 if of is None else of.get(k, 0)) for k in self.numeric
            }
            gradient, rows = jax.device_get(self._compiled(dict(numbers), weights))
        return rows, gradient

    def nearby(self) -> dict[str, np.ndarray]:
        """Designs just below the example's values, so that none sits on a tie or a bound."""
        rng = np.random.default_rng(1)
        moved = {k: v * rng.uniform(0.97, 1.0, _ROWS) for k, v in self.base.items()}
        return {
            k: np.where(spec.admits(moved[k] * (1 - 1e-4)), moved[k], self.base[k])
            for k, spec in self.specs.items()
        }

    def spread(self, rng: np.random.Generator, share: float) -> dict[str, np.ndarray]:
        """Designs with a `share` of the inputs anywhere in their span, on its ends or at 0."""
        designs = {}
        for path, spec in self.specs.items():
            base = self.base[path]
            low, high = spec.typical or sorted((base[0] / 2, base[0] * 2))
            place = np.clip(rng.uniform(-0.1, 1.1, _ROWS), 0, 1)
            value = low * (high / low) ** place if low > 0 else low + (high - low) * place
            value = np.where(rng.random(_ROWS) < 0.15, 0.0, value.round() if spec.whole else value)
            designs[path] = np.where(spec.admits(value) & (rng.random(_ROWS) < share), value, base)
        return designs

    def check_finite(self) -> None:
        """Values and gradients are finite over the model's range."""
        rng, possible = np.random.default_rng(0), 0
        for share in (0.1, 0.3, 1.0, 1.0):
            designs = self.spread(rng, share)
            rows, gradient = self.run(designs)
            valid = rows["status"] != STATUSES.index("invalid")
            possible += valid.sum()
            for name in self.numeric:
                _expect(rows["finite"][name] | ~valid, f"{name} is not finite", designs)
            for path, slope in gradient.items():
                _expect(np.isfinite(slope) | ~valid, f"d/d {path} is not finite", designs)
        assert possible >= _ROWS / 2, "nearly every design in the declared range is invalid"

    def check_gradients(self) -> None:
        """Reverse-mode gradients match central differences along random directions."""
        designs, rng = self.nearby(), np.random.default_rng(2)
        steps = {}
        for path, value in designs.items():
            step = _STEP * value * rng.uniform(-1, 1, _ROWS)
            free = self.specs[path].admits(value + step) & self.specs[path].admits(value - step)
            steps[path] = np.where(free, step, 0.0)
        above, _ = self.run({k: v + steps[k] for k, v in designs.items()})
        below, _ = self.run({k: v - steps[k] for k, v in designs.items()})
        assert np.any(above["status"] != STATUSES.index("invalid")), "the variant is invalid"
        floors = self._floors(above)
        change, size = {}, {}
        for name in self.smooth:
            change[name] = (
                np.nan_to_num(above[name] - below[name]).reshape(_ROWS, -1).sum(axis=1) / 2
            )
            size[name] = np.abs(np.nan_to_num(above[name])).reshape(_ROWS, -1).sum(axis=1)

        def agrees(weights: Mapping[str, Any], rtol: float) -> bool:
            _, gradient = self.run(designs, weights)
            terms = np.stack([gradient[k] * steps[k] for k in steps])
            room = sum(abs(w) * (rtol * _STEP * size[k] + floors[k]) for k, w in weights.items())
            error = terms.sum(axis=0) - sum(w * change[k] for k, w in weights.items())
            # A few steps may cross a kink, where the critical mode changes.
            return bool(np.mean(np.abs(error) <= rtol * np.abs(terms).sum(axis=0) + room) >= 0.9)

        # One run on a mixture of all the outputs, held tighter, usually settles it.
        scales = {k: size[k] + 1e10 * floors[k] + 1e-100 for k in self.smooth}
        mixture = {k: rng.choice([-1, 1], _ROWS) / scale for k, scale in scales.items()}
        if not agrees(mixture, 1e-4 / max(len(mixture), 1)):
            for name in self.smooth:
                assert agrees({name: 1.0}, 1e-4), f"the gradient of {name} is wrong"

    def check_rescaling(self) -> None:
        """The answer is the same in other units of length and force."""
        designs = self.nearby()
        rows, _ = self.run(designs)
        scaled, _ = self.run({k: v * _rescale(self.specs[k].unit) for k, v in designs.items()})
        np.testing.assert_array_equal(scaled["status"], rows["status"], err_msg="status")
        back = {k: scaled[k] / _rescale(self.model.outputs[k].unit) for k in self.exact}
        self._assert_same(back, rows, rtol=1e-7)

    def check_batched_equals_single(self) -> None:
        """A design gives the same row alone as in a batch."""
        paths = bind(self.model, self.given)[1]
        designs = self.base | {k: v for k, v in self.nearby().items() if k in paths}
        rows, _ = self.run(designs)
        for index in (0, _ROWS - 1):
            values = self.given | {k: designs[k][index] for k in paths}
            single = evaluate(self.model, outputs=self.model.ordinary, **values)
            assert single["status"] == STATUSES[rows["status"][index]]
            self._assert_same(single, {k: rows[k][index] for k in self.exact}, rtol=1e-8)

    def _assert_same(self, got: Mapping[str, Any], want: Mapping[str, Any], rtol: float) -> None:
        floors = self._floors(want)
        for name in self.exact:
            # A margin is a ratio less one, and a field is compared with its own peak.
            peak = np.abs(np.nan_to_num(want[name])).max() if self.model.outputs[name].field else 0
            atol = floors[name] + rtol * (1 if name.startswith("margin") else peak)
            np.testing.assert_allclose(got[name], want[name], rtol=rtol, atol=atol, err_msg=name)

    def _floors(self, rows: Mapping[str, Any]) -> dict[str, float]:
        return round_off(self.model, {name: rows[name] for name in self.exact})


def _rescale(unit: str) -> float:
    """The factor on a quantity when lengths grow 8 times and forces 32 times."""
    powers = registry().get_dimensionality(unit)
    return float(8.0 ** powers.get("[length]", 0) * 4.0 ** powers.get("[mass]", 0))


def _expect(passed: np.ndarray, problem: str, designs: Mapping[str, np.ndarray]) -> None:
    if not passed.all():
        design = {path: float(value[np.argmin(passed)]) for path, value in designs.items()}
        raise AssertionError(f"{problem} at {design}")
