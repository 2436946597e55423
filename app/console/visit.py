"""One request, as a page's plain function sees it."""

import hmac
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, PrefixLoader, StrictUndefined
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from app.console.access import Session
from app.console.language import LANGUAGES, Language
from app.console.office import Office
from app.errors import USER_ERRORS
from data.cards import as_text
from data.contents import Change

LANGUAGE_COOKIE = "chahao-language"
_MOST_FIELDS = 200


@cache
def _templates() -> Environment:
    report = PrefixLoader({"report": PackageLoader("app.report", ".")})
    environment = Environment(
        loader=ChoiceLoader([PackageLoader("app.console"), report]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cell": as_text, "count": "{:,}".format, "percent": "{:.0%}".format}
    return environment


@dataclass(frozen=True)
class Visit:
    request: Request
    form: FormData

    @property
    def office(self) -> Office:
        office: Office = self.request.app.state.office
        return office

    @property
    def session(self) -> Session:
        session: Session = self.request.state.session
        return session

    @property
    def t(self) -> Language:
        return language_of(self.request.cookies)

    def text(self, name: str) -> str:
        """From the path, the form or the query; empty if it is in none."""
        value = self.request.path_params.get(name, self.form.get(name, self.request.query_params.get(name, "")))
        return "" if isinstance(value, UploadFile) else str(value).strip()

    def number(self, name: str, otherwise: int = 0) -> int:
        return int(self.text(name)) if re.fullmatch("[0-9]{1,9}", self.text(name)) else otherwise

    def upload(self) -> tuple[str, bytes]:
        """The name and content of the form's file."""
        file = self.form.get("file")
        if not isinstance(file, UploadFile) or not file.filename:
            raise HTTPException(400, self.t("請先選擇檔案。", "Choose a file first."))
        return file.filename, file.file.read()

    def show(self, template: str, status: int = 200, **values: Any) -> Response:
        session: Session | None = self.request.state.session
        notices: list[tuple[str, str]] = []
        if session and not template.startswith("parts/"):
            notices, session.notices = session.notices, []
        common = {"t": self.t, "languages": LANGUAGES, "session": session, "notices": notices, "url": self.request.url}
        common |= {"zone": self.office.settings.zone, "problem": ""}
        return HTMLResponse(_templates().get_template(template).render(common | values), status)

    def go(self, path: str, done: str = "", change: Change | None = None) -> Response:
        """To another page, which says what was `done`."""
        if change is not None and not change:
            done = self.t("沒有需要變更的地方。", "There was nothing to change.")
        self.session.notices += [("done", done)] * bool(done)
        self.session.notices += [("warning", self.t.message(each)) for each in (change.notices[:5] if change else ())]
        return RedirectResponse(path, 303)

    def show_error(self, status: int, problem: str) -> Response:
        """A script is sent the words alone."""
        if "x-chahao-script" in self.request.headers:
            return Response(problem, status, media_type="text/plain")
        return self.show("error.html", status, problem=problem)


def language_of(cookies: Mapping[str, str]) -> Language:
    chosen = cookies.get(LANGUAGE_COOKIE, "")
    return Language(chosen if chosen in LANGUAGES else next(iter(LANGUAGES)))


def get(path: str, page: Callable[[Visit], Response]) -> Route:
    return _route(path, page, "GET")


def post(path: str, page: Callable[[Visit], Response]) -> Route:
    return _route(path, page, "POST")


def _route(path: str, page: Callable[[Visit], Response], method: str) -> Route:
    def answer(visit: Visit) -> Response:
        session = visit.request.state.session
        if (
            method == "POST"
            and session
            and not hmac.compare_digest(visit.text("token").encode(), session.token.encode())
        ):
            return visit.show_error(
                403, visit.t("這個頁面已經過期，請重新整理。", "This page is out of date. Reload it.")
            )
        try:
            return page(visit)
        except USER_ERRORS as error:
            return visit.show_error(400, visit.t.message(str(error)))

    async def endpoint(request: Request) -> Response:
        async with request.form(max_files=1, max_fields=_MOST_FIELDS) as form:
            return await run_in_threadpool(answer, Visit(request, form))

    return Route(path, endpoint, methods=[method])
