"""The page's socket, automatic backups and the chartplotter output."""

import json
import os
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest

from lunarian.daemon.capture.children import backups, page, plotter
from lunarian.daemon.capture.children.plotter import Underway
from lunarian.daemon.logbook import TrackEntry
from lunarian.daemon.logbook.safekeeping import count_sights
from lunarian.engine.sailing import Position
from lunarian.engine.sights import TimeCheck
from support.box import Bench
from support.devices import free_port, wait_for
from support.refusals import found

GPSD = shutil.which("gpsd", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


def test_a_port_in_use_is_a_fault_until_it_is_free_and_capture_goes_on(book, cable, monkeypatch):
    monkeypatch.setattr(page, "_REBIND_S", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as other:
        with Bench(book.data_dir, sextant=str(cable.path), listen=other.getsockname()) as box:
            assert "Address already in use" in box.fault("page")
            cable.send(b"51.6\n")
            box.wait_for_stored(1)
            other.close()
            wait_for(lambda: box.status().url and box.fault("page") is None)
        assert box.out[0] == "ready (no page)"


def test_an_open_address_with_no_passphrase_is_not_bound(book):
    with Bench(book.data_dir, listen=("0.0.0.0", 0)) as box:
        assert "passphrase" in found(box.status(), "page-off").text
        assert box.status().url is None


def test_the_log_is_copied_once_its_second_medium_is_there(book, cable, tmp_path, monkeypatch):
    monkeypatch.setattr(backups, "POLL_S", 0.05)
    monkeypatch.setattr(backups, "QUIET_S", 0.1)
    stick = tmp_path / "stick"
    with Bench(book.data_dir, sextant=str(cable.path), backup_dir=stick) as box:
        assert "no folder" in wait_for(lambda: box.fault("backup"))
        cable.send(b"51.6\n")
        box.wait_for_stored(1)
        stick.mkdir()
        wait_for(lambda: box.fault("backup") is None)
    assert count_sights(max(stick.glob("lunarian-*.sqlite3"))) == 1


def test_between_workings_the_boat_is_carried_on_across_the_date_line():
    start = Underway(steady_s=0, utc_s=1.8e9, latitude_deg=0, longitude_deg=179.95, course_deg=90, speed_kn=6)
    # Six miles are 5.99' of the equator.
    assert b"GGA,090000.00,0000.000,N,17957.011,W,6," in start.sentences(3600, rmc=False)


def test_with_no_position_nothing_is_sent_and_the_fault_says_why(book, cable):
    with Bench(book.data_dir, plotter=str(cable.path)) as box:
        assert "no position" in wait_for(lambda: box.fault("plotter"))
        assert found(box.status(), "plotter-idle").remedy == "review-track"
        assert cable.receive() == b""


def test_a_position_that_is_in_dispute_is_not_sent(book, cable):
    with Bench(book.data_dir) as box:
        now = box.status()
    book.track.depart(now.epoch, now.raw_watch_s - 600, Position(-33.5, -71.75))
    for before_s, error_s in ((500, 840), (400, 4440)):
        watch_s = now.raw_watch_s - before_s
        book.time_checks.add(now.epoch, TimeCheck(watch_s, watch_s - error_s))
    with Bench(book.data_dir, plotter=str(cable.path)) as box:
        assert "time check" in wait_for(lambda: box.fault("plotter"), timeout_s=120)
        assert cable.receive() == b""


@contextmanager
def gpsd_watching(device):
    """A gpsd of our own on loopback. It gives the system no time from a pseudo-terminal."""
    port = free_port()
    os.chmod(device, 0o666)  # it drops root's rights
    key = hex(0x4C550000 + port)
    env = os.environ | {"GPSD_SHM_KEY": key}
    process = subprocess.Popen([GPSD, "-N", "-n", "-b", "-S", str(port), os.path.realpath(device)], env=env)

    def connect():
        assert process.poll() is None
        with suppress(ConnectionRefusedError):
            return socket.create_connection(("127.0.0.1", port))

    try:
        with wait_for(connect, "gpsd") as client:
            client.sendall(b'?WATCH={"enable":true,"json":true}\n')
            yield client
    finally:
        process.terminate()
        process.wait()
        if shutil.which("ipcrm"):  # gpsd leaves its shared memory behind
            subprocess.run(["ipcrm", "--shmem-key", key], capture_output=True)


@pytest.mark.skipif(GPSD is None, reason="gpsd is not installed")
def test_gpsd_takes_the_output_as_a_dead_reckoning_position(book, cable, monkeypatch):
    monkeypatch.setattr(plotter, "POLL_S", 0.05)
    with Bench(book.data_dir) as box:
        now = box.status()
    position = Position(-33.5, -71.75)
    book.track.add(
        TrackEntry(epoch_id=now.epoch, watch_s=now.raw_watch_s, kind="departure", position=position)
    )
    port, heard = free_port(), bytearray()
    with (
        Bench(book.data_dir, plotter=f"tcp://127.0.0.1:{port}"),
        socket.create_connection(("127.0.0.1", port), timeout=120) as output,
        gpsd_watching(cable.path) as client,
    ):

        def report():
            cable.send(output.recv(4096))
            with suppress(BlockingIOError):
                heard.extend(client.recv(65536, socket.MSG_DONTWAIT))
            reports = map(json.loads, heard.split(b"\n")[:-1])
            return next((each for each in reports if {"lat", "time"} <= each.keys()), None)

        fix = wait_for(report, "gpsd to report a position", timeout_s=120)
    assert (fix["lat"], fix["lon"]) == pytest.approx((-33.5, -71.75))
    assert fix["status"] == 5  # gpsd's STATUS_DR
