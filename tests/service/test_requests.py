"""The service over real HTTP."""

import io
import json
import math
import os
import re

import jsonschema
import pandas as pd
import psutil
import pyarrow.parquet as pq
import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from schemathesis import checks

import shellsweep
from shellsweep.kernels.contract.registry import all_models
from shellsweep.service.input_schema import input_schema
from tests.cluster.studies import TUBE, finish, save, start, toml
from tests.service.server import INPUTS, TOKEN, serving, study


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("data"), "--limit", "groups=3") as running:
        yield running


@pytest.fixture(scope="module")
def done(server):
    response = server.http.post("/jobs", content=toml(study()))
    job = server.ended(response.json()["id"])
    assert (job["state"], job["rows_done"], job["rows"]) == ("done", 250, 250), job
    return job["id"]


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections("inet")
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_every_route_needs_the_token(server):
    paths = server.stranger.get("/openapi.json").json()["paths"]
    routes = [(method, re.sub("{.*}", "x", path)) for path in paths for method in paths[path]]
    assert len(routes) >= 13
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": f"Basic {TOKEN}"}):
        assert {server.stranger.request(*r, headers=headers).status_code for r in routes} == {401}


def test_the_docs_page_loads_nothing_from_elsewhere(server):
    page = server.stranger.get("/docs").text
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(links) >= 2
    assert "://" not in page
    assert {server.stranger.get(link).status_code for link in links} == {200}


def test_models_are_listed(server):
    assert [entry["name"] for entry in server.http.get("/models").json()] == list(all_models())
    assert server.http.get("/models/wound_cylinder").json()["inputs"]["radius"]["unit"] == "m"
    assert "did you mean" in server.http.get("/models/wound_cylindre").json()["detail"]
    schema = server.http.get("/models/wound_cylinder/schema").json()
    jsonschema.validate(INPUTS, schema)
    for wrong in ({"radius": -1}, {"radios": 1}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(INPUTS | wrong, schema)


def test_every_example_fits_its_models_schema():
    types = jsonschema.Draft202012Validator.TYPE_CHECKER
    lists = types.redefine("array", lambda _, value: isinstance(value, list | tuple))
    validator = jsonschema.validators.extend(jsonschema.Draft202012Validator, type_checker=lists)
    for model in all_models().values():
        validator(input_schema(model)).validate(dict(model.example.inputs))


def test_one_design_is_evaluated(server):
    asked = {"model": "wound_cylinder", "inputs": INPUTS, "outputs": ["mass"]}
    row = server.http.post("/evaluate", json=asked).json()
    assert row["mass"] == pytest.approx(2 * math.pi * 0.2 * 1 * 5e-3 * 2000)
    assert row["status"] == "ok"


def test_results_download_as_one_file_equal_to_a_local_run(server, done, tmp_path):
    table = pq.read_table(io.BytesIO(server.http.get(f"/jobs/{done}/results").content))
    assert table.equals(shellsweep.run(study(), tmp_path).to_arrow())
    assert table.schema.field("mass").metadata[b"unit"] == b"kg"


def test_a_job_takes_formulas_and_runs_none_as_code(server):
    asked = study(2) | {"derived": {"hoop": "pressure * radius / 2 mm"}, "outputs": ["hoop"]}
    job = server.ended(server.http.post("/jobs", json=asked).json()["id"])
    table = pq.read_table(io.BytesIO(server.http.get(f"/jobs/{job['id']}/results").content))
    assert table["hoop"].to_pylist() == pytest.approx([5e8, 2.5e9])
    assert table.schema.field("hoop").metadata[b"unit"] == b"Pa"
    refused = {"__import__('os')": "no meaning", "1+" * 600 + "1": "1,000", "-" * 99 + "1": "64"}
    for formula, cause in refused.items():
        response = server.http.post("/jobs", json=asked | {"derived": {"hoop": formula}})
        assert (response.status_code, cause in response.json()["detail"]) == (422, True)


def test_pages_cross_parts_and_always_carry_the_status(server, done):
    def page(**query):
        return server.http.get(f"/jobs/{done}/rows", params=query).json()

    middle = page(offset=95, limit=110, columns="mass")
    assert [row["row"] for row in middle["rows"]] == list(range(95, 205))
    assert middle["units"] == {"row": "", "mass": "kg", "status": ""}
    assert (len(page(offset=240)["rows"]), page(offset=250)["rows"]) == (10, [])
    assert "page_rows" in page(limit=1001)["detail"]
    assert "'weight' is none of" in page(columns="weight")["detail"]


def test_submit_follows_a_job_and_saves_its_results_and_report(server, tmp_path):
    environment = os.environ | {"SHELLSWEEP_TOKEN": TOKEN, "SHELLSWEEP_URL": server.url}
    files = "--out", tmp_path / "rows.parquet", "--report", tmp_path / "report.html"
    code, printed = finish(start("submit", save(study(3), tmp_path), *files, env=environment))
    assert code == 0, printed
    assert list(pd.read_parquet(tmp_path / "rows.parquet")["radius"]) == pytest.approx(
        [0.1, 0.3, 0.5]
    )
    page = (tmp_path / "report.html").read_text()
    assert "wound_cylinder" in page
    assert str(server.data) not in page

    environment["SHELLSWEEP_TOKEN"] = "wrong"
    code, printed = finish(start("submit", tmp_path / "study.toml", env=environment))
    assert (code, "is not this service's token" in printed) == (2, True)


def test_a_request_cannot_name_code_a_path_or_a_url(server, tmp_path):
    witness, table = tmp_path / "ran", tmp_path / "rows.csv"
    (tmp_path / "model.py").write_text(f"open({str(witness)!r}, 'w')\n{TUBE.read_text()}")
    table.write_text("radius\n0.2\n")
    for name in (f"{tmp_path}/model.py:tube", "../model.py:tube", f"{server.url}/m.py:tube"):
        for route in ("/jobs", "/evaluate"):
            response = server.http.post(route, json={"model": name})
            assert (response.status_code, "loads no files" in response.text) == (422, True)
    for file in (str(table), f"{server.url}/rows.csv"):
        response = server.http.post(
            "/jobs", json=study() | {"sweep": {"method": "table", "file": file}}
        )
        assert (response.status_code, "reads no files" in response.text) == (422, True)
    assert server.http.post("/jobs", json=study() | {"out": str(tmp_path)}).status_code == 422
    assert not witness.exists()


def _sized(rows, **settings):
    variables = {"hoop_thickness": {"min": 1e-4, "max": 1e-2}}
    return study(rows) | {"optimize": {"minimize": "mass", "variables": variables, **settings}}


_SCATTER = {"inputs": {"pressure": {"distribution": "normal", "cov": 0.1}}}


def _panel(**changes):
    example = all_models()["cylindrical_panel"].example.inputs
    angles = {k: f"{v} rad" for k, v in example.items() if "phi" in k or k == "angle"}
    return {"model": "cylindrical_panel", "inputs": {**example, **angles, **changes}}


@pytest.mark.parametrize(
    ("limit", "asked"),
    [
        ("rows", study(100_000_001, 2**20)),
        ("rows", study(1001) | {"scatter": _SCATTER | {"samples": 100_000}}),
        ("searches", study(1_000_001, 2**20) | {"scatter": _SCATTER}),
        ("parts", study(20_001, 1)),
        ("searches", _sized(1001, starts=1000)),
        ("iterations", _sized(2, max_iterations=20_001)),
        ("terms", _panel(axial_terms=300, hoop_terms=200)),
        ("groups", _panel() | {"sweep": {"vary": {"axial_terms": [10, 20, 30, 40]}}}),
    ],
)
def test_a_study_past_a_limit_is_refused_by_its_name(server, limit, asked):
    response = server.http.post("/jobs", json=asked)
    most = server.http.get("/limits").json()[limit]
    assert response.status_code == 422
    assert re.fullmatch(f"{limit}: .* limit of {most:,}", response.json()["detail"])


def test_a_large_body_is_refused_with_or_without_its_length(server):
    body = b"#" * (2**18 + 1)
    for content in (body, iter([body])):
        response = server.http.post("/jobs", content=content)
        assert (response.status_code, "body_bytes" in response.text) == (413, True)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (b"", "model"),
        (b"model = ", "not valid TOML"),
        (b'{"model": ', "not valid JSON"),
        (b'{"a":' + b"[" * 50 + b"]" * 50 + b"}", "nested"),
        (b'{"a":' + b"[" * 100_000, "not valid JSON"),
        (b'{"model": "wound_cylinder", "inputs": {"radius": NaN}}', "finite"),
        (b'{"model": "wound_cylinder", "inputs": {"\\ud800": 1}}', "inputs|unknown"),
        (b'model = "wound_cylinder"\ninputs.radius = 2020-01-01', "radius"),
    ],
    ids=range(8),
)
def test_bad_bodies_are_explained(server, body, message):
    for route in ("/jobs", "/evaluate"):
        response = server.http.post(route, content=body)
        assert response.status_code == 422
        assert re.search(message, response.json()["detail"])


