"""1,000 sizings of the seven dimensions of a blade-stiffened barrel, against SLSQP."""

import tomllib
from pathlib import Path

from benchmarks.slsqp import compare


def study():
    found = tomllib.loads(
        (Path(__file__).parents[1] / "configs/stiffened_cylinder.toml").read_text()
    )
    found["sweep"]["vary"] = {
        "axial_load": {"min": "1 MN", "max": "15 MN", "count": 100, "scale": "log"},
        "radius": {"min": "1.5 m", "max": "2.5 m", "count": 10},
    }
    del found["optimize"]["starts"]
    return found


def run():
    yield from compare("1,000 barrel sizings", study(), sample=1000, target=60)
