"""The parts of the OpenAPI description that FastAPI cannot see: the bodies and the answers."""

import json
from importlib.resources import files
from typing import Any

TEXT, WHOLE, NUMBER, FLAG = ({"type": each} for each in ("string", "integer", "number", "boolean"))
LIMIT = {"type": ["integer", "null"]}
REFUSALS = {
    400: "Bad input; the message names the place and the cause.",
    401: "The token is missing or wrong.",
    403: "The Host or the Origin is not allowed.",
    413: "The body is too large.",
    503: "Every worker is busy, and the queue is full.",
}


def ref(name: str) -> dict[str, Any]:
    return {"$ref": f"#/components/schemas/{name}"}


def list_of(item: Any) -> dict[str, Any]:
    return {"type": "array", "items": item}


def record(optional: dict[str, Any] | None = None, **required: Any) -> dict[str, Any]:
    return {"type": "object", "required": [*required], "properties": required | (optional or {})}


def answer(
    statuses: str, optional: dict[str, Any] | None = None, **required: Any
) -> dict[str, Any]:
    return record(
        {"notes": list_of(TEXT), **(optional or {})}, status={"enum": statuses.split()}, **required
    )


FINDINGS = list_of(record(name=TEXT, by=WHOLE, message=TEXT))
CULPRITS = list_of(record(kind=TEXT, name=TEXT))
VALUES = {"type": "object", "additionalProperties": TEXT}
SPANS = list_of(
    record(
        {"title": TEXT, "segments": list_of(list_of(WHOLE))}, name=TEXT, start=WHOLE, finish=WHOLE
    )
) | {
    "description": "With a clock, each time also stands in ISO 8601 under its key with `_at` added."
}
TIMES = {"activities": SPANS, "makespan": WHOLE, "lower_bound": WHOLE, "missed": FINDINGS}
EVENT = record(
    kind={"enum": ["duration", "release", "deadline", "outage", "actual", "cancel", "add"]}
)
SCHEMAS = {
    "Error": answer("error", message=TEXT),
    "Unknown": answer("unknown", message=TEXT),
    "Conflict": answer(
        "conflict",
        conflict=record(
            kind=TEXT,
            message=TEXT,
            culprits=CULPRITS,
            shortfall=LIMIT,
            fixes=list_of(record(kind=TEXT, name=TEXT, value={}, message=TEXT)),
            minimal=FLAG,
        ),
    ),
    "Bounds": answer(
        "consistent",
        {"broken": FINDINGS, "differences": FINDINGS},
        activities=list_of(
            record(
                {"title": TEXT, "slack": WHOLE, "critical": FLAG},
                name=TEXT,
                est=LIMIT,
                lst=LIMIT,
                eft=LIMIT,
                lft=LIMIT,
                possible=FLAG,
            )
        ),
        earliest_finish=WHOLE,
        exact=FLAG,
        missed=FINDINGS,
    ),
    "Schedule": answer(
        "consistent feasible optimal",
        {"score": WHOLE, "score_bound": WHOLE, "solutions": WHOLE},
        **TIMES,
    ),
    "Repair": answer(
        "feasible",
        None,
        moved=list_of(TEXT),
        moves=list_of(record(name=TEXT, shift=WHOLE, message=TEXT)),
        fewest_moves=FLAG,
        **TIMES,
    ),
    "Reason": answer(
        "consistent",
        est=LIMIT,
        message=TEXT,
        culprits=CULPRITS,
        changes=list_of(record(kind=TEXT, name=TEXT, start=WHOLE, message=TEXT)),
    ),
    "Network": answer(
        "consistent",
        ranges=list_of(
            record(
                None,
                **{
                    "kind": TEXT,
                    "from": TEXT,
                    "to": TEXT,
                    "min": LIMIT,
                    "max": LIMIT,
                    "unit": TEXT,
                },
            )
        ),
        complete=FLAG,
        solution={"anyOf": [SPANS, {"type": "null"}]},
    ),
    "Risk": answer(
        "feasible",
        finish=record(p50=WHOLE, p80=WHOLE, p95=WHOLE, mean=NUMBER),
        activities=list_of(record(name=TEXT, critical=NUMBER)),
        deadlines=list_of(record(name=TEXT, kind=TEXT, time=WHOLE, chance=NUMBER)),
        runs=WHOLE,
        failed=WHOLE,
    ),
    "Answers": answer(
        "consistent", {"proofs": list_of(TEXT)}, answers=list_of(VALUES), complete=FLAG
    ),
    "Violations": answer(
        "consistent",
        violations=list_of(record({"proof": TEXT}, line=WHOLE, rule=TEXT, values=VALUES)),
        complete=FLAG,
    ),
    "Converted": answer("consistent", {"text": TEXT, "base64": TEXT}),
    "Granularities": answer("consistent", granularities=list_of(TEXT)),
    "RepairRequest": record(
        {"schedule": record(activities=list_of(record(name=TEXT, start=WHOLE, finish=WHOLE)))},
        plan=ref("plan"),
        events=record({"now": ref("plan.time")}, events=list_of(EVENT)),
    ),
    "QueryRequest": record({"plan": ref("plan")}, program=TEXT, goal=TEXT),
    "CheckRequest": record({"plan": ref("plan")}, program=TEXT),
}


def _as_json(schema: Any) -> dict[str, Any]:
    return {"application/json": {"schema": schema}}


def described(body: str | None, result: str) -> dict[str, Any]:
    """The keywords for a route."""
    outcomes = (
        {"oneOf": [ref(each) for each in (result, "Conflict", "Unknown")]} if body else ref(result)
    )
    responses = {
        code: {"description": words, "content": _as_json(ref("Error"))}
        for code, words in REFUSALS.items()
    }
    responses[200] = {"description": "The command's JSON.", "content": _as_json(outcomes)}
    files = (
        {"application/octet-stream": {"schema": TEXT | {"format": "binary"}}}
        if body == "plan"
        else {}
    )
    extra = body and {"requestBody": {"required": True, "content": _as_json(ref(body)) | files}}
    return {"responses": responses, "openapi_extra": extra, "response_model": None}


def completed(description: dict[str, Any]) -> dict[str, Any]:
    text = files("ozone.files").joinpath("plan.schema.json").read_text("utf-8")
    plan = json.loads(text.replace("#/$defs/", "#/components/schemas/plan."))
    del plan["$schema"]
    parts = {f"plan.{name}": each for name, each in plan.pop("$defs").items()}
    schemas = description["components"]["schemas"]
    schemas |= {"plan": plan, **parts, **SCHEMAS}
    # Bad parameters are answered like any other bad input, and not as FastAPI would.
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    for path in description["paths"].values():
        for operation in path.values():
            operation["responses"].pop("422", None)
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return description | {"security": [{}, {"token": []}]}
