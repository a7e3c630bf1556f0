"""What every request must pass: a known Host, a login, and proof that a form came from this page."""

import hmac
import ipaddress
import re
import secrets
import socket
from typing import NoReturn
from urllib.parse import urlsplit

from flask import Flask, Response, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from .. import access
from ..formats.limits import MAX_BYTES
from . import state

FORM_BYTES = 256 * 1024
UPLOAD_BYTES = MAX_BYTES + FORM_BYTES
BACKUP_BYTES = 2 * MAX_BYTES
LOGIN_COOKIE, _CSRF_COOKIE = "lunarian_login", "lunarian_csrf"
COOKIE_LIFE_S = 180 * 86_400

_MOST_SENT = {
    "files.files": UPLOAD_BYTES,
    "waypoints.waypoints": UPLOAD_BYTES,
    "restore.restore": BACKUP_BYTES + FORM_BYTES,
}
_OPEN_ENDPOINTS = ("static", "login.login", "display.choose")
_TOKEN = re.compile("[0-9a-f]{32}")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # under no-referrer a browser gives its own forms the origin "null"
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def install(app: Flask, *, exposed: bool) -> None:
    app.config["MAX_CONTENT_LENGTH"] = FORM_BYTES
    app.after_request(_finish)

    @app.before_request
    def guard() -> ResponseReturnValue | None:
        if not _is_our_host(request.host, exposed):
            abort(400, "This box does not go by that name. Open it by its address, as the daemon prints it.")
        if request.endpoint != "static" and (turned_away := _require_login(exposed)):
            return turned_away
        if request.method not in ("GET", "HEAD", "OPTIONS"):
            request.max_content_length = _MOST_SENT.get(request.endpoint or "", FORM_BYTES)
            _require_own_form()
        return None


def _is_our_host(host: str, exposed: bool) -> bool:
    """A stranger's name can be pointed at the box to read it (DNS rebinding). A bare address cannot."""
    name = re.sub(r":[0-9]+$", "", host).lower()
    if access.is_loopback(name):
        return True
    own = socket.gethostname().lower()
    try:
        ipaddress.ip_address(name.strip("[]"))
    except ValueError:
        return exposed and name.rstrip(".") in (own, f"{own}.local")
    return exposed


def _require_login(exposed: bool) -> ResponseReturnValue | None:
    stored = access.stored_hash(state.data_dir())  # read each time, so that a change takes effect at once
    if stored is None and exposed:
        abort(403, "The page is on a network and has no passphrase. One must be set on the box itself.")
    nonce = request.cookies.get(LOGIN_COOKIE, "").partition(".")[0]
    g.logged_in = stored is not None and _same(request.cookies.get(LOGIN_COOKIE), login_token(stored, nonce))
    g.admitted = stored is None or g.logged_in
    if g.admitted or request.endpoint in _OPEN_ENDPOINTS:
        return None
    if request.method != "GET" or from_script():
        abort(403, "Log in again; the passphrase has changed or this browser was logged out.")
    return redirect(url_for("login.login", next=request.full_path.rstrip("?")))


def login_token(stored_hash: str, nonce: str) -> str:
    """Good until the passphrase changes. It holds no date, since the box's system clock means nothing."""
    return f"{nonce}.{hmac.new(stored_hash.encode(), nonce.encode(), 'sha256').hexdigest()}"


def _require_own_form() -> None:
    origin = request.headers.get("Origin")
    foreign = origin is not None and origin.partition("://")[2].lower() != request.host.lower()
    if foreign or request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        abort(403, "That form came from another site, so nothing was changed.")
    if not _same(request.form.get("csrf"), csrf_token()):
        abort(403, "That form is out of date, so nothing was changed. Allow cookies, and reload the page.")


def csrf_token() -> str:
    """Forms repeat a cookie that another site cannot read. It outlives a restart of the page."""
    if "csrf" not in g:
        sent = request.cookies.get(_CSRF_COOKIE, "")
        g.csrf = sent if _TOKEN.fullmatch(sent) else secrets.token_hex(16)
    return str(g.csrf)


def not_our_form() -> NoReturn:
    abort(400, "That form is not one of this page's.")


def from_script() -> bool:
    """Whether our own script made this request, and will deal with the answer itself."""
    return request.headers.get("X-Requested-With") == "lunarian"


def own_address(wanted: str | None) -> str:
    """An address to go on to: that one if it is a path on this page, else the front page."""
    if wanted and re.fullmatch(r"/(?![/\\])[!-~]*", wanted) and not urlsplit(wanted).netloc:
        return wanted
    return url_for("now.now")


def _same(given: str | None, expected: str) -> bool:
    return hmac.compare_digest((given or "").encode(), expected.encode())


def _finish(response: Response) -> Response:
    response.headers.update({name: text for name, text in _HEADERS.items() if name not in response.headers})
    if request.endpoint != "static":
        response.headers["Cache-Control"] = "no-store"
    if "csrf" in g and g.csrf != request.cookies.get(_CSRF_COOKIE):
        response.set_cookie(_CSRF_COOKIE, g.csrf, max_age=COOKIE_LIFE_S, httponly=True, samesite="Lax")
    return response
