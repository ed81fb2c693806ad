import pytest

import shellsweep
from tests.sweeps.studies import study

RANGE = {"min": "1 mm", "max": "3 mm"}
GOAL = {"minimize": "mass", "variables": {"thickness": RANGE}}


def sweeping(**vary):
    return study(sweep={"vary": vary})


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"model": "stifened_cylinder"}, "unknown model .* did you mean 'stiffened_cylinder'"),
        ({"model": "nowhere.py:tube"}, "cannot read nowhere.py"),
        (study(swep={}), "unknown key 'swep'; did you mean 'sweep'"),
        (study(outputs=["mas"]), "did you mean 'mass'"),
        (study({"raduis": 1}), "unknown input 'raduis'; did you mean 'radius'"),
        (study({"material": "al-2219"}), "did you mean 'al-2219-t87'"),
        (study({"ends": "pined"}), "ends: unknown option"),
        (study({"radius": None}), "radius: missing"),
        (study({"inner_radius": 1}), "middle of the wall. .* bore under"),
        (study({"radius": "2 kg"}), "radius = '2 kg'.* wrong kind of unit"),
        (study({"radius": "2 furlungs"}), "radius .* cannot read the unit"),
        (study({"radius": True}), "radius: expected a finite number"),
        (study({"radius": [1, 2]}), "radius: takes one value"),
        (study({"thickness": "-2 mm"}), "thickness: must be a finite number above 0"),
        (study({"thickness": float("nan")}), "thickness: must be a finite number"),
        (
            sweeping(thickness={"min": "3 mm", "max": "1 mm", "count": 3}),
            r"min \(3 mm\) is above max",
        ),
        (sweeping(thickness=RANGE), "sweep.vary.thickness.count: missing"),
        (sweeping(thickness=RANGE | {"cuont": 3}), "did you mean 'count'"),
        (sweeping(thickness=[-1, -2]), "sweep.vary.thickness: must be"),
        (sweeping(pressure={"min": 0, "max": 1, "count": 3, "scale": "log"}), "log scale cannot"),
        (
            sweeping(thickness=RANGE | {"count": 10**6}, length=RANGE | {"count": 10**6}),
            "past the limit of 4,0",
        ),
        (study(sweep={"method": "sobol", "vary": {"thickness": RANGE}}), "sweep.samples: missing"),
        (
            study(
                sweep={"vary": {"radius": [1], "length": [1, 2]}, "paired": [["radius", "length"]]}
            ),
            "equal numbers",
        ),
        (study(optimize=GOAL | {"minimize": "weight"}), "unknown objective"),
        (study(optimize=GOAL | {"constraints": ["margn >= 0"]}), "did you mean 'margin'"),
        (study(optimize=GOAL | {"constraints": ["mass <= radius"]}), "is in m, and .* in kg"),
        (
            study(optimize=GOAL | {"constraints": ["__import__('os').getcwd() > 0"]}),
            "has no meaning in a formula",
        ),
        (
            study(optimize=GOAL | {"variables": {"thickness": {"min": 0, "max": 1}}}),
            "min and max must",
        ),
        (study(optimize=GOAL, sweep={"vary": {"thickness": [1e-3]}}), "swept as well"),
        (study(cases=[{"pressure": 1}]), "cases.0.name"),
        (study(cases=[{"name": "a", "presure": 1}]), "cases.a: unknown input"),
        (
            study(cases=[{"name": "a", "pressure": 1}], sweep={"vary": {"pressure": [1]}}),
            "every case sets it",
        ),
    ],
)
def test_refused_with_its_place_before_anything_is_written(tmp_path, bad, message):
    with pytest.raises(shellsweep.InputError, match=message):
        shellsweep.run(bad, tmp_path / "out")
    assert not (tmp_path / "out").exists()
