"""Every example in the README and the docs, runs as written."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest
import typer.main
from typer.testing import CliRunner

import shellsweep
from shellsweep.cli import app

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
HULL = {"ring_spacing": 0.2, "ring_height": 0.04, "ring_thickness": 0.004, "pressure": -1e5}


def blocks(language):
    for page in PAGES:
        found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
        yield from ((f"{page.stem}-{index}", text) for index, text in enumerate(found))


def cases(pairs):
    return [pytest.param(value, id=name) for name, value in pairs]


def words(line):
    return [float(w) if re.fullmatch(r"[-+]?\d+\.\d+", w) else w for w in line.split()]


def assert_sound(frame):
    if "iterations" in frame:
        assert set(frame.status) == {"optimal"}, set(frame.status_reason)
    else:
        assert (frame.status == "ok").mean() > 0.5


@pytest.mark.parametrize("text", cases(blocks("toml")))
def test_study_in_the_docs(text, tmp_path):
    """A fragment must be TOML. A whole study runs, unless it needs the reader's own file."""
    study = tomllib.loads(text)
    assert study
    if "model" in study and "file" not in study.get("sweep", {}):
        assert_sound(shellsweep.run(study, tmp_path).to_pandas())


@pytest.mark.parametrize("text", cases(blocks("python")))
def test_python_in_the_docs(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if "results/barrel" in text:
        plain = {"material": "al-2219-t87", "radius": 1, "length": 2, "skin_thickness": 0.004}
        shellsweep.run(
            {"model": "ring_stiffened_cylinder", "inputs": plain | HULL}, "results/barrel"
        )
    (tmp_path / "example.py").write_text(text)
    assert runpy.run_path("example.py", run_name="__main__")


def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch):
    """Its commands run in order. This holds the page to the product; it checks no physics."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    page, printed = (ROOT / "docs/tutorial.md").read_text(), ""
    for language, text in re.findall(r"^```(sh|text)\n(.*?)^```", page, re.M | re.S):
        for line in text.replace("\\\n", "").splitlines():
            if language == "text":
                shown = [w if type(w) is str else pytest.approx(w, rel=2e-3) for w in words(line)]
                assert shown in map(words, printed.splitlines())
            else:
                done = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
                assert done.exit_code == 0, done.output
                printed = done.stdout


def test_commands_in_the_docs_use_options_that_exist():
    commands = typer.main.get_command(app).commands
    lines = [
        m
        for _, text in blocks("(?:sh|bash)")
        for m in re.findall(r"(?:^|bin/)shellsweep (\w.*)", text, re.M)
    ]
    assert len(lines) > 10
    for line in lines:
        name, *words = shlex.split(line.rstrip("\\"), comments=True)
        known = {flag for parameter in commands[name].params for flag in parameter.opts}
        assert {word for word in words if word.startswith("--")} <= known, line


def test_links_in_the_docs_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_reference_is_up_to_date():
    pages = runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]()
    stored = {path.name: path.read_text() for path in (ROOT / "docs/reference").iterdir()}
    assert stored == pages, "run make docs"
