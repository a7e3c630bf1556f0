"""Day, sunlight or night. It is a cookie, so each page arrives already in its mode and nothing flashes."""

from flask import Blueprint, redirect, request
from flask.typing import ResponseReturnValue

from ..guards import COOKIE_LIFE_S, not_our_form, own_address

blueprint = Blueprint("display", __name__)
MODES = ("day", "sun", "night")
_COOKIE = "lunarian_mode"


def mode() -> str:
    chosen = request.cookies.get(_COOKIE, "")
    return chosen if chosen in MODES else MODES[0]


@blueprint.post("/mode")
def choose() -> ResponseReturnValue:
    if request.form.get("mode") not in MODES:
        not_our_form()
    response = redirect(own_address(request.form.get("next")), 303)
    response.set_cookie(_COOKIE, request.form["mode"], max_age=COOKIE_LIFE_S, samesite="Lax")
    return response
