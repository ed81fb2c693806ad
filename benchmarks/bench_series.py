"""The double series of `cylindrical_panel` against NumPy and Numba.

All three find the deflection at the quarter point of 10,000 simply supported roofs under their
own weight, from the same 80 x 64 faded terms in float64, and must agree to 1e-9. The baselines
invert the 3 x 3 system in closed form, as the same polynomials, and sum it separably. NumPy works
on blocks that fit the cache, at the best of three block sizes; Numba is parallel, with fastmath.
shellsweep goes through `evaluate`, so it also checks its inputs and estimates its truncation
error, which is an eighth more terms; the baselines do neither.

Memory is the compiler's own count of temporary buffers, with ten times the terms each way.
"""

from collections.abc import Iterator
from functools import partial

import jax
import numba
import numpy as np

import shellsweep
from benchmarks.timing import Figure, best
from shellsweep.kernels.common.truncation import fade

PANELS, AXIAL, HOOP = 10_000, 160, 127
MODULUS, NU, WEIGHT = 3e10, 0.2, 2500.0
M, N = np.arange(1.0, AXIAL + 1, 2), np.arange(1.0, HOOP + 1, 2)
ALONG = fade(M, AXIAL) * 4 / (np.pi * M) * np.sin(M * np.pi / 2)
FADED = fade(N, HOOP)


def polynomials(a, k):
    """The determinant and the two cofactors in y = lam^2 + eta^2, for a = lam^2."""
    g, h, lead = (1 - NU) / 2, (1 - NU**2) / 4, 1 + k / 4
    return (
        lead,
        -2 * lead - k * a,
        lead + a * (1.5 * k - 2 + a * k * (3 + h * k)),
        a * (2 - k / 2 + a * (4 - 3 * k + 6 * h * k - 2 * a * h * k * k)),
        a * a * (4 * h / k + 9 * h + k / 4 - 3 + a * k * (2 - 6 * h + a * h * k)),
        k * lead,
        lead + a * k * (1 / g - k * (g / 2 + 0.25)),
        a * (1 + NU + k * (0.5 - 1.5 * g) + a * g * k * k / 2),
        (1 + k) * lead,
        a * k * (g - 1 + 1 / g - k / 2),
        a * a * k * (k / 4 - (1 - g) ** 2 / g),
    )


def with_numpy(radius, length, thickness, angle, phi, block):
    k, eta = (thickness / radius)[:, None] ** 2 / 12, N * np.pi / angle[:, None]
    load = 4 * WEIGHT * np.cos(angle / 2)[:, None] / (angle[:, None] * (eta**2 - 1))
    around = -load * eta * FADED * np.sin(eta * phi[:, None])
    a = (M * np.pi * (radius / length)[:, None]) ** 2
    c = [np.broadcast_to(part, a.shape)[..., None] for part in polynomials(a, k)]
    numerator = [c[5 + i] + c[8 + i] for i in range(3)]
    total = np.empty(len(radius))
    for start in range(0, len(radius), block):
        rows = slice(start, start + block)
        y = a[rows, :, None] + eta[rows, None] ** 2
        below, above = c[0][rows] * y, numerator[0][rows] * y
        for part in c[1:4]:
            below += part[rows]
            below *= y
        below += c[4][rows]
        above += numerator[1][rows]
        above *= y
        above += numerator[2][rows]
        above /= below
        total[rows] = (above @ around[rows, :, None])[..., 0] @ ALONG
    return total * radius**2 * (1 - NU**2) / (MODULUS * thickness * k[:, 0])


_polynomials = numba.njit(polynomials, fastmath=True, error_model="numpy")


@numba.njit(fastmath=True, error_model="numpy")
def _one_panel(radius, length, thickness, angle, phi):
    k, eta = (thickness / radius) ** 2 / 12, N * np.pi / angle
    squares = eta * eta
    around = (
        -4 * WEIGHT * np.cos(angle / 2) / (angle * (squares - 1)) * eta * FADED * np.sin(eta * phi)
    )
    total = 0.0
    for i in range(len(M)):
        a = (M[i] * np.pi * radius / length) ** 2
        c, row = _polynomials(a, k), 0.0
        for j in range(len(N)):
            y = a + squares[j]
            above = ((c[5] + c[8]) * y + (c[6] + c[9])) * y + (c[7] + c[10])
            row += around[j] * above / ((((c[0] * y + c[1]) * y + c[2]) * y + c[3]) * y + c[4])
        total += ALONG[i] * row
    return total * radius**2 * (1 - NU**2) / (MODULUS * thickness * k)


@numba.njit(parallel=True)
def with_numba(radius, length, thickness, angle, phi):
    found = np.empty(len(radius))
    for i in numba.prange(len(radius)):
        found[i] = _one_panel(radius[i], length[i], thickness[i], angle[i], phi[i])
    return found


def with_shellsweep(radius, length, thickness, angle, phi, times=1):
    return shellsweep.evaluate(
        "cylindrical_panel",
        outputs=["radial_displacement"],
        **{"radius": radius, "length": length, "thickness": thickness, "angle": angle, "phi": phi},
        **{"youngs_modulus": MODULUS, "poisson_ratio": NU, "self_weight": WEIGHT},
        **{"axial_terms": AXIAL * times, "hoop_terms": HOOP * times},
    )["radial_displacement"]


def working_memory(panels, times):
    with jax.enable_x64():
        compiled = jax.jit(partial(with_shellsweep, times=times)).lower(*panels).compile()
    return compiled.memory_analysis().temp_size_in_bytes / 1e6


def run() -> Iterator[Figure]:
    spans = (8, 15), (15, 30), (0.08, 0.15), (1.0, 2.0)
    panels = [np.random.default_rng(i).uniform(*span, PANELS) for i, span in enumerate(spans)]
    panels.append(panels[3] / 4)
    expected = with_shellsweep(*panels)
    for found in (with_numpy(*panels, 4), with_numba(*panels)):
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * np.abs(expected).max())

    ours = best(lambda: with_shellsweep(*panels), 9)
    numpy = min(best(partial(with_numpy, *panels, block), 2) for block in (3, 6, 12))
    compiled = best(lambda: with_numba(*panels), 9)
    work = f"{PANELS:,} panels, {len(M)} x {len(N)} terms"
    yield Figure(work, f"{ours * 1e3:.1f} ms")
    yield Figure("  against NumPy", f"{numpy / ours:.1f} x", "8 x", numpy / ours >= 8)
    yield Figure("  against parallel Numba", f"{compiled / ours:.2f} x", "1 x", compiled >= ours)

    before, after = (working_memory(panels, times) for times in (1, 10))
    measured = f"{before:.0f} MB to {after:.0f} MB"
    yield Figure("  memory, ten times the terms each way", measured, "bounded", after <= 2 * before)
