"""The service beside the command line, under load, and against its own description."""

import json
import os
import signal
import sys
import time
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from random import Random

import httpx
import pytest
import schemathesis
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from schemathesis import checks
from support.checks import one_in
from support.projects import written
from support.running import ozone
from support.serving import serving

BAKERY = json.loads((ROOT / "ozone/web/examples/bakery.json").read_text())
SHIPMENT = json.loads((ROOT / "ozone/web/examples/shipment.json").read_text())
LATE = {"format": "ozone-plan/1", "activities": [{"name": "a", "duration": 3, "deadline": 2}]}
TOKEN = "a-token-for-this-test"


def post(server, route, body, timeout=60, headers=None, **terms):
    content = body if isinstance(body, bytes | str) else json.dumps(body)
    return httpx.post(
        server.url + route,
        content=content,
        params=terms,
        headers=headers,
        timeout=timeout,
        trust_env=False,
    )


def hard():
    random = Random(0)
    activities = [
        {
            "name": str(at),
            "duration": random.randint(1, 30),
            "uses": {each: random.randint(1, 6) for each in "abc"},
        }
        for at in range(80)
    ]
    return {
        **LATE,
        "resources": [{"name": each, "capacity": 10} for each in "abc"],
        "activities": activities,
    }


def eventually(holds):
    for _ in range(400):
        if holds():
            return True
        time.sleep(0.05)
    return False


@pytest.fixture(scope="module")
def description(server):
    return schemathesis.openapi.from_url(f"{server.url}/openapi.json")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [('"duration": 1.5', "not 1.5"), ('"duration": NaN', "not NaN"), ('"name": "b"', "twice")],
)
def test_a_plan_inside_a_body_is_read_as_strictly_as_a_file(server, entry, cause):
    plan = f'{{"format": "ozone-plan/1", "activities": [{{"name": "a", {entry}}}]}}'
    reply = post(server, "/repair", f'{{"plan": {plan}, "events": {{"now": 0, "events": []}}}}')
    assert reply.status_code == 400
    assert cause in reply.json()["message"]


@pytest.mark.parametrize(
    ("command", "plan", "terms"),
    [
        ("bounds", BAKERY, {"deadline": "earliest"}),
        ("bounds", SHIPMENT, {}),
        ("bounds", LATE, {}),
        ("schedule", BAKERY, {"iterations": 2, "workers": 1, "objective": "makespan=2"}),
        ("solve", SHIPMENT, {"method": "search"}),
        ("tighten", SHIPMENT, {"unit": "day", "kind": "same_start"}),
        ("risk", BAKERY, {"runs": 5, "seed": 3}),
    ],
)
def test_it_answers_as_the_command_does(server, description, command, plan, terms, tmp_path):
    options = [f"--{name}={value}" for name, value in terms.items()]
    expected = ozone(command, written(tmp_path, json.dumps(plan), "plan.json"), *options, "--json")
    response = post(server, f"/{command}", plan, **terms)
    assert (response.status_code, response.json()) == (200, expected.answer)
    description[f"/{command}"]["POST"].validate_response(response)


def test_the_other_routes(server, description):
    def answer(route, body, **terms):
        description[route]["POST"].validate_response(response := post(server, route, body, **terms))
        return response.json()

    old = answer("/schedule", BAKERY)
    events = {"now": 0, "events": [{"kind": "release", "activity": "load the van", "time": 140}]}
    assert answer("/repair", {"plan": BAKERY, "schedule": old, "events": events})["moved"] == [
        "load the van"
    ]
    assert answer("/why", BAKERY, activity="bake rye")["est"] == 65
    assert answer("/query", {"program": "", "goal": "uses(oven, K)", "plan": BAKERY})["answers"][
        0
    ] == {"K": "bake buns"}
    assert answer("/check", {"program": "n(1). :- n(X)."})["violations"][0]["values"] == {"X": "1"}
    workbook = b64decode(
        answer("/convert", "Name,Duration\na,2", format="csv", start="2027-01-04", to="xlsx")[
            "base64"
        ]
    )
    assert answer("/bounds", workbook, format="xlsx")["earliest_finish_at"] == "2027-01-05T17:00:00"
    assert "deadline = 2" in answer("/convert", LATE, to="toml")["text"]
    ranges = answer("/tighten", SHIPMENT, unit="day", kind="same_start")["ranges"]
    assert ranges[0] == {
        "kind": "same_start",
        "from": "order",
        "to": "ship",
        "min": 1,
        "max": 3,
        "unit": "day",
    }
    assert (
        "business_day"
        in httpx.get(f"{server.url}/granularities", trust_env=False).json()["granularities"]
    )


