"""The routes of the workbench. They serve its page alone, and may change with it."""

import json
from importlib.resources import files
from typing import Any

from fastapi import APIRouter, Request, Response

from ozone.web import editing
from ozone.web.routes import Format, Reading, Seconds, Target
from ozone.web.running import answered, streamed
from relations.granularities import NAMES

router = APIRouter(prefix="/workbench")


@router.get("/start")
async def start() -> Any:
    examples = sorted(files("ozone.web").joinpath("examples").iterdir(), key=lambda each: each.name)
    return {
        "examples": {
            each.name.removesuffix(".json"): json.loads(each.read_text("utf-8"))
            for each in examples
        },
        "formats": list(Format),
        "targets": list(Target),
        "granularities": list(NAMES),
    }


@router.post("/open")
async def open_file(request: Request, reading: Reading) -> Response:
    return await answered(request, editing.open_file, False, reading=reading)


@router.post("/view")
async def view(request: Request) -> Response:
    return await answered(request, editing.view, False)


@router.post("/drag")
async def drag(request: Request, activity: str, place: int, finish: bool) -> Response:
    return await answered(
        request, editing.drag, False, name=activity, place=place, is_finish=finish
    )


@router.post("/schedule")
async def schedule(request: Request, time_limit: Seconds = None) -> Response:
    return await streamed(request, editing.schedule, time_limit=time_limit)


@router.post("/repair")
async def repair(request: Request) -> Response:
    return await answered(request, editing.repair)
