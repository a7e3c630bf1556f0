"""Putting the box together from its settings, and taking it apart again without losing a sight."""

import os
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from typing import Self, TypeVar

from ...drivers import gpio
from ...drivers.button import Button
from ...drivers.clock import Clock
from ...drivers.clock.linux_rtc import EXPOSED
from ...drivers.clock.opening import open_clock
from ...drivers.errors import DeviceError
from ...drivers.lines import LineReader, Tee
from ...drivers.links import Feed
from ...drivers.nmea.gps import GpsReader
from ...drivers.nmea.instruments import InstrumentReader
from ...drivers.sextant.reader import SightReader, StreamReader
from ...drivers.sextant.sequence import REMEMBERED
from ...drivers.signals import Signal, Signals
from ...drivers.steady import steady_s
from ...drivers.worker import OnFault, Worker
from ...engine.errors import LunarianError
from ...engine.findings import Finding, finding
from ..config import Settings
from ..faults import VITAL_PARTS, fault_finding
from ..logbook import LogError, find_data_dir, lock_for_daemon
from ..logbook.track import LONGEST_MEASURED_S
from . import receiver
from .announcer import Announcer
from .children.backups import Backups
from .children.page import Page, page_url
from .children.panel import Panel
from .children.plotter import Plotter
from .entries import AlertEntry
from .epochs import load_tick, save_tick
from .health import Health
from .intake import Intake
from .recorder import Recorder
from .rescue import Rescue
from .status import BoxStatus, StatusServer
from .timekeeper import Span, Timekeeper

_Worker = TypeVar("_Worker", bound=Worker)

# `ready` promises that a sextant is being heard.
_SETTLE_TIMEOUT_S = {"sextant": 10.0, "GPS": 0.3, "instruments": 0.3}
_FIRST_WRITE_TIMEOUT_S = 10.0
_FLUSH_TIMEOUT_S = 20.0


