"""Getting in and out, and choosing a language."""

import math

from starlette.responses import RedirectResponse, Response

from app.console.access import Access, Session
from app.console.guard import LOGIN, Perimeter
from app.console.language import LANGUAGES
from app.console.visit import LANGUAGE_COOKIE, Visit, get, post

_A_YEAR = 365 * 24 * 3600


def ask(visit: Visit, status: int = 200, problem: str = "") -> Response:
    access: Access = visit.request.app.state.access
    return visit.show("login.html", status, problem=problem, has_password=access.has_password)


def log_in(visit: Visit) -> Response:
    perimeter: Perimeter = visit.request.app.state.perimeter
    client = visit.request.client.host if visit.request.client else ""
    if perimeter.proxy:  # The last is the proxy's own word; any before it are the client's.
        client = ",".join(visit.request.headers.getlist("x-forwarded-for")).rpartition(",")[2].strip()
    result = visit.request.app.state.access.by_password(str(visit.form.get("password", "")), client)
    if isinstance(result, Session):
        return RedirectResponse("/", 303, {"Set-Cookie": perimeter.cookie_header(result)})
    if result:
        wait = math.ceil(result)
        return ask(visit, 429, visit.t("試太多次了，請等 {wait} 秒。", "Too many tries. Wait {wait} s.", wait=wait))
    return ask(visit, 401, visit.t("密碼不正確。", "That is not the password."))


def log_out(visit: Visit) -> Response:
    visit.request.app.state.access.close(visit.session)
    return RedirectResponse(LOGIN, 303)


def choose_language(visit: Visit) -> Response:
    back = visit.text("back")
    is_ours = back.startswith("/") and not back.startswith(("//", "/\\")) and back.isprintable()
    response = RedirectResponse(back if is_ours else "/", 303)
    if visit.text("language") in LANGUAGES:
        response.set_cookie(LANGUAGE_COOKIE, visit.text("language"), _A_YEAR, httponly=True)
    return response


ROUTES = [get(LOGIN, ask), post(LOGIN, log_in), post("/logout", log_out), post("/language", choose_language)]