def test_bad_input_gets_the_commands_message(server, tmp_path):
    path = written(tmp_path, text := '{"format": "ozone-plan/1", "activites": []}', "plan.json")
    response = post(server, "/bounds", text)
    expected = ozone("bounds", path, "--json").answer["message"].replace(str(path), "the plan")
    assert (response.status_code, response.json()) == (
        400,
        {"status": "error", "message": expected},
    )


@pytest.mark.parametrize(
    ("body", "terms", "cause"),
    [
        (BAKERY, {"time_limt": 1}, "did you mean 'time_limit'"),
        (BAKERY, {"time_limit": 21}, "past this server's"),
        (BAKERY, {"format": "pickle"}, "the parameter 'format'"),
        (
            "Name,Duration\na,1",
            {"format": "csv", "holidays": "days.ics"},
            "the parameter 'holidays'",
        ),
        ('calculus "handover.toml"', {"format": "sit"}, "cannot name a file"),
    ],
)
def test_what_it_refuses(server, body, terms, cause):
    response = post(server, "/schedule", body, **terms)
    assert (response.status_code, cause in response.json()["message"]) == (400, True), response.text


def test_it_checks_host_and_origin(server):
    headers = [
        {"host": "example.test"},
        {"origin": "http://example.test"},
        {"origin": "null"},
        {"origin": server.url},
    ]
    assert [post(server, "/bounds", BAKERY, headers=each).status_code for each in headers] == [
        403,
        403,
        403,
        200,
    ]
    assert "needs a token" in ozone("serve", "--host", "0.0.0.0").err


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the workers in /proc")
def test_limits_overload_deaths_and_clients_that_leave():
    options = (
        "--workers",
        2,
        "--queue",
        0,
        "--body",
        1,
        "--seconds",
        4,
        "--memory",
        300,
        "--token",
        TOKEN,
    )
    with serving(*options) as server, ThreadPoolExecutor(1) as thread:

        def ask(route, body, **terms):
            return post(server, route, body, headers={"authorization": f"Bearer {TOKEN}"}, **terms)

        def is_searching():
            return ask("/solve", LATE).status_code == 503

        def search():
            while (response := ask("/schedule", hard(), iterations=10**6)).status_code == 503:
                pass
            return response.json()["message"]

        assert post(server, "/bounds", BAKERY).status_code == 401
        assert ask("/bounds", b" " * (2**20 + 1)).status_code == 413
        heavy = thread.submit(search)
        assert eventually(is_searching)
        assert ask("/bounds", BAKERY).json()["status"] == "consistent"
        assert "within the limit of 4 s" in heavy.result()

        heavy = thread.submit(search)
        assert eventually(is_searching)
        for worker in server.workers():
            os.kill(worker, signal.SIGKILL)
        assert "its worker died" in heavy.result()
        assert eventually(lambda: ask("/solve", BAKERY).json()["status"] == "consistent")

        before = server.workers()
        with suppress(httpx.TimeoutException):
            ask("/schedule", hard(), timeout=0.5, time_limit=3)
        assert eventually(lambda: before - server.workers())

        greedy = ask(
            "/solve",
            "2999\n" + "".join(f"{at} {(at + 1) % 3000} ( < > )\n" for at in range(3000)) + ".",
            format="csp",
            count=True,
        )
        assert greedy.json()["status"] == "unknown"
        assert eventually(lambda: ask("/bounds", BAKERY).json()["status"] == "consistent")


CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "route",
    [
        "bounds",
        "schedule",
        "solve",
        "repair",
        "why",
        "tighten",
        "risk",
        "query",
        "check",
        "convert",
    ],
)
def test_schemathesis_finds_no_fault(description, route):
    @one_in(15)
    @given(description[f"/{route}"]["POST"].as_strategy(), st.booleans())
    def run(case, is_sound):
        if is_sound and route not in (
            "repair",
            "query",
            "check",
        ):  # or few would get past the reader
            case.body, case.media_type = SHIPMENT, "application/json"
            case.query = {
                key: case.query[key]
                for key in case.query.keys() & {"activity", "deadline", "kind", "to", "method"}
            }
        if route == "risk":
            case.query = (case.query or {}) | {"runs": 2}
        case.call_and_validate(checks=CHECKS)

    run()
