"""The routes of the service. Their parameters are the commands' options."""

from enum import StrEnum
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from ozone.files.formats import readable_formats, writable_formats
from ozone.search.propagators import PROPAGATORS
from ozone.web import jobs
from ozone.web.description import described
from ozone.web.running import answered
from relations.granularities import NAMES
from relations.temporal import BY_KIND

router = APIRouter()

ENCODING = r"^(utf-8|utf-16|cp[0-9]{3,4}|iso-8859-[0-9]{1,2}|gb18030|shift_jis)$"
MOST_THREADS = 64


def _one_of(name: str, values: Any) -> Any:
    return StrEnum(name, {each: each for each in values})


Format, Target = _one_of("Format", readable_formats()), _one_of("Target", writable_formats())
Method, Kind = (
    _one_of("Method", ["auto", "search", "closure", "tsat", "tiu", *PROPAGATORS]),
    _one_of("Kind", BY_KIND),
)
Seconds = Annotated[
    float | None, Query(gt=0, allow_inf_nan=False, description="Seconds; as on the command line.")
]
Pairs = Annotated[list[Annotated[str, Query(pattern="=")]], Query(default_factory=list)]


async def reading(
    column: Pairs,
    capacity: Pairs,
    format: Annotated[Format, Query(description="That of the body.")] = Format.json,  # type: ignore[valid-type]
    start: str | None = None,
    dates: Literal["dmy", "mdy", "ymd"] | None = None,
    hours: str | None = None,
    holidays: Annotated[str | None, Query(pattern="^[A-Za-z]{2,3}(-[A-Za-z0-9]{1,6})?$")] = None,
    encoding: Annotated[str | None, Query(pattern=ENCODING)] = None,
    sheet: str | None = None,
) -> jobs.Reading:
    pairs = {"columns": column, "capacities": capacity}
    plain = {
        "start": start,
        "dates": dates,
        "hours": hours,
        "holidays": holidays,
        "encoding": encoding,
        "sheet": sheet,
    }
    return {"format": str(format), **plain} | {
        name: dict(each.rsplit("=", 1) for each in own) or None for name, own in pairs.items()
    }


async def limits(
    time_limit: Seconds = None,
    seed: int = 0,
    workers: Annotated[int, Query(ge=1, le=MOST_THREADS, description="Threads.")] = 1,
    iterations: Annotated[int | None, Query(ge=1)] = None,
) -> dict[str, Any]:
    return {"time_limit": time_limit, "seed": seed, "workers": workers, "iterations": iterations}


async def reasoning(
    time_limit: Seconds = None,
    simple: Annotated[
        bool, Query(description="Judge constraints by path consistency alone.")
    ] = False,
    depth: Annotated[int, Query(ge=1)] = 5000,
    why: Annotated[bool, Query(description="Give proofs.")] = False,
) -> dict[str, Any]:
    return {"time_limit": time_limit, "simple": simple, "depth": depth, "why": why}


Reading = Annotated[jobs.Reading, Depends(reading)]
Limits = Annotated[dict[str, Any], Depends(limits)]
Reasoning = Annotated[dict[str, Any], Depends(reasoning)]


@router.post("/bounds", **described("plan", "Bounds"))
async def bounds(
    request: Request, reading: Reading, deadline: str | None = None, resources: bool = True
) -> Response:
    """Each activity's earliest and latest times. `deadline` is a tick, a date or `earliest`."""
    return await answered(
        request, jobs.bounds, False, reading=reading, deadline=deadline, resources=resources
    )


@router.post("/schedule", **described("plan", "Schedule"))
async def schedule(
    request: Request,
    reading: Reading,
    limits: Limits,
    objective: str | None = None,
    exact: bool = False,
) -> Response:
    """The best times found. `objective` is such as `makespan=2,cost`."""
    return await answered(
        request, jobs.schedule, reading=reading, objective=objective, exact=exact, **limits
    )


@router.post("/solve", **described("plan", "Schedule"))
async def solve(
    request: Request,
    reading: Reading,
    method: Method = Method.auto,  # type: ignore[valid-type]
    time_limit: Seconds = None,
    count: bool = False,
    seed: int = 0,
) -> Response:
    """Times that keep every constraint. The methods `closure` and `tsat` are not complete."""
    terms = {"method": str(method), "time_limit": time_limit, "count": count, "seed": seed}
    return await answered(request, jobs.solve, True, reading=reading, **terms)


@router.post("/repair", **described("RepairRequest", "Repair"))
async def repair(request: Request, limits: Limits) -> Response:
    """A schedule that suits the events. Without `schedule`, it starts from the plan's own times."""
    return await answered(request, jobs.repair, **limits)


@router.post("/why", **described("plan", "Reason"))
async def why(request: Request, reading: Reading, activity: str) -> Response:
    """Why an activity cannot start earlier."""
    return await answered(request, jobs.why, False, reading=reading, activity=activity)


@router.post("/tighten", **described("plan", "Network"))
async def tighten(
    request: Request,
    reading: Reading,
    unit: Annotated[
        list[str], Query(default_factory=list, description="Granularities, or `tick`.")
    ],
    kind: Kind = Kind.before,  # type: ignore[valid-type]
    complete: bool = True,
    time_limit: Seconds = None,
) -> Response:
    """The range that follows for every two activities, and the least solution."""
    terms = {"units": unit, "kind": str(kind), "complete": complete, "time_limit": time_limit}
    return await answered(request, jobs.tighten, True, reading=reading, **terms)


@router.post("/risk", **described("plan", "Risk"))
async def risk(
    request: Request,
    reading: Reading,
    runs: Annotated[int, Query(ge=1)] = 1000,
    seed: int = 0,
    spread: str | None = None,
    policy: Literal["shift", "repair"] = "shift",
) -> Response:
    """How late it may finish. `spread` is such as `0.9,1.5`."""
    return await answered(
        request, jobs.risk, reading=reading, runs=runs, seed=seed, spread=spread, policy=policy
    )


@router.post("/query", **described("QueryRequest", "Answers"))
async def query(
    request: Request, terms: Reasoning, method: Literal["resolution", "bottom-up"] = "resolution"
) -> Response:
    """The answers to a goal."""
    return await answered(request, jobs.query, method=method, **terms)


@router.post("/check", **described("CheckRequest", "Violations"))
async def check(request: Request, terms: Reasoning) -> Response:
    """The violations of a program's checks."""
    return await answered(request, jobs.check, **terms)


@router.post("/convert", **described("plan", "Converted"))
async def convert(request: Request, reading: Reading, to: Target = Target.json) -> Response:  # type: ignore[valid-type]
    """The body in another format, as `text`, or for a workbook as `base64`."""
    return await answered(request, jobs.convert, False, reading=reading, to=str(to))


@router.get("/granularities", **described(None, "Granularities"))
async def granularities() -> Any:
    """Those that are built in. A plan may define more."""
    return {"status": "consistent", "granularities": list(NAMES)}