def test_generated_requests_get_only_documented_answers(server, done, monkeypatch, tmp_path):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.chdir(tmp_path)
    schema = schemathesis.openapi.from_url(f"{server.url}/openapi.json")
    wanted = [checks.not_a_server_error, checks.status_code_conformance]
    wanted += [checks.content_type_conformance, checks.response_schema_conformance]
    answers = set()
    for operation in (result.ok() for result in schema.get_all_operations()):
        modes = (operation.as_strategy(mode) for mode in schemathesis.GenerationMode)

        @given(case=next(modes) | next(modes) if operation.body else next(modes))
        @settings(max_examples=12 if operation.body else 5, suppress_health_check=list(HealthCheck))
        def send(case):
            # Made-up names would be refused before anything else is looked at.
            if case.path.endswith(("/rows", "/results")):
                case.path_parameters["job_id"] = done
            if isinstance(case.body, dict):
                case.body["model"] = "wound_cylinder"
            token = {"Authorization": f"Bearer {TOKEN}"}
            answers.add(case.call_and_validate(headers=token, checks=wanted).status_code)

        send()
    assert {200, 404, 422} <= answers


def test_a_job_carries_the_warnings_about_its_results(server, done):
    assert server.job(done)["warnings"] == []
    assert "Shellsweep-Warning" not in server.http.get(f"/jobs/{done}/results").headers
    plate = {"material": "steel-a36", "radius": 1, "thickness": 0.01}
    job = server.ended(server.submit({"model": "round_plate", "inputs": plate}))
    assert "nothing is loaded" in "".join(job["warnings"]), job

    file = server.data / "jobs" / job["id"] / "results/_manifest.json"
    manifest = json.loads(file.read_text())
    manifest["versions"]["shellsweep"], manifest["study"]["model"] = "0.1.0", "skin_bay"
    file.write_text(json.dumps(manifest))
    said = [
        server.job(job["id"])["warnings"][0],
        server.http.get(f"/jobs/{job['id']}/rows").json()["warnings"][0],
        server.http.get(f"/jobs/{job['id']}/results").headers["Shellsweep-Warning"],
    ]
    assert all(text.startswith("these results may be wrong") for text in said)
