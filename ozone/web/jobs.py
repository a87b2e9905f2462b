"""What each route does, in a worker. A source made here has no folder, so it can name no file."""

from base64 import b64encode
from pathlib import Path
from typing import Any

from ozone.answers import jobs
from ozone.answers.answer import Answer, answer_of
from ozone.answers.nets import solve_answer
from ozone.answers.networks import tightened_answer
from ozone.answers.risks import risk_answer, spread_in
from ozone.answers.rules import check_answer, query_answer
from ozone.answers.times import repair_answer, schedule_answer
from ozone.datalog import Program
from ozone.files.formats import Opened
from ozone.files.source import Source, placed_in
from ozone.files.trees import Parsed, check_keys, mapping, parse_json
from ozone.qualitative import TIU
from ozone.web.worker import Call

PLAN = "the plan"
Reading = dict[str, Any]  # the format, and its options


def opened(call: Call, reading: Reading) -> Opened:
    options = {name: value for name, value in reading.items() if value is not None}
    return Opened(Source(call.body, PLAN, call.notes), options.pop("format", "json"), options)


def parts_of(
    call: Call, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Of a body that holds several things."""
    with placed_in(source := Source(call.body, "the body")):
        parts = mapping(parse_json(source), "it")
        check_keys(parts, (*required, *optional), required)
    return parts


def source_of(part: Any, name: str, call: Call) -> Source:
    return Parsed(part, name, call.notes)


def plan_in(part: Any, call: Call) -> Opened:
    return Opened(source_of(part, PLAN, call), "json", {})


def bounds(call: Call, reading: Reading, deadline: str | None, resources: bool) -> Answer:
    return jobs.bounds(opened(call, reading), deadline, resources)


def schedule(call: Call, reading: Reading, objective: str | None, **limits: Any) -> Answer:
    wanted = jobs.objective_in(objective)
    return schedule_answer(
        opened(call, reading).load().schedule(objective=wanted, **limits), wanted is not None
    )


def solve(call: Call, reading: Reading, method: str, **terms: Any) -> Answer:
    return solve_answer(
        opened(call, reading),
        method,
        chip=TIU() if method == "tiu" else None,
        waveform=None,
        **terms,
    )


def repair(call: Call, **limits: Any) -> Answer:
    parts = parts_of(call, ("plan", "events"), ("schedule",))
    old = (
        None
        if parts.get("schedule") is None
        else source_of(parts["schedule"], "the schedule", call)
    )
    events = source_of(parts["events"], "the events", call)
    return repair_answer(jobs.repaired(plan_in(parts["plan"], call).load(), old, events, **limits))


def why(call: Call, reading: Reading, activity: str) -> Answer:
    return jobs.why(opened(call, reading), activity)


def tighten(call: Call, reading: Reading, **terms: Any) -> Answer:
    return tightened_answer(opened(call, reading).load(), **terms)


def risk(call: Call, reading: Reading, spread: str | None, **terms: Any) -> Answer:
    plan = opened(call, reading).load()
    return risk_answer(plan, plan.risk(spread=spread_in(spread), workers=1, **terms))


def _program_and_plan(call: Call, parts: dict[str, Any]) -> tuple[Program, Any]:
    program = Program(parts["program"], "the program")
    return program, None if parts.get("plan") is None else plan_in(parts["plan"], call).load()


def query(call: Call, why: bool, **terms: Any) -> Answer:
    program, plan = _program_and_plan(call, parts := parts_of(call, ("program", "goal"), ("plan",)))
    return query_answer(program.query(parts["goal"], plan, **terms), why)


def check(call: Call, why: bool, **terms: Any) -> Answer:
    program, plan = _program_and_plan(call, parts_of(call, ("program",), ("plan",)))
    return check_answer(program.check(plan, **terms), why)


def convert(call: Call, reading: Reading, to: str) -> Answer:
    written: dict[str, str] = {}

    def keep(content: str | bytes) -> None:
        written.update(
            {"text": content}
            if isinstance(content, str)
            else {"base64": b64encode(content).decode()}
        )

    answer = answer_of(lambda: jobs.convert(opened(call, reading), Path(f"plan.{to}"), keep))
    answer = answer or Answer("consistent", {}, list)
    answer.fields.update(written)
    return answer
