import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import shellsweep
from tests.sweeps.studies import TUBE

STUDY = """
model = "tube.py:tube"
chunk_rows = 100
[inputs]
material = "al-2219-t87"
radius = "100 mm"
length = "3 m"
[sweep]
method = "random"
samples = 40000
[sweep.vary]
thickness = { min = "1 mm", max = "12 mm" }
pressure = { min = "1 MPa", max = "9 MPa" }
"""


@pytest.fixture
def study(tmp_path):
    shutil.copy(TUBE.rpartition(":")[0], tmp_path)
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def start(study, out, before="pass"):
    script = f"import resource, signal; from shellsweep.cli import main; {before}; main()"
    command = [sys.executable, "-c", script, "run", study, "--out", out]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def parts(out):
    return sorted(Path(out).glob("part-*"))


def wait_for_parts(process, out, count):
    while len(parts(out)) < count:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.002)


def test_kill_interrupt_and_full_disk_lose_and_double_nothing(study, tmp_path):
    out = tmp_path / "out"
    killed = start(study, out)
    wait_for_parts(killed, out, 5)
    killed.send_signal(signal.SIGSTOP)
    with pytest.raises(shellsweep.InputError, match="another run is writing"):
        shellsweep.run(study, out)
    killed.kill()
    killed.communicate()
    first = {path: path.stat().st_mtime_ns for path in parts(out)}
    assert len(pd.read_parquet(out)) == 100 * len(first) < 40000
    with pytest.warns(UserWarning, match="unfinished"):
        shellsweep.open(out).to_pandas()

    interrupted = start(study, out, "signal.signal(signal.SIGINT, signal.default_int_handler)")
    wait_for_parts(interrupted, out, len(first) + 5)
    interrupted.send_signal(signal.SIGINT)
    assert "same command resumes" in interrupted.communicate()[1]
    assert interrupted.returncode == 1

    full = start(study, out, "resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))")
    message = full.communicate()[1]
    assert full.returncode == 1
    assert "cannot write" in message
    assert "Traceback" not in message

    cut = parts(out)[-1]
    cut.write_bytes(cut.read_bytes()[:500])
    shellsweep.run(study, out)
    clean = shellsweep.run(study, tmp_path / "clean").to_pandas()
    pd.testing.assert_frame_equal(pd.read_parquet(out), clean, check_exact=True)
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in first.items())
    assert not list(out.glob(".*"))


def test_a_folder_takes_only_its_own_study_and_physics(study, tmp_path):
    out, model = tmp_path / "out", tmp_path / "tube.py"
    small = STUDY.replace("40000", "200")
    study.write_text(small)
    shellsweep.run(study, out)
    before = {path: path.read_bytes() for path in out.iterdir()}

    model.write_text(model.read_text() + "\n# A comment changes nothing.\n")
    study.write_text(small.replace('"3 m"', '"300 cm"'))
    assert shellsweep.run(study, out).complete

    model.write_text(
        model.read_text()
        .replace("1 if d.ends", "1.1 if d.ends")
        .replace("mass = 2 *", "mass = 2.1 *")
    )
    with pytest.warns(UserWarning, match="different physics .mass is off by 5.0e-02"):
        shellsweep.run(study, out)
    parts(out)[-1].rename(tmp_path / "last")
    with pytest.raises(shellsweep.InputError, match="different physics"):
        shellsweep.run(study, out)
    (tmp_path / "last").rename(out / "part-0000000001.parquet")
    study.write_text(small.replace('"3 m"', '"4 m"'))
    with pytest.raises(shellsweep.InputError, match="different study"):
        shellsweep.run(study, out)
    with pytest.raises(shellsweep.InputError, match="holds other files"):
        shellsweep.run(study, tmp_path)
    assert {path: path.read_bytes() for path in out.iterdir()} == before

    manifest = json.loads(before[out / "_manifest.json"])
    assert (manifest["format_version"], manifest["precision"]) == (1, "float64")
    (out / "_manifest.json").write_text(json.dumps(manifest | {"format_version": 99}))
    with pytest.raises(shellsweep.InputError, match="upgrade"):
        shellsweep.open(out)
