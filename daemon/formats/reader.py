"""Reading any file of sights: the kind of file is told from its content, not its name."""

from dataclasses import replace
from os import PathLike
from typing import NamedTuple

from ...engine.errors import InputError
from ...engine.findings import finding, texts
from ...engine.legs import is_voyage
from .encoding import marked_encoding
from .limits import MAX_BYTES
from .messages import ColumnRead, LineError, Notices
from .model import ReadOptions, SightFile

_NO_OPTIONS = ReadOptions()
_OTHER_FILES = {
    b"SQLite format 3": "file-is-database",
    b"%PDF": "file-is-pdf",
    b"\x1f\x8b": "file-is-compressed",
}


def read_sights(
    path: str | PathLike[str], options: ReadOptions = _NO_OPTIONS, *, need_dr: bool = True
) -> SightFile:
    """Read a CSV file, a workbook or OpenCPN's Sights.xml. Any fault raises InputError.

    A file to be solved needs a DR, unless only events were timed. One bound for the log does not.
    """
    return parse_sights(file_bytes(path), str(path), options, need_dr=need_dr)


def file_bytes(path: str | PathLike[str]) -> bytes:
    """To a byte more than may be read."""
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(finding("file-unreadable", path=str(path), reason=error.strerror)) from error


def parse_sights(
    data: bytes, name: str, options: ReadOptions = _NO_OPTIONS, *, need_dr: bool = True
) -> SightFile:
    """As `read_sights`, for an upload. `name` is only for messages."""
    return _parse(data, name, options, need_dr, Notices())


class Preview(NamedTuple):
    columns: tuple[ColumnRead, ...]
    file: SightFile | None
    refusal: InputError | None


def preview_sights(data: bytes, name: str, options: ReadOptions) -> Preview:
    """How each column is read, even of a file that is refused."""
    notices = Notices()
    try:
        file = _parse(data, name, options, False, notices)
    except InputError as refusal:
        return Preview(notices.columns, None, refusal)
    return Preview(file.columns, file, None)


def _parse(data: bytes, name: str, options: ReadOptions, need_dr: bool, notices: Notices) -> SightFile:
    try:
        if len(data) > MAX_BYTES:
            raise InputError(finding("file-too-large", most_mb=MAX_BYTES >> 20))
        file = _read(data, options, notices)
        if not (file.sights or file.time_checks or file.track):
            raise _lacking("file-has-no-sights", notices)
        file = _with_dr(file, options, notices)
        if need_dr and lacks_dr(file):
            raise _lacking("file-needs-dr", notices)
    except InputError as error:
        first, *rest = error.findings
        first = replace(first, text=f"{name}{',' if isinstance(error, LineError) else ':'} {first.text}")
        # A wrong guess at the encoding could be the cause of any error.
        guessed = [each for each in notices.findings() if each.code == "encoding-guessed"]
        raise InputError(*dict.fromkeys((first, *rest, *guessed))) from error
    findings = notices.findings()
    return replace(file, notices=texts(findings), findings=findings, columns=notices.columns)


def lacks_dr(file: SightFile) -> bool:
    """Eclipses, and Jupiter's satellites, are timed alike from everywhere."""
    return not _has_dr(file) and any(sight.needs_place for sight in file.sights)


def _has_dr(file: SightFile) -> bool:
    return is_voyage(file.track) or any(sight.dr for sight in file.sights)


def _read(data: bytes, options: ReadOptions, notices: Notices) -> SightFile:
    # Not above: the box's processes, which seldom read a file, would each hold megabytes of these.
    from .tables.delimited import read_delimited
    from .tables.reading import read_table

    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from .tables.workbook import read_workbook

        return read_table(read_workbook(data, options, notices), options, notices)
    if data[:1000].decode(marked_encoding(data) or "latin-1", "ignore").lstrip().startswith("<"):
        from .opencpn.document import read_opencpn

        return read_opencpn(data, options, notices)
    for start, code in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(finding(code))
    return read_table(read_delimited(data, options, notices), options, notices)


def _lacking(code: str, notices: Notices) -> InputError:
    """What was left out may be the very reason."""
    return InputError(finding(code), *notices.findings()[:3])


def _with_dr(file: SightFile, options: ReadOptions, notices: Notices) -> SightFile:
    if options.dr is None or not file.sights:
        return file
    if _has_dr(file):
        notices.add("file-has-own-dr")
        return file
    first = min(file.sights, key=lambda sight: sight.watch_s)
    sights = (replace(sight, dr=options.dr) if sight is first else sight for sight in file.sights)
    return replace(file, sights=tuple(sights))
