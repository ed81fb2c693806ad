"""The optima of a study, as inputs in SI."""

import tempfile

import shellsweep


def optima(study):
    """For each row, the values that the study varies or sizes, to six figures."""
    with tempfile.TemporaryDirectory() as folder:
        rows = shellsweep.run(study, folder, workers=1).to_pandas()
    assert set(rows.status) == {"optimal"}, rows.status_reason
    names = [*study.get("sweep", {}).get("vary", ()), *study["optimize"]["variables"]]
    return rows[names].map(lambda value: float(f"{value:.6g}")).to_dict("records")
