"""`python -m lunarian.daemon.underway DATA_DIR`: work the present position for the chartplotter output."""

import json
import sys
from dataclasses import asdict
from pathlib import Path

from ..engine.errors import LunarianError, NoAnswerError
from .capture.children.plotter import Underway
from .capture.status import read_status
from .logbook import Logbook
from .navigation import WatchTime, position_at

_ONLY_AN_ESTIMATE = ("simulated", "clock-simulated", "track-stale")


def underway(data_dir: Path) -> Underway:
    """The same position as `lunarian position` gives. Raises NoAnswerError."""
    status, book = read_status(data_dir), Logbook(data_dir)
    if status is None or status.epoch is None:
        raise NoAnswerError("The box's clock is not in the log yet.")
    epoch = book.epochs.get(status.epoch)
    reckoned = position_at(book, WatchTime(epoch, epoch.watch_s(status.raw_watch_s)))
    for each in reckoned.findings:  # a plotter can show neither a range nor a rival
        if each.severity == "danger" and each.code not in _ONLY_AN_ESTIMATE:
            raise NoAnswerError(each)
    position = reckoned.answer.position
    assert position is not None
    return Underway(
        steady_s=status.steady_s,
        utc_s=reckoned.answer.utc_s,
        latitude_deg=position.latitude_deg,
        longitude_deg=position.longitude_deg,
        course_deg=reckoned.made_good.course_deg,
        speed_kn=reckoned.made_good.speed_kn,
    )


if __name__ == "__main__":
    try:
        print(json.dumps(asdict(underway(Path(sys.argv[1])))))
    except LunarianError as error:
        sys.exit(str(error))
