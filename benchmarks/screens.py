"""The hand-formula buckling checks of five models, against the solver's nonlinear factor.

``python -m benchmarks.screens [NAME ...]`` takes about twenty minutes of one core. It prints the
true buckling load over the load that a model's margin or flag allows, for seeded designs of steel
with a radius of 1 m. Designs that do not buckle, that are flagged for another reason, or whose
stress by then is over 2 % of the modulus, are left out.
"""

import sys

import jax
import numpy as np

import shellsweep
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.registry import get_model
from shellsweep.kernels.contract.row import analyse

METAL = {"youngs_modulus": 2e11, "poisson_ratio": 0.3, "density": 7800.0, "yield_strength": 4e9}
_LOADS = ("pressure", "axial_load", "gravity", "liquid_unit_weight", "lantern_weight", "snow")


def families(count):
    """By name, a model and its designs. Every load is small."""
    rng = np.random.default_rng(0)

    def log(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    def even(low, high):
        return rng.uniform(low, high, count)

    def some(share):
        return rng.random(count) < share

    t = log(1 / 1500, 1 / 30)

    def vessel(head, **shape):
        ring = some(0.3) * log(2, 8) * t
        sizes = {"length": log(0.2, 20), "thickness": t, "head_thickness": t * log(0.5, 2)}
        sizes |= {"radius": 1.0, "ring_width": ring, "ring_thickness": ring, **shape}
        return "pressure_vessel", sizes | {
            "head": head,
            "pressure": np.where(some(0.65), -1.0, 1.0),
        }

    def tank(base):
        height = log(0.2, 40)
        sizes = {"radius": 1.0, "base": base, "course_heights": [height / 2] * 2}
        sizes |= {"course_thicknesses": [t, t * even(0.5, 1)], "liquid_depth": height * even(0, 1)}
        loads = {"liquid_unit_weight": some(0.5) * log(1, 1e3), "gravity": log(1e-3, 1)}
        return "storage_tank", sizes | loads | {"axial_load": some(0.7) * log(1, 1e3)}

    def cap(edge):
        sizes = {"base_radius": 1.0, "half_angle": log(0.02, 2.5), "thickness": t}
        return "spherical_cap", sizes | {"edge": edge, "pressure": -1.0}

    reducer = {"large_radius": 1.0, "small_radius": even(0.2, 0.95), "length": log(0.1, 3)}
    reducer |= {"thickness": t, "pipe_length": log(0.5, 30)}
    reducer |= {"pressure": rng.choice([-1.0, 0, 0, 0, 1], count)}
    reducer |= {"axial_load": rng.choice([-1, 1, 1], count) * log(0.01, 10)}

    opening = some(0.8) * even(0.03, 0.3)
    ring = some(0.7) * np.minimum(log(1, 8) * t, opening / 8)
    dome = {"radius": 1.0, "thickness": t, "base_angle": even(0.35, 1.57), "opening_angle": opening}
    dome |= {"ring_width": ring, "ring_thickness": ring * log(0.5, 2), "gravity": 0.01}
    dome |= {
        "lantern_weight": (opening > 0) * some(0.8) * log(1e-3, 1),
        "snow": some(0.5) * log(0.01, 1),
    }
    return {
        "torispherical": vessel(
            "torispherical", crown_radius=even(1.2, 3), knuckle_radius=log(0.06, 0.5)
        ),
        "ellipsoidal": vessel("ellipsoidal", head_depth=log(0.25, 2)),
        "conical": vessel("conical", head_depth=log(0.3, 3)),
        "hemispherical": vessel("hemispherical"),
        "flat": vessel("flat"),
        **{f"{base}_tank": tank(base) for base in ("clamped", "pinned", "sliding")},
        "reducer": ("cone_reducer", reducer),
        **{f"{edge}_cap": cap(edge) for edge in ("clamped", "pinned")},
        "dome": ("lantern_dome", dome),
    }


def reserves(name, inputs):
    """For each design that counts, how far past its model's own check it is when it buckles."""
    model, inputs = get_model(name), METAL | inputs
    true = shellsweep.evaluate(model, ["buckling_factor", "buckling_mode_n"], **inputs)
    factor = true["buckling_factor"]
    layout, numbers = bind(model, inputs)
    numbers = {k: v * (factor if k in _LOADS else np.ones_like(factor)) for k, v in numbers.items()}

    def judged(row):
        own = analyse(model, layout, row, ["margin"])
        flags = [
            c.ratio for c in own.checks if c.name in ("buckling", "lantern_ring", "steep_cone")
        ]
        if inputs.get("head") == "flat":  # which is flagged for its bending long before it wrinkles
            flags += [c.ratio for c in own.checks if c.name == "small_deflection"]
        usages = (jax.numpy.max(x) for x in (*flags, *own.usage.get("buckling", ())))
        return jax.numpy.stack(list(usages)).max(), own.values["margin_yield"]

    with jax.enable_x64():
        reserve, margin = jax.device_get(jax.jit(jax.vmap(judged))(numbers))
    return reserve[(true["status"] == "ok") & (true["buckling_mode_n"] >= 0) & (margin > 0)]


def main():
    print("| Family | Designs | Least | Median |\n|---|---|---|---|")
    for name, family in families(160).items():
        if name in (sys.argv[1:] or [name]):
            found = reserves(*family)
            print(
                f"| {name} | {len(found)} | {found.min():.2f} | {np.median(found):.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
