"""Switching the box off or restarting it, at a second asking."""

from typing import get_args

from flask import Blueprint, render_template

from ... import power
from ..forms import Form, Page
from ..guards import not_our_form
from ..state import data_dir

blueprint = Blueprint("power", __name__)
page = Page(blueprint, "/settings/power")


@page.view
def choose() -> str:
    return render_template("settings/power.html", step="choose", ours=power.is_ours())


@page.action
def ask_power(form: Form) -> str:
    return render_template(
        "settings/power.html", step="ask", order=_order(form), risks=power.risks(data_dir())
    )


@page.action
def switch_power(form: Form) -> str:
    """The answer is a page, not an address, since the box may be gone before that could be fetched."""
    order = _order(form)
    if {each.code for each in power.risks(data_dir())} - set(form.text("risks").split()):
        return str(ask_power(form))  # a risk has arisen since it was asked
    power.switch(order)
    return render_template("settings/power.html", step="done", order=order)


def _order(form: Form) -> power.Order:
    orders: tuple[power.Order, ...] = get_args(power.Order)
    return next((each for each in orders if each == form.text("order")), None) or not_our_form()
