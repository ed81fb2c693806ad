"""Cases from the literature, in the units in which they were published."""

from collections.abc import Iterator
from math import pi

from shellsweep.verify import calculix_shells, published_shells
from shellsweep.verify.cases import INCH, LBF, SECOND_HAND, UNUSED, Case, Problem, Reference, inches


def _eccentric_stringers() -> Iterator[Case]:
    for side, skin, length, load, n in [
        ("outside", 0.0283, 38.0, 1145, 6),
        ("inside", 0.0277, 38.0, 687, 5),
        ("outside", 0.0275, 23.75, 1326, 7),
        ("inside", 0.0280, 23.75, 722, 6),
    ]:
        inputs = {
            **UNUSED,
            **{"youngs_modulus": "10.5e6 psi", "poisson_ratio": 0.32, "theory": "donnell"},
            **inches(radius=9.55, length=length, skin_thickness=skin),
            **inches(stringer_spacing=1.0, stringer_thickness=0.097, stringer_height=0.33 - skin),
            "stringer_side": side,
        }
        round_trip = (2 * pi * 9.55 * INCH, "m")
        references = [
            Reference("axial_buckling_load", load, "lbf/in", 0.005, round_trip, "line load"),
            Reference("axial_mode_m", 1),
            Reference("axial_mode_n", n),
        ]
        yield Case(f"{side}, {length:g} in", "stiffened_cylinder", inputs, references)


def _minimum_weight() -> Iterator[Case]:
    load = 800 * 2 * pi * 95.5 * LBF
    barrel = {
        **UNUSED,
        **{"youngs_modulus": "10.5e6 psi", "poisson_ratio": 0.33, "axial_load": load},
        **{"theory": "donnell", "knockdown": "none", **inches(radius=95.5, length=291)},
    }
    sizes = ["spacing", "thickness", "height"]
    names = [
        "skin_thickness",
        *(f"{part}_{size}" for part in ("stringer", "ring") for size in sizes),
    ]
    designs = {
        "Simitses and Ungbhakorn": (0.022105, 0.91985, 0.03262, 0.4421, 9.3871, 0.02272, 2.1),
        "PANDA": (0.021701, 0.89191, 0.026267, 0.45089, 9.4767, 0.02, 2.1766),
    }
    results = [(755.9, 1.043, 17), (697.9, 0.997, 18)]
    for (name, design), (weight, factor, m) in zip(designs.items(), results, strict=True):
        references = [
            Reference("mass", weight, "lb", 0.005),
            Reference("axial_buckling_load", factor, "", 0.01, (load, "N"), "buckling factor"),
            Reference("axial_mode_m", m),
            Reference("axial_mode_n", 9),
        ]
        inputs = barrel | inches(**dict(zip(names, design, strict=True)))
        yield Case(name, "stiffened_cylinder", inputs, references)
    bounds = [(0.02, 0.1), (0.3, 4), (0.02, 0.2), (0.1, 2), (3, 40), (0.02, 0.2), (0.5, 5)]
    variables = {n: inches(min=low, max=high) for n, (low, high) in zip(names, bounds, strict=True)}
    goal = {"minimize": "mass", "constraints": ["margin >= 0"], "starts": 16}
    weights = [
        Reference("mass", weight, "lb", None, label=f"mass, against {name}")
        for name, (weight, _, _) in zip(designs, results, strict=True)
    ]
    yield Case("sized here", "stiffened_cylinder", barrel, weights, goal | {"variables": variables})


def _hull() -> Iterator[Case]:
    pressure = "general_buckling_pressure"
    for bays, bricks, theory, lobes, test in [(17, 385, 428, 3, 473), (29, 221, 233, 2, 383)]:
        inputs = {
            **UNUSED,
            **{"youngs_modulus": "30e6 psi", "poisson_ratio": 0.3, "ring_side": "outside"},
            **inches(radius=4.0765, length=bays * 1.152, skin_thickness=0.035),
            **inches(ring_spacing=1.152, ring_thickness=0.086, ring_height=0.169),
        }
        references = [
            Reference(pressure, bricks, "psi", 0.03, label="pressure in finite elements"),
            Reference("general_mode_n", lobes),
            Reference(pressure, theory, "psi", None, label="Kendrick's pressure"),
            Reference(pressure, test, "psi", None, label="test pressure"),
        ]
        yield Case(f"{bays} bays", "ring_stiffened_cylinder", inputs, references)


