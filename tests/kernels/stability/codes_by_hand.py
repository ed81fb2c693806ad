"""EN 1993-1-6:2007 and DNV-RP-C202 in plain Python, branch by branch, for the tests to hold to.

Stresses are positive in compression. Each function gives the factor on all of them at failure.
"""

from math import inf, pi, sqrt

from scipy.optimize import brentq

E, NU = 210e9, 0.3


def en_critical(r, t, length, held=False):
    omega = length / sqrt(r * t)
    if omega <= 1.7:
        c_x = 1.36 - 1.83 / omega + 2.07 / omega**2
    elif omega <= 0.5 * r / t:
        c_x = 1
    else:
        c_x = max(0.6, 1 + 0.2 / (6 if held else 1) * (1 - 2 * omega * t / r))
    c = 1.5 if held else 1
    if omega / c < 20:
        c = 1.5 + 10 / omega**2 - 5 / omega**3 if held else 1 + 3 / omega**1.35
        hoop = 0.92 * E * c / omega * t / r
    elif omega / c <= 1.63 * r / t:
        hoop = 0.92 * E * c / omega * t / r
    else:
        hoop = E * (t / r) ** 2 * (0.275 + 2.03 * (c * r / (omega * t)) ** 4)
    if omega < 10:
        c_tau = sqrt(1 + 42 / omega**3)
    else:
        c_tau = 1 if omega <= 8.7 * r / t else sqrt(omega * t / r) / 3
    return 0.605 * E * c_x * t / r, hoop, 0.75 * E * c_tau * t / r / sqrt(omega)


def en_chi(slenderness, alpha, squash):
    plastic = sqrt(alpha / 0.4)
    if slenderness <= squash:
        return 1
    if slenderness < plastic:
        return 1 - 0.6 * (slenderness - squash) / (plastic - squash)
    return alpha / slenderness**2


def en_factor(fy, r, t, length, quality, axial, bending, hoop, shear):
    q, alpha = {"a": (40, 0.75), "b": (25, 0.65), "c": (16, 0.5)}[quality]
    alphas = (0.62 / (1 + 1.91 * (sqrt(r / t) / q) ** 1.44), alpha, alpha)
    yields, critical = (fy, fy, fy / sqrt(3)), en_critical(r, t, length)
    chi = [en_chi(sqrt(yields[i] / critical[i]), alphas[i], (0.2, 0.4, 0.4)[i]) for i in range(3)]
    stresses = (axial + bending, hoop, shear)
    x, h, s = (max(stresses[i], 0) * 1.1 / (chi[i] * yields[i]) for i in range(3))
    if max(x, h, s) == 0:
        return inf

    def excess(f):
        total = (f * x) ** (1.25 + 0.75 * chi[0]) + (f * h) ** (1.25 + 0.75 * chi[1])
        return total + (f * s) ** (1.75 + 0.25 * chi[2]) - (chi[0] * chi[1] * f) ** 2 * x * h - 1

    return min(brentq(excess, 0, 2 / max(x, h, s), xtol=1e-14), 1 / max(x, h, 1e-300))


def dnv_elastic(r, t, length):
    z = length**2 * sqrt(1 - NU**2) / (r * t)
    rows = [
        (1, 0.702 * z, 0.5 / sqrt(1 + r / (150 * t))),
        (1, 0.702 * z, 0.5 / sqrt(1 + r / (300 * t))),
        (4, 1.04 * sqrt(z), 0.6),
        (5.34, 0.856 * z**0.75, 0.6),
    ]
    plate = pi**2 * E / (12 * (1 - NU**2)) * (t / length) ** 2
    fe = [plate * sqrt(psi**2 + (rho * xi) ** 2) for psi, xi, rho in rows]
    if length / r > 2.25 * sqrt(r / t):
        fe[2] = 0.25 * E * (t / r) ** 2
    if length / r > 3.85 * sqrt(r / t):
        fe[3] = 0.25 * E * (t / r) ** 1.5
    return fe


def dnv_point(fy, fe, axial, bending, hoop, shear):
    """Characteristic strength over von Mises's stress, and the material factor."""
    along = axial + bending
    mises = sqrt(along**2 - along * hoop + hoop**2 + 3 * shear**2)
    ratios = sum(max(s, 0) / f for s, f in zip((axial, bending, hoop, shear), fe, strict=True))
    slenderness = sqrt(fy / mises * ratios)
    return fy / sqrt(1 + slenderness**4) / mises, min(max(0.85 + 0.6 * slenderness, 1.15), 1.45)


def dnv_factor(fy, fe, axial, bending, hoop, shear):
    sides = (dnv_point(fy, fe, axial, side, hoop, shear) for side in (bending, -bending))
    return min(factor / gamma for factor, gamma in sides)


def dnv_column_factor(fy, fe, euler, axial, bending, hoop, shear):
    shell, gamma = dnv_point(fy, fe, axial, bending, hoop, shear)

    def excess(f):
        beside = hoop * min(f, shell / gamma)
        start = max(beside / 2, 1.0) * (dnv_point(fy, fe, 1.0, 0, beside, 0)[0] < 1) + 1.0
        fak = brentq(lambda a: dnv_point(fy, fe, a, 0, beside, 0)[0] - 1, start, 2 * fy)
        slenderness = sqrt(fak / euler)
        fkc = (1 - 0.28 * slenderness**2) * fak if slenderness <= 1.34 else 0.9 * euler
        return gamma * f * (axial / fkc + bending / (fak * (1 - f * axial / euler))) - 1

    return brentq(excess, 1e-9, 0.999 * euler / axial, xtol=1e-14)
