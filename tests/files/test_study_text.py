"""Study files as editors save them."""

import pytest

from shellsweep.errors import InputError
from shellsweep.sweeps.study.study import load_study
from shellsweep.sweeps.study.study_text import MAX_BYTES, parse_toml
from tests.tube import tube

TEXT = '# Behälter\n[inputs]\nangle = "54.7°"\nstress = "2 N/mm²"\nload = -2\n'
DATA = {"inputs": {"angle": "54.7°", "stress": "2 N/mm²", "load": -2}}


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"])
def test_encodings_and_line_ends(encoding, end):
    assert parse_toml(TEXT.replace("\n", end).encode(encoding)) == DATA


def test_comments_may_be_in_any_code_page():
    assert parse_toml("a = 1 # 圧力容器\n".encode("cp932")) == {"a": 1}


def test_typeset_signs_are_mended_only_outside_strings():
    text = 'a\u00a0= “2 mm”\nb = \u22122\nc = "“kept” [[ . . #"'
    assert parse_toml(text.encode()) == {"a": "2 mm", "b": -2, "c": "“kept” [[ . . #"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a = 2 mm", "needs quotes"),
        ("a = { min = 2mm }", "needs quotes"),
        ("a = 2,5", "decimal point"),
        ("a = .5", "digit on each side"),
        ("a = inside", "a word needs quotes"),
        (r'file = "C:\Users\x.csv"', "single quotes"),
    ],
)
def test_a_slip_is_named_with_its_line(line, cause):
    with pytest.raises(InputError, match=f"line 2.*{cause}"):
        parse_toml(f"b = 1\n{line}\n".encode())


@pytest.mark.parametrize(
    "text",
    ["#" * (MAX_BYTES + 1), "a = " + "[" * 10**5, "a." * 10**5 + "a = 1", "a = " + "9" * 10**5],
    ids=["size", "lists", "keys", "digits"],
)
def test_limits(text):
    with pytest.raises(InputError, match="limit"):
        parse_toml(text.encode())


def test_windows_paths(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "table.csv").write_text(
        "radius,length,thickness,material\n1,2,3,steel-304"
    )
    sweep = "[sweep]\nmethod = 'table'\nfile = 'data\\table.csv'"
    assert load_study(parse_toml(sweep.encode()) | {"model": tube}, tmp_path).sampler.rows == 1
    with pytest.raises(InputError, match="single quotes"):
        load_study(parse_toml(sweep.replace("'", '"').encode()) | {"model": tube}, tmp_path)