def _frame_bay() -> Case:
    # A tee with the published web, area and centroid.
    flange_width, flange, height = 0.3, 0.1, 0.5
    inputs = {
        **UNUSED,
        **{"youngs_modulus": "30e6 psi", "poisson_ratio": 0.29, "pressure": "-1000 psi"},
        **inches(radius=9.875, length=44, skin_thickness=0.25, ring_spacing=2.75),
        **inches(ring_thickness=0.1, ring_height=height, ring_flange_width=flange_width),
        **{"ring_section": "tee", **inches(ring_flange_thickness=flange)},
    }
    stresses = {
        "midbay_{}_axial_stress": (-22510, -17997),
        "midbay_{}_hoop_stress": (-37185, -35877),
        "junction_{}_axial_stress": (-15637, -24869),
        "junction_{}_hoop_stress": (-34451, -37128),
    }
    references = [
        Reference(name.format(face), stress, "psi", 0.02)
        for name, pair in stresses.items()
        for face, stress in zip(("outer", "inner"), pair, strict=True)
    ]
    compliance = (9.875 * INCH**3 / (30e6 * LBF), "(m/Pa)")
    references.append(Reference("ring_displacement", -29916, "psi", 0.02, compliance, "E w / R"))
    return Case("case 2", "ring_stiffened_cylinder", inputs, references)


def _z33() -> Iterator[Case]:
    angles = [0, 0, 19, -19, 37, -37, 45, -45, 51, -51]
    strengths = ["fibre", "fibre_compressive", "transverse", "transverse_compressive", "shear"]
    for name, stack, load, m, n in [
        ("as built", angles, 180.29, 1, 7),
        ("stack reversed", angles[::-1], 98.51, 13, 0),
    ]:
        inputs = {
            **{f"{kind}_strength": "1 GPa" for kind in strengths},  # not used in buckling
            **{"fibre_modulus": "123550 MPa", "transverse_modulus": "8708 MPa"},
            **{"shear_modulus": "5695 MPa", "poisson_ratio": 0.319, "density": 1600.0},
            **{"radius": "250 mm", "length": "510 mm", "theory": "donnell"},
            "anisotropy": "ignored",
            "layers": [{"angle": f"{angle} deg", "thickness": "0.125 mm"} for angle in stack],
        }
        references = [
            Reference("axial_buckling_load", load, "kN", 0.001),
            Reference("axial_mode_m", m),
            Reference("axial_mode_n", n),
        ]
        yield Case(name, "laminated_cylinder", inputs, references)


_ROOF = Case(
    "middle of a free edge",
    "cylindrical_panel",
    {
        **{"youngs_modulus": 4.32e8, "poisson_ratio": 0.0, "self_weight": 90.0, "edges": "free"},
        **{"radius": 25.0, "length": 50.0, "thickness": 0.25, "angle": "80 deg", "phi": 0.0},
    },
    [Reference("vertical_displacement", -0.3024, "m", 0.01)],
)
_PINCHED = Case(
    "under a load",
    "cylinder_local_load",
    {
        **{"youngs_modulus": 3e6, "poisson_ratio": 0.3, "radial_force": -1.0, "load_count": 2},
        **{"radius": 300.0, "length": 600.0, "thickness": 3.0, "pad_length": 0.0, "pad_width": 0.0},
    },
    [Reference("radial_displacement", -1.8248e-5, "m", 0.005)],
)

PROBLEMS = [
    Problem(
        "Eccentric stringers",
        f"Card and Jones, NASA TN D-3639: Donnell's theory with simple supports. {SECOND_HAND}",
        list(_eccentric_stringers()),
    ),
    Problem(
        "Minimum-weight cylinder",
        "Bushnell, Computers & Structures 16 (1983), Table 5: two optimum designs for 800 lbf/in, "
        "with Donnell's theory and no knock-down. The optima differ in their local-buckling rules. "
        "PANDA lets skin and blade buckle together, as this model does by its own method. The last "
        "rows are the optimum that is found here.",
        list(_minimum_weight()),
    ),
    Problem(
        "Ring-stiffened hull",
        "DTMB Report 1324, cylinder 4-A, under hydrostatic pressure. Kendrick's theory has simple "
        "supports, as this model does; the tests had restrained ends. **We miss Kendrick's values "
        "by more than 5 %**, on the safe side. So do our own finite elements with discrete frames, "
        f"and the model is held to those. {SECOND_HAND}",
        list(_hull()),
    ),
    Problem(
        "Stresses in a frame bay",
        "Renzi, IHTR 2944, at 1000 psi. The frame here is a tee with the published web, area and "
        "centroid. The published frame stress equals E w / R at the skin, so that is compared; "
        f"`ring_hoop_stress` is at the frame's centroid, and is 4.6 % larger. {SECOND_HAND}",
        [_frame_bay()],
    ),
    Problem(
        "Laminated cylinder Z33",
        "The published cylinder, quoted at second hand. The loads are not published values: they "
        "come from a separate solution of Donnell's equations with simple supports.",
        list(_z33()),
    ),
    Problem(
        "Scordelis-Lo roof",
        "The usual finite-element reference, which includes shear deformation; thin-shell theory "
        f"gives about 0.6 % less. {SECOND_HAND}",
        [_ROOF],
    ),
    Problem(
        "Pinched cylinder",
        f"The usual reference for two opposed loads between diaphragms. {SECOND_HAND}",
        [_PINCHED],
    ),
    *published_shells.PROBLEMS,
    *calculix_shells.PROBLEMS,
]
