"""Bringing back a backup: it is chosen, rehearsed, and restored only at a second asking."""

import hashlib
from pathlib import Path

from flask import Blueprint, render_template, url_for

from ....engine.errors import InputError, LunarianError
from ....engine.findings import finding
from ...durable import write_whole
from ...navigation import backups
from ..forms import Done, Form, Page
from ..guards import BACKUP_BYTES, FORM_BYTES
from ..state import data_dir, forget, working
from .files import uploaded

blueprint = Blueprint("restore", __name__)
page = Page(blueprint, "/settings/backup")

_SENT = ".sent-{}.sqlite3"  # named by its contents, so that what is restored is what was rehearsed


@page.view
def restore() -> str:
    return render_template("settings/backup.html", copies=backups.copies(data_dir()), most_bytes=BACKUP_BYTES)


@page.action
def send_copy(form: Form) -> str:
    with working():
        data, _ = uploaded(BACKUP_BYTES + FORM_BYTES)
        _clear_sent()
        path = data_dir() / _SENT.format(hashlib.sha256(data).hexdigest())
        try:
            write_whole(path, data)
            return _ask(path, "the file that you sent")
        except OSError as error:
            raise LunarianError(finding("not-saved", reason=error.strerror)) from error
        except LunarianError as error:
            _clear_sent()
            if isinstance(error, InputError):
                raise InputError(finding("backup-unsound", path="That file")) from error
            raise


@page.action
def pick_copy(form: Form) -> str:
    with working():
        return _ask(path := _named(form), path.name)


@page.action
def restore_copy(form: Form) -> Done:
    with working():
        restored = backups.restore_backup(data_dir(), _named(form))
        _clear_sent()
        forget()
    return Done(f"The backup is restored. {restored.finding.text}", url_for("now.now"))


def _ask(path: Path, name: str) -> str:
    rehearsal = backups.rehearse_restore(data_dir(), path)
    return render_template("settings/restore.html", copy=path.name, name=name, rehearsal=rehearsal)


def _named(form: Form) -> Path:
    """Only one that the page has offered."""
    offered = [*(each.path for each in backups.copies(data_dir())), *data_dir().glob(_SENT.format("*"))]
    for path in offered:
        if path.name == form.text("copy"):
            return path
    raise InputError("That copy is no longer there. Choose it again.")


def _clear_sent() -> None:
    for path in data_dir().glob(_SENT.format("*")):
        path.unlink(missing_ok=True)
