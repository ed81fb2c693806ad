"""Classical buckling of an orthotropic cylinder under axial load and outside pressure.

The search proves its minimum instead of sampling for it. Fix one wave number and a trial load:
the determinant of the mode's matrix is then a quartic in the square of the other wave number, and
is negative exactly for modes that buckle below the trial load. So four candidates, the whole
numbers beside the quartic's two minima, settle a whole line of modes. Bending energy alone rules
out all lines past a bound, and the search runs across the direction that leaves fewer.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.cubic import outer_roots
from shellsweep.kernels.common.numerics import Scalar, is_zero, smaller
from shellsweep.kernels.common.search import lockstep, lowest
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.modal import Form, in_radii, load_work, rayleigh, stiffness

#: The search gives up after this many steps; R/t = 3000 needs under 150.
MAX_STEPS = 400
#: A mode must be lower by this share to replace the best so far.
_TIE = 1e-10


class Mode(NamedTuple):
    """Axial half-waves, full waves round the shell, and whether they are the proven minimum."""

    m: Scalar
    n: Scalar
    converged: Scalar


class Compression(NamedTuple):
    """A cylinder with simple supports under line loads in a fixed proportion.

    Attributes:
        axial, hoop: The proportion, compression positive and neither negative: (1, 0) for axial
            load, (0, 1) for lateral and (0.5, 1) for hydrostatic pressure. The buckling load is the
            factor on them, in N/m; divide a hoop load by the radius for a pressure.
        theory: ``"sanders"`` or ``"donnell"``. Under pressure Donnell's leaves out n = 1, where it
            would buckle a long tube that in truth only shifts sideways.
    """

    wall: Wall
    radius: Scalar
    length: Scalar
    axial: Scalar
    hoop: Scalar
    theory: str

    def critical(self) -> Mode:
        """Find the mode with the lowest load. It carries no gradient."""
        # A proportion given as Python numbers is compiled in.
        shares = {"axial": self.axial, "hoop": self.hoop}
        fixed = {name: v for name, v in shares.items() if isinstance(v, int | float)}
        return lockstep(
            lambda wall, wave, rest: _search(wall, wave, self.theory, **fixed, **rest),
            in_radii(self.wall, self.radius),
            self._first_wave,
            {name: v for name, v in shares.items() if name not in fixed},
        )

    def load(self, m: Scalar, n: Scalar) -> Scalar:
        """The buckling load of one mode, in N/m."""
        k = stiffness(in_radii(self.wall, self.radius), self.theory)
        g = load_work(self.axial, self.hoop, self.theory)
        x, y = (m * self._first_wave) ** 2, n**2
        if self.theory == "donnell":
            return rayleigh(k, g, x, y)
        ceiling = self.ceiling
        mode, most = _frozen(({"k": k, "g": g, "x": x, "y": y}, ceiling))
        near: Scalar = 0.0
        for _ in range(2):
            near = jnp.minimum(rayleigh(**mode, near=near), most)
        return smaller(rayleigh(k, g, x, y, near), ceiling)

    @property
    def ceiling(self) -> Scalar:
        """The most that `load` returns: a strain of order one, far past any material."""
        return _ceiling(self.wall, self.axial, self.hoop, self.theory)

    @property
    def _first_wave(self) -> Scalar:
        return jnp.pi * self.radius / self.length


def _frozen(tree: Any) -> Any:
    """Drop the gradients. Python numbers stay as they are, so that zeros are still known."""
    return jax.tree.map(
        lambda v: v if isinstance(v, int | float) else jax.lax.stop_gradient(v), tree
    )


def _ceiling(wall: Wall, axial: Scalar, hoop: Scalar, theory: str) -> Scalar:
    """At four times this load, Sanders' wall would buckle in its own plane."""
    return wall.a66 / (axial + hoop) if theory == "sanders" else jnp.inf


