"""What a sweep costs beyond its compiled function, in time and in memory.

The study is every output of a stiffened barrel at Sobol points of five inputs. The baseline calls
the same compiled function on all cores, on inputs that are already in memory, and keeps nothing.
Memory is the peak resident size of ``shellsweep run`` in a process of its own, with compiled code
from the cache. The rate is also set against that of release 0.1.0, which is taken from git; the two
take turns in processes of their own, and neither's compiling is timed.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import shellsweep
from benchmarks.timing import Figure, best
from shellsweep.sweeps.engine.machine import find_device, usable_cores
from shellsweep.sweeps.engine.rows import RowEvaluator, Task
from shellsweep.sweeps.study.study import load_study

_MEASURE = """
import json, re, sys, tempfile, shellsweep
with tempfile.TemporaryDirectory() as folder:
    shellsweep.run(json.loads(sys.argv[1]), folder).select(sort=["mass"], feasible=True)
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
_RATE = """
import json, sys, tempfile, time, shellsweep
study, times = json.loads(sys.argv[1]), []
for _ in range(3):
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        shellsweep.run(study, folder)
        times.append(time.perf_counter() - started)
print(study["sweep"]["samples"] / min(times))
"""
_RELEASE, _ROOT = "bc9d549", Path(__file__).parents[1]


def study(rows):
    inputs = {"material": "al-2219-t87", "radius": 2.0, "length": 4.0, "axial_load": 5e6}
    inputs |= {"stringer_thickness": 2.5e-3, "ring_thickness": 2e-3}
    spans = {
        "skin_thickness": (1.5e-3, 4e-3),
        "stringer_spacing": (0.04, 0.12),
        "stringer_height": (0.02, 0.05),
        "ring_spacing": (0.2, 0.5),
        "ring_height": (0.03, 0.09),
    }
    vary = {name: {"min": low, "max": high} for name, (low, high) in spans.items()}
    sweep = {"method": "sobol", "samples": rows, "vary": vary}
    return {"model": "stiffened_cylinder", "inputs": inputs, "sweep": sweep}


def peak_megabytes(rows):
    command = [sys.executable, "-c", _MEASURE, json.dumps(study(rows))]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) / 1024


def against_the_release(rows):
    def rate(folder):
        command = [sys.executable, "-c", _RATE, json.dumps(study(rows))]
        return float(subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout)

    with tempfile.TemporaryDirectory() as old:
        archive = Path(old, "release.tar")
        subprocess.run(
            ["git", "archive", "-o", archive, _RELEASE, "shellsweep"], cwd=_ROOT, check=True
        )
        shutil.unpack_archive(archive, old)
        before, now = map(max, zip(*[(rate(old), rate(_ROOT)) for _ in range(2)], strict=True))
    measured = f"{now / before:.1f} times release 0.1.0: {now:,.0f} rows/s against {before:,.0f}"
    return Figure("Sweep of all outputs to Parquet", measured, "twice", now >= 2 * before)


def run():
    rows = 2**19
    yield against_the_release(rows // 2)
    s = load_study(study(rows))
    task = Task(s.model, s.groups[0].layout, s.outputs, tuple(s.sampler.numbers))
    evaluator = RowEvaluator(task, find_device("cpu"))
    calls = list(
        task.calls(s.groups[0].fixed | s.sampler.sample(0, rows), rows, evaluator.capacity)
    )

    def function_alone():
        with ThreadPoolExecutor(usable_cores()) as pool:
            list(pool.map(lambda call: len(evaluator.program(*call)), calls))

    def whole_sweep():
        with tempfile.TemporaryDirectory() as folder:
            shellsweep.run(study(rows), folder)

    alone, whole = best(function_alone, 2), best(whole_sweep, 2)
    work = "Sweep of all outputs to Parquet"
    measured = (
        f"{100 * (whole / alone - 1):+.0f} % on the function alone; {rows / whole:,.0f} rows/s"
    )
    yield Figure(work, measured, "25 % at most", whole <= 1.25 * alone)
    small, large = peak_megabytes(10**6), peak_megabytes(10**7)
    measured = f"{small:.0f} MB at 1 million rows, {large:.0f} MB at 10 million"
    yield Figure(work, measured, "under 1.5 GB, level within 10 %", large < min(1500, 1.1 * small))
