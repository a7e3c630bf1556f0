"""Files in and out: import, export and backup."""

import io
import tempfile
from pathlib import Path, PurePosixPath

from flask import Blueprint, Response, flash, g, render_template, request, send_file

from ....engine.errors import InputError
from ....engine.findings import texts
from ...formats import ReadOptions, values
from ...formats.limits import MAX_BYTES
from ...formats.reader import preview_sights
from ...navigation.backups import back_up
from ...wording import preview as words
from ..forms import Form, Page
from ..state import data_dir, found, logbook, working

blueprint = Blueprint("files", __name__)
page = Page(blueprint, "/settings/files")

_DATE_ORDERS: dict[str, values.DateOrder] = {"dmy": "dmy", "mdy": "mdy", "ymd": "ymd"}
_TYPES = {".csv": "text/csv", ".gpx": "application/gpx+xml", ".html": "text/html"}


@page.view
def files() -> str:
    from ...formats.tables.vocabulary import MEANINGS

    return render_template(
        "settings/files.html",
        imported=g.get("imported"),
        most_bytes=MAX_BYTES,
        preview=g.get("preview"),
        sent=g.get("sent"),
        meanings=MEANINGS,
        words=words,
    )


@page.action
def upload(form: Form) -> str:
    """The outcome is shown, not flashed: a file's notices can be many, and must all be read."""
    from ...formats.importing import import_file

    options = ReadOptions(
        date_order=_DATE_ORDERS.get(form.text("date_order")),
        dr=form.read("dr", values.parse_position),
        date=form.read("date", values.parse_date),
        zone_s=form.read("zone", values.parse_zone_s),
        sheet=form.text("sheet") or None,
        encoding=form.text("encoding") or None,
        columns={
            name.removeprefix("column."): text
            for name in form.sent
            if name.startswith("column.") and (text := form.text(name))
        },
    )
    form.check()
    with working():
        data, name = uploaded()
        read = preview_sights(data, name, options)
        if form.text("preview") or read.file is None:
            g.preview, g.sent = read, form
        if read.refusal:
            raise read.refusal
        if read.file and "preview" not in g:
            g.imported = import_file(logbook(), read.file, name)
    return str(files())


@blueprint.get("/export/<any('sights.csv', 'fixes.gpx'):name>")
def export(name: str) -> Response:
    from ...formats.exporting import export_gpx, export_sight_file

    round_id = request.args.get("round", type=int)
    round_ids = None if round_id is None else [found(logbook().rounds.get, round_id).id]
    with working():
        exported = (export_gpx if name.endswith(".gpx") else export_sight_file)(logbook(), round_ids)
    if exported.findings:
        flash(f"{name}: {' '.join(texts(exported.findings))}"[:600])
    return download(exported.data, name if round_id is None else f"round-{round_id}-{name}")


@blueprint.get("/export/backup.sqlite3")
def backup() -> Response:
    # Beside the log, since /tmp may be in memory. The copy has no name by the time that it is sent.
    with working(), tempfile.TemporaryDirectory(prefix=".backup-", dir=data_dir()) as folder:
        copy = Path(folder) / "lunarian-backup.sqlite3"
        back_up(logbook().data_dir, copy)
        return send_file(copy, "application/vnd.sqlite3", as_attachment=True, conditional=False, etag=False)


def uploaded(most_bytes: int = MAX_BYTES) -> tuple[bytes, str]:
    """The file that was sent, to a byte more than may be read, and its name."""
    sent = request.files.get("file")
    if sent is None or not sent.filename:
        raise InputError("Choose a file first.")
    return sent.read(most_bytes + 1), PurePosixPath(sent.filename.replace("\\", "/")).name[:100]


def download(data: bytes, name: str) -> Response:
    return send_file(io.BytesIO(data), _TYPES[Path(name).suffix], as_attachment=True, download_name=name)
