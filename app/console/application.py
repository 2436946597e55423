"""The routes, behind the guard."""

import tempfile
import threading
from pathlib import Path

from starlette.applications import Starlette
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount
from starlette.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send

from app.console.access import Access
from app.console.guard import Guard, Perimeter
from app.console.office import Office
from app.console.pages import calls, directory, entries, going_live, importing, login, prompts, trying, upkeep
from app.console.visit import Visit

_PAGES = (login, directory, entries, importing, upkeep, trying, calls, going_live, prompts)


def make_application(office: Office, access: Access, perimeter: Perimeter) -> Starlette:
    routes: list[BaseRoute] = [route for page in _PAGES for route in page.ROUTES]
    routes.append(Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))))
    application = Starlette(
        routes=routes,
        middleware=[Middleware(Guard, access, perimeter, _stranger)],
        exception_handlers={HTTPException: _error},
    )
    state = application.state
    state.office, state.access, state.perimeter = office, access, perimeter
    state.uploads = tempfile.TemporaryDirectory(prefix="chahao-uploads-")
    state.lines = threading.Semaphore(office.settings.console.calls)
    return application


async def _stranger(scope: Scope, receive: Receive, send: Send) -> None:
    await login.ask(Visit(Request(scope), FormData()), 401)(scope, receive, send)


def _error(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    visit = Visit(request, FormData())
    most = visit.office.settings.console.upload_megabytes
    problems = {
        404: visit.t("找不到這個頁面或這筆資料，可能已經被刪除。", "That is not here. It may have been removed."),
        413: visit.t("檔案太大，上限是 {most} MB。", "The file is too large. The limit is {most} MB.", most=most),
    }
    return visit.show_error(error.status_code, problems.get(error.status_code, error.detail))
