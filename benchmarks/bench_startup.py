"""The wall time of whole commands, against ``python -c "import jax"``.

``run`` is given the study of ``make run``: with an empty cache, and then after an edit to each kind
of number in it. ``eval`` is given a stiffened barrel with units and asked for every output, first
with an empty cache and then again. Python keeps its bytecode, as it does by default.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import Figure, best, once

STUDY = Path(__file__).parents[1] / "configs/stiffened_cylinder.toml"
EDITS = {
    'radius = "2 m"': 'radius = "2.1 m"',
    'max = "8 mm" }\nstringer_spacing': 'max = "9 mm" }\nstringer_spacing',
    "<= 60 mm": "<= 45 mm",
    "margin >= 0": "margin >= 0.05",
    "count = 8": "count = 11",
    "starts = 8": "starts = 6\ntolerance = 2e-6",
    "safety_factor = 1.4\n": "",
}
DESIGN = """material=al-2219-t87 radius=2m length=4m skin_thickness=2mm axial_load=2MN
stringer_spacing=60mm stringer_height=24mm stringer_thickness=2mm
ring_spacing=250mm ring_height=50mm ring_thickness=2mm"""


def python(cache, *arguments):
    """Return a function that runs a command, and says whether that compiled anything."""
    env = os.environ | {"SHELLSWEEP_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *map(str, arguments)]
    return lambda: (
        b"Compiling" in subprocess.run(command, env=env, capture_output=True, check=True).stderr
    )


def sizing(folder, cache, text):
    (folder / "study.toml").write_text(text)
    out = tempfile.mkdtemp(dir=folder)
    return once(
        python(folder / cache, "-m", "shellsweep", "run", folder / "study.toml", "--out", out)
    )


def run():
    with tempfile.TemporaryDirectory() as name:
        folder, text = Path(name), STUDY.read_text()
        cold, bare = [], []
        for cache in "abc":
            bare += [once(python(folder, "-c", "import jax"))[0] for _ in range(3)]
            cold.append(sizing(folder, cache, text)[0])
        assert all(old in text for old in EDITS)
        edited, compiled = zip(
            *(sizing(folder, "c", text.replace(*edit)) for edit in EDITS.items()), strict=True
        )
        evaluate = python(
            folder / "d", "-m", "shellsweep", "eval", "stiffened_cylinder", *DESIGN.split()
        )
        first, second = once(evaluate)[0], best(evaluate)
        helping = best(python(folder, "-m", "shellsweep", "--help"))

    cold, edited, bare = map(statistics.median, (cold, edited, bare))

    def against(seconds):
        return f"{seconds / bare:.1f} times `import jax`: {seconds:.2f} s against {bare:.2f} s"

    yield Figure(
        "`make run`'s study from a cold cache", against(cold), "10 times", cold <= 10 * bare
    )
    yield Figure(
        "The same after editing a number",
        f"{against(edited)}; {sum(compiled)} of {len(EDITS)} edits compiled",
        "3 times, and nothing compiled",
        edited <= 3 * bare and not any(compiled),
    )
    measured = f"{against(second)}; first run {first:.1f} s; `--help` {helping:.2f} s"
    yield Figure("Second `shellsweep eval`", measured, "3 times at most", second <= 3 * bare)
