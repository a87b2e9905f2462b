"""The application: its routes, its page, and how a job becomes a response."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from conflicts.wording import quoted
from ozone.web import routes, workbench
from ozone.web.description import completed
from ozone.web.guard import refusal
from ozone.web.pool import Pool

HERE = Path(__file__).parent


def application(pool: Pool) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        pool.start()
        try:
            yield
        finally:
            pool.stop()

    # FastAPI's own pages of docs would load scripts from the internet.
    app = FastAPI(
        title="Ozone",
        version=version("ozone-scheduling"),
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
    )
    app.state.pool = pool
    app.include_router(routes.router)
    app.include_router(workbench.router, include_in_schema=False)
    app.mount("/static/gantt", StaticFiles(directory=HERE.parent / "reports" / "static"))
    app.mount("/static", StaticFiles(directory=HERE / "static"))
    app.add_api_route(
        "/", lambda: FileResponse(HERE / "static" / "index.html"), include_in_schema=False
    )
    app.add_exception_handler(HTTPException, _refused)
    app.add_exception_handler(RequestValidationError, _invalid)
    app.openapi_schema = completed(app.openapi())
    return app


def _refused(_: Request, error: Any) -> Response:
    return refusal(error.status_code, error.detail, error.headers)


def _invalid(_: Request, error: Any) -> Response:
    causes = (f"the parameter {quoted(each['loc'][1])}: {each['msg']}" for each in error.errors())
    return refusal(400, "; ".join(causes))
