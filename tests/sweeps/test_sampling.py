from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kstest, qmc

import shellsweep
from shellsweep.sweeps.study.sequences import LatinHypercube, Random, Sobol
from shellsweep.sweeps.study.study import load_study
from tests.sweeps.studies import YIELD, E, mass, study

SPANS = {
    "radius": {"min": "50 mm", "max": "200 mm"},
    "pressure": {"min": "0.1 MPa", "max": "10 MPa", "scale": "log"},
    "ends": ["pinned", "fixed"],
}


def test_sobol_is_scipys():
    engine = qmc.Sobol(5, bits=32, rng=7)
    np.testing.assert_array_equal(
        np.transpose(Sobol(5, 0, 7).points(np.arange(2**17))), engine.random(2**17)
    )


@given(st.integers(1, 3000), st.integers(0, 99))
def test_latin_hypercube_fills_every_stratum_once(samples, seed):
    for column in LatinHypercube(2, samples, seed).points(np.arange(samples)):
        np.testing.assert_array_equal(np.sort(np.floor(column * samples)), np.arange(samples))


@pytest.mark.parametrize("sequence", [Random, LatinHypercube])
def test_points_are_uniform_and_uncorrelated(sequence):
    rows = np.arange(20_000)
    points = sequence(4, len(rows), 1).points(rows)
    assert min(kstest(column, "uniform").pvalue for column in points) > 0.01
    assert np.abs(np.corrcoef([*points, rows]) - np.eye(5)).max() < 0.03


@pytest.mark.parametrize("method", ["sobol", "lhs", "random"])
def test_a_far_row_needs_none_before_it(method):
    sampler = load_study(study(sweep={"method": method, "samples": 10**9, "vary": SPANS})).sampler
    far = 10**9 - 10
    for name, column in sampler.sample(far, far + 10).items():
        np.testing.assert_array_equal(column[6:], sampler.sample(far + 6, far + 10)[name])


def test_grid_with_pairs_scales_and_choices(tmp_path):
    vary = {
        "radius": ["50 mm", "0.1 m"],
        "material": ["al-2219-t87", "AL-6061-T6"],
        "thickness": {"min": "1 mm", "max": "2 mm", "count": 2},
        "axial_load": {"min": "1 kN", "max": "100 kN", "count": 3, "scale": "log"},
        "ends": ["pinned", "fixed"],
    }
    whole = study(
        sweep={"vary": vary, "paired": [["radius", "thickness"]]}, outputs=["mass", "margin"]
    )
    frame = shellsweep.run(whole, tmp_path).to_pandas()
    assert list(frame.columns) == ["row", *vary, "mass", "margin", "status"]
    assert frame.attrs["units"]["axial_load"] == "N"
    expected = product([0.05, 0.1], ["al-2219-t87", "al-6061-t6"], [1e3, 1e4, 1e5], vary["ends"])
    for row, (radius, material, load, ends) in zip(frame.itertuples(), expected, strict=True):
        assert (row.material, row.ends) == (material, ends)
        assert (row.radius, row.thickness, row.axial_load) == pytest.approx(
            (radius, radius / 50, load)
        )
        if material == "al-2219-t87":
            euler = np.pi**3 * E * radius**3 * row.thickness / 9 * (4 if ends == "fixed" else 1)
            assert (row.mass, row.margin) == pytest.approx(
                (mass(radius, radius / 50), euler / load - 1)
            )
    assert frame.mass.nunique() == 4


def test_rows_do_not_depend_on_chunks_or_workers(tmp_path):
    whole = study(sweep={"method": "lhs", "samples": 3000, "seed": 5, "vary": SPANS})
    one = shellsweep.run(whole | {"chunk_rows": 3000}, tmp_path / "a", workers=1).to_pandas()
    shellsweep.run(whole | {"chunk_rows": 77}, tmp_path / "b", workers=3)
    pd.testing.assert_frame_equal(one, pd.read_parquet(tmp_path / "b"), check_exact=True)
    assert np.median(one.pressure) == pytest.approx(1e6, rel=0.01)


def test_derivatives_and_bad_rows_in_a_table(tmp_path):
    (tmp_path / "designs.csv").write_text("thickness [mm],pressure\n2,1e6\n-1,1e6\n20,3e6\n")
    whole = study(
        sweep={"method": "table", "file": str(tmp_path / "designs.csv")},
        derivatives={"of": ["mass", "margin"], "wrt": ["thickness", "safety_factor"]},
    )
    frame = shellsweep.run(whole, tmp_path / "r").to_pandas()
    assert list(frame.status) == ["ok", "invalid", "out_of_range"]
    assert frame.loc[1, ["mass", "governing_mode", "d_mass_d_thickness"]].isna().all()
    assert frame.d_mass_d_thickness[0] == pytest.approx(mass(0.1, 1.0))
    assert frame.d_margin_d_safety_factor[0] == pytest.approx(-YIELD / 50e6)
    assert frame.attrs["units"]["d_mass_d_thickness"] == "kg/(m)"


def test_a_sweep_of_load_cases(tmp_path):
    cases = [{"name": "a", "pressure": 2e6}, {"name": "b", "safety_factor": 2}]
    whole = study(cases=cases, sweep={"vary": {"pressure": [5e5, 3e6]}})
    results = shellsweep.run(whole, tmp_path)
    frame = results.to_pandas()
    assert list(frame.governing_case) == ["a", "b"]
    np.testing.assert_allclose(frame.margin, YIELD / np.array([1e8, 3e8]) - 1)
    np.testing.assert_allclose(frame.hoop_stress, [1e8, 1.5e8])
    assert results.manifest.study["cases"] == {"a": {"pressure": 2e6}, "b": {"safety_factor": 2.0}}
