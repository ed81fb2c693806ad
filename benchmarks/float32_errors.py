"""Prints the table of each model's error in float32: ``python -m benchmarks.float32_errors``.

Each model's worked example is swept over 1,024 Sobol points, with every continuous input that it
sets scaled by 0.8 to 1, and all its default outputs are compared with float64 just as
``--precision float32`` compares them. Every model is compiled twice, so this takes minutes; name
models to measure only those.
"""

import sys
from typing import Any

from shellsweep.kernels import Model
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.registry import all_models
from shellsweep.sweeps.engine.machine import find_devices
from shellsweep.sweeps.running.chunks import ChunkRunner
from shellsweep.sweeps.running.precision import TOLERANCE, measure_float32
from shellsweep.sweeps.study.study import load_study


def around_example(model: Model, samples: int = 1024) -> dict[str, Any]:
    """A study of designs a little below the example's, in which no zero or count moves."""
    layout, numbers = bind(model, model.example.inputs)
    inputs, vary = dict(model.example.inputs), {}
    for path, spec in layout.specs.items():
        value = float(numbers[path])
        inputs[path] = f"{value!r} {spec.unit}"
        if value and not spec.whole and spec.admits(0.8 * value):
            low, high = sorted((0.8 * value, value))
            vary[path] = {"min": f"{low!r} {spec.unit}", "max": f"{high!r} {spec.unit}"}
    sweep = {"method": "sobol", "samples": samples, "vary": vary}
    return {"model": model.name, "inputs": inputs, "sweep": sweep}


def main() -> None:
    print("| Model | Largest error | In | float32 |\n|---|---|---|---|")
    for name in sys.argv[1:] or sorted(all_models()):
        study = load_study(around_example(all_models()[name]))
        worst = measure_float32(study, ChunkRunner(study, find_devices("cpu", "float32")[0]).table)
        error = "changes" if worst.error > 1 else f"{worst.error:.0e}"
        verdict = "allowed" if worst.error <= TOLERANCE else "refused"
        print(f"| `{name}` | {error} | `{worst.column}` | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