def _search(wall: Wall, wave: Scalar, theory: str, axial: Scalar, hoop: Scalar) -> Mode:
    k, g = stiffness(wall, theory), load_work(axial, hoop, theory)
    skip_one = theory == "donnell" and not is_zero(hoop)
    d11, d12, d22, d66 = wall.reduced_bending()

    m, n = _guesses(wall.hoop_stiffness, d11, d22, wave, hoop)
    load, m, n = lowest(list(zip(rayleigh(k, g, (m * wave) ** 2, n**2), m, n, strict=True)))
    load = jnp.minimum(load, _ceiling(wall, axial, hoop, theory)) * (1 - _TIE)

    # The squared wave numbers of a mode below a load are at most that load times these.
    twist = 2 * d12 + 4 * d66
    m_reach = _reach(d11, twist, d22, axial, hoop) / wave**2
    n_reach = _reach(d22, twist, d11, hoop, axial)
    # Donnell's bound is exact. Sanders' energies differ by terms in 1 / n^2, hence the slack.
    scale, slack = (1.0, 0.0) if theory == "donnell" else (1.1, 1.5)

    # Along a line x varies and y is fixed; if m is fixed, the two directions are exchanged.
    fix_m = m_reach < n_reach
    k, g = k.mirrored(fix_m), g.mirrored(fix_m)
    reach = scale * jnp.minimum(m_reach, n_reach)
    free_unit, line_unit = jnp.where(fix_m, 1.0, wave**2), jnp.where(fix_m, wave**2, 1.0)
    per_free_unit, least_free = 1 / free_unit, jnp.where(fix_m, 0.0, 1.0)

    def is_open(line: Scalar, load: Scalar) -> Scalar:
        return jnp.maximum(line - slack, 0.0) ** 2 <= reach * load

    def step(state: Any) -> Any:
        count, load, line, best_line, best_free = state
        y = line * line * line_unit
        c = _determinant(k.less(load, g), y)
        per = 0.25 / c[4]
        candidates = []
        for x in outer_roots(3 * c[3] * per, 2 * c[2] * per, c[1] * per):
            below = jnp.maximum(jnp.floor(jnp.sqrt(jnp.maximum(x, 0) * per_free_unit)), least_free)
            pair = [below, below + 1]
            if skip_one:
                pair = [
                    jnp.where(fix_m & (hoop > 0) & (j == 1), 2.0 * i, j) for i, j in enumerate(pair)
                ]
            candidates += pair
        _, free = lowest([(_polynomial(c, j * j * free_unit), j) for j in candidates])
        found = rayleigh(k, g, free * free * free_unit, y, load)
        better = (found < load) & is_open(line, load)
        following = line + 1 + (~fix_m & (hoop > 0) & (line == 0) if skip_one else 0)
        return (
            count + 1,
            jnp.where(better, found * (1 - _TIE), load),
            jnp.where(better, line, following),  # a line is done once it offers nothing lower
            jnp.where(better, line, best_line),
            jnp.where(better, free, best_free),
        )

    start = (0, load, 1 - least_free, jnp.where(fix_m, m, n), jnp.where(fix_m, n, m))
    _, load, line, best_line, best_free = jax.lax.while_loop(
        lambda state: (state[0] < MAX_STEPS) & jnp.any(is_open(state[2], state[1])), step, start
    )
    m, n = jnp.where(fix_m, best_line, best_free), jnp.where(fix_m, best_free, best_line)
    return Mode(m, n, ~is_open(line, load) & (load > 0))


def _guesses(
    membrane: Scalar, d11: Scalar, d22: Scalar, wave: Scalar, hoop: Scalar
) -> tuple[Scalar, Scalar]:
    """Modes near the usual minima: long, ring-shaped and diamond. A low start saves lines."""
    ring = jnp.sqrt(jnp.sqrt(membrane / d22))
    bulge = jnp.sqrt(jnp.sqrt(membrane / d11)) / wave
    lobes = jnp.maximum(1.316 * ring * wave, jnp.sqrt(d11 / d22) * wave**2)
    long = jnp.where(hoop > 0, jnp.maximum(lobes, 4.0), jnp.maximum(ring * wave - wave**2, 0.0))
    m = jnp.stack([jnp.ones_like(bulge), bulge, 0.7 * bulge])
    n = jnp.stack([jnp.sqrt(long), jnp.zeros_like(ring), jnp.maximum(0.45 * ring, 2.0)])
    return jnp.maximum(jnp.round(m), 1.0), jnp.round(n)


def _reach(xx: Scalar, xy: Scalar, yy: Scalar, along: Scalar, across: Scalar) -> Scalar:
    """The greatest x with ``xx x^2 + xy x y + yy y^2 <= along x + across y`` at some y >= 0."""
    keep = 1 + jnp.minimum(xy, 0.0) / (2 * jnp.sqrt(xx * yy))
    xx, xy, yy = keep * xx, jnp.maximum(xy, 0.0), keep * yy
    if is_zero(across):
        return along / xx
    a, b, c = xy**2 - 4 * xx * yy, 4 * yy * along - 2 * xy * across, across**2
    tangent = 2 * c / (jnp.sqrt(jnp.abs(b * b - 4 * a * c)) - b)
    return jnp.where(xy * along >= xx * across, along / xx, tangent)


def _determinant(k: Form, y: Scalar) -> list[Scalar]:
    """The determinant of a mode's matrix as a quartic in x, lowest power first."""
    uu, vv = [k.uu_y * y, k.uu_x], [k.vv_y * y, k.vv_x]
    uw, vw = [k.uw + k.uw_y * y, k.uw_x], [k.vw + k.vw_y * y, k.vw_x]
    ww = [k.ww + (k.ww_y + k.ww_yy * y) * y, k.ww_x + k.ww_xy * y, k.ww_xx]
    uv_y = k.uv * y
    minor = _times(uu, vv)
    minor[1] -= k.uv * uv_y
    # The cofactors of uw and vw, times x and y.
    u = [0.0, uv_y * vw[0] - vv[0] * uw[0], uv_y * vw[1] - vv[0] * uw[1] - vv[1] * uw[0]]
    u.append(-vv[1] * uw[1])
    v = [-uu[0] * vw[0], k.uv * uw[0] - uu[0] * vw[1] - uu[1] * vw[0], k.uv * uw[1] - uu[1] * vw[1]]
    total = _times(ww, minor)
    for power, term in enumerate(_times(uw, u[1:]), start=1):
        total[power] += term
    for power, term in enumerate(_times(vw, v)):
        total[power] += y * term
    return total


def _times(p: list[Scalar], q: list[Scalar]) -> list[Scalar]:
    product: dict[int, Scalar] = {}
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            product[i + j] = product[i + j] + a * b if i + j in product else a * b
    return list(product.values())


def _polynomial(c: list[Scalar], x: Scalar) -> Scalar:
    return (((c[4] * x + c[3]) * x + c[2]) * x + c[1]) * x + c[0]