class Box:
    """A context manager: within it, sights are being captured. `clock` stands in for that of the settings."""

    def __init__(self, settings: Settings, announcer: Announcer, clock: Clock | None = None) -> None:
        self._settings, self._announcer, self._given_clock = settings, announcer, clock
        # Absolute from here on: importing lgpio may change the working folder.
        self.data_dir = find_data_dir(settings.data_dir)
        self._health = Health(self._fault, lambda name: announcer.note(f"The {name} is working again."))
        self._recorder = Recorder(
            self.data_dir, settings.backup_dir, announcer, self._health.watch("log", str(self.data_dir))
        )
        self._rescue = Rescue(self._recorder, [self.data_dir, settings.backup_dir], announcer)
        self._workers: list[Worker] = []
        self._optional: list[Worker] = []  # no sight depends on these
        self._page: Page | None = None
        self._receiver: receiver.Receiver | None = None
        self._gps: Feed | None = None
        self._instruments: Tee | None = None
        self._span_saved: Span | None = None
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        with self._stack:
            self._stack.enter_context(lock_for_daemon(self.data_dir))
            self._start_clock()
            self._intake = Intake(self._timekeeper.stamp, self._recorder.add, self._announcer.alerted)
            button = self._claim_pins()
            self._start_recorder()
            if button:
                self._run(button)
            self._start_feeds()
            self._start_services()
            self._stack = self._stack.pop_all()
        self._announcer.tell(f"ready {self.status().url or '(no page)'}", Signal.READY)
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    def check(self) -> None:
        """Raise if a vital part has died, so that the daemon ends and is started afresh."""
        self._recorder.check_progress()
        if self._timekeeper.latest()[0] != self._span_saved:
            self._save_tick()
        for worker in self._workers:
            if not worker.alive:
                raise LunarianError(finding("vital-thread-died", part=worker.name))
        for worker in [each for each in self._optional if not each.alive]:
            self._optional.remove(worker)
            on_fault = self._health.watch(worker.name.lower(), "stopped")
            on_fault(finding("thread-died", part=worker.name))

    def status(self) -> BoxStatus:
        now_s = steady_s()
        stamp = self._timekeeper.stamp(now_s)
        url = self._page.url if self._page else None
        return BoxStatus(
            pid=os.getpid(),
            clock=stamp.span.clock,
            simulated=stamp.span.simulated,
            epoch=self._recorder.epoch_ids.get(stamp.span),
            raw_watch_s=stamp.raw_watch_s,
            steady_s=now_s,
            coasting=stamp.coasting,
            stored=self._recorder.stored,
            held=self._recorder.held,
            devices=tuple(  # once the page is bound, port 0 has become a real one
                replace(device, detail=url) if device.name == "page" and url else device
                for device in self._health.devices()
            ),
            url=url,
            clock_setting=self._settings.clock,
            gps_setting=self._settings.gps,
        )

    def _run(self, worker: _Worker, vital: bool = True) -> _Worker:
        """Parts stop in the reverse of the order in which they start: devices before the recorder."""
        worker.start()
        self._stack.callback(worker.stop)
        (self._workers if vital else self._optional).append(worker)
        return worker

    def _start_clock(self) -> None:
        clock = self._given_clock or open_clock(self._settings.clock)
        if clock.simulated:
            self._announcer.note(f"The clock {clock.name} is simulated, and its sights are marked so.")
        elif clock.name.startswith("rtc:"):
            self._announcer.note(f"{clock.name}: {EXPOSED}")
        earlier = None if clock.simulated else load_tick(self.data_dir, clock.name)
        self._rescue.take_up()  # first, since those sights are older than this run's epoch
        on_fault = self._health.watch("clock", clock.name)
        self._timekeeper = Timekeeper(clock, self._recorder.add, on_fault, earlier)
        self._run(self._timekeeper)

    def _claim_pins(self) -> Button | None:
        settings, pins = self._settings, self._settings.signal_pins
        if (settings.button is not None or pins) and (warning := gpio.library_warning()):
            self._announcer.note(warning)
        button = None
        if settings.button is not None:
            on_fault = self._health.watch("button", f"GPIO {settings.button}")
            button = Button(settings.button, self._intake.press, on_fault, settings.long_press_s)
        if pins:
            detail = ", ".join(f"{name} on GPIO {pin}" for name, pin in pins.items())
            on_fault = self._health.watch("signals", detail)
            try:
                self._announcer.play = self._run(Signals(pins, settings.buzzer_on_low), vital=False).play
            except DeviceError as error:
                on_fault(str(error))
        return button

    def _start_recorder(self) -> None:
        self._recorder.open()  # while the clock's first second is awaited
        self._timekeeper.wait_for_first_tick()
        self._recorder.on_drained, self._recorder.on_holding = self._rescue.forget, self._rescue.keep_up
        self._recorder.start()
        self._workers.append(self._recorder)
        self._stack.callback(self._stop_recorder)
        self._recorder.tried.wait(_FIRST_WRITE_TIMEOUT_S)  # so that the epoch is known to other programs

    def _stop_recorder(self) -> None:
        self._recorder.stop(_FLUSH_TIMEOUT_S)
        self._save_tick()
        self._rescue.put_by()

    def _save_tick(self) -> None:
        """Not before its epoch is in the log, or a crash would hide the step that began it."""
        span, tick = self._timekeeper.latest()
        if not span.simulated and span in self._recorder.epoch_ids:
            save_tick(self.data_dir, span.clock, tick)
            self._span_saved = span

    def _start_feeds(self) -> None:
        settings, feeds = self._settings, []
        if settings.sextant is not None:
            on_fault = self._health.watch("sextant", settings.sextant)
            reader = self._sextant_reader(on_fault)
            feed = Feed("sextant", settings.sextant, settings.sextant_baud, reader, on_fault)
            feeds.append(self._run(feed))
        if settings.instruments is not None:
            on_fault = self._health.watch("instruments", settings.instruments)
            legs = InstrumentReader(self._intake.leg, on_fault, LONGEST_MEASURED_S)
            self._instruments = Tee(legs)
            self._stack.callback(legs.end_leg)
            feed = Feed(
                "instruments", settings.instruments, settings.instruments_baud, self._instruments, on_fault
            )
            feeds.append(self._run(feed, vital=False))
        self._stack.callback(self._read_gps, None)
        self._read_gps(receiver.chosen(self.data_dir, settings.gps, settings.gps_baud))
        feeds += [self._gps] if self._gps else []
        for feed in feeds:
            feed.settled.wait(_SETTLE_TIMEOUT_S[feed.name])

    def _read_gps(self, wanted: receiver.Receiver | None) -> None:
        if wanted == self._receiver:
            return
        if old := self._gps:
            self._gps = None
            with suppress(ValueError):  # it has died already
                self._optional.remove(old)
            old.stop()
        if self._instruments:
            self._instruments.second = None
        self._health.forget("gps")
        self._receiver = wanted
        if not wanted:
            return
        on_fault = self._health.watch("gps", wanted.port)
        reader = GpsReader(self._intake.fix, on_fault)
        if self._instruments and os.path.realpath(wanted.port) == os.path.realpath(
            self._settings.instruments or ""
        ):
            reader.opened(steady_s())
            self._instruments.second = reader
        else:
            self._gps = Feed("GPS", wanted.port, wanted.baud, reader, on_fault)
            self._gps.start()
            self._optional.append(self._gps)

    def _status_afresh(self) -> BoxStatus:
        self._recorder.look_again()
        self._read_gps(receiver.chosen(self.data_dir, self._settings.gps, self._settings.gps_baud))
        return self.status()

    def _sextant_reader(self, on_fault: OnFault) -> LineReader:
        if self._settings.sextant_streams:
            stream = StreamReader(self._settings.dialect, on_fault)
            self._intake.pick = stream.pick
            return stream
        reader = SightReader(
            self._settings.dialect, self._intake.reading, lambda text: self._fault("sextant", text), on_fault
        )
        now, book = self.status(), self._recorder.book
        with suppress(LogError):  # a sentence stored just before a restart may be sent again after it
            if book and now.epoch is not None:
                watch_s = book.epochs.get(now.epoch).watch_s(now.raw_watch_s)
                for each in book.sights.latest(REMEMBERED):
                    if each.raw and each.epoch_id == now.epoch:
                        reader.remember(each.raw, now.steady_s - (watch_s - each.sight.watch_s))
        return reader

    def _start_services(self) -> None:
        settings = self._settings
        if settings.listen is not None:
            on_fault = self._health.watch("page", page_url(*settings.listen))
            self._page = self._run(Page(settings.listen, self.data_dir, on_fault), vital=False)
        try:
            self._run(StatusServer(self.data_dir, self.status), vital=False)
            self._run(StatusServer(self.data_dir, self._status_afresh, afresh=True), vital=False)
        except OSError as error:
            self._fault("status", finding("status-not-served", reason=str(error)))
        if settings.plotter is not None:
            on_fault = self._health.watch("plotter", settings.plotter)
            self._run(Plotter(settings, self.data_dir, self._log_version, on_fault), vital=False)
        if settings.panel is not None:
            watch = partial(self._health.watch, "panel")
            self._run(Panel(self.data_dir, settings.panel, settings.keypad, watch), vital=False)
        if settings.backup_dir is not None:
            on_fault = self._health.watch("backup", str(settings.backup_dir))
            self._run(Backups(self.data_dir, settings.backup_dir, self._log_version, on_fault), vital=False)

    def _log_version(self) -> int | None:
        """A number that grows whenever the log changes, or None if that cannot be read."""
        with suppress(LogError):
            if book := self._recorder.book:
                return book.history.last_id()
        return None

    def _fault(self, name: str, fault: Finding | str) -> None:
        self._announcer.alerted(fault_finding(name, fault).text, sound=name in VITAL_PARTS)
        stamp = self._timekeeper.stamp(steady_s()) if self._timekeeper.ticking else None
        self._recorder.add(AlertEntry(stamp, name, fault))
