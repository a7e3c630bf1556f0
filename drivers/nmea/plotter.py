"""Sending a position to a chartplotter, always marked as estimated."""

import os
import socket
from contextlib import suppress
from datetime import UTC, datetime

from ..errors import explained
from ..links import listen, open_link, tcp_address
from . import OUR_TALKER

_MOST_CLIENTS = 16


def sentences(
    utc_s: float, latitude_deg: float, longitude_deg: float, course_deg: float, speed_kn: float, rmc: bool
) -> bytes:
    """ZDA for the date, GGA with quality 6, and VTG and RMC with mode E.

    gpsd takes a GGA with no satellites for no fix, so it needs RMC, and needs it last. The standard wants
    an estimated RMC marked void, which plotters drop, so ours is marked valid; `rmc` can leave it out.
    """
    import pynmea2  # not above: most boxes have no plotter

    moment = datetime.fromtimestamp(int(utc_s), UTC)
    clock = f"{moment:%H%M%S}.00"
    place = (*_coordinate(latitude_deg, 2, "NS"), *_coordinate(longitude_deg, 3, "EW"))
    course, speed = f"{round(course_deg, 1) % 360:.1f}", f"{speed_kn:.1f}"
    fields = {
        "ZDA": (clock, f"{moment:%d}", f"{moment:%m}", f"{moment:%Y}", "00", "00"),
        "GGA": (clock, *place, "6", "00", "", "", "M", "", "M", "", ""),
        "VTG": (course, "T", "", "M", speed, "N", f"{speed_kn * 1.852:.1f}", "K", "E"),
    }
    if rmc:
        fields["RMC"] = (clock, "A", *place, speed, course, f"{moment:%d%m%y}", "", "", "E")
    lines = (getattr(pynmea2, kind)(OUR_TALKER, kind, data).render() for kind, data in fields.items())
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")


def _coordinate(angle_deg: float, width: int, signs: str) -> tuple[str, str]:
    degrees, thousandths = divmod(round(abs(angle_deg) * 60_000), 60_000)  # rounded first: never 60.000'
    return f"{degrees:0{width}d}{thousandths / 1000:06.3f}", signs[angle_deg < 0]


class _SerialOutlet:
    def __init__(self, port: str, baud: int) -> None:
        self._port = port
        self._link = open_link("chartplotter", port, baud)

    def send(self, data: bytes) -> None:
        with explained(f"Lost the chartplotter at {self._port}", "Reconnect it."), suppress(BlockingIOError):
            os.write(self._link.fileno(), data)

    def close(self) -> None:
        self._link.close()


class _TcpOutlet:
    """Whatever a client sends is never read."""

    def __init__(self, port: str, address: tuple[str, int]) -> None:
        with explained(f"Cannot serve the chartplotter at {port}", "Choose another address."):
            self._server = listen(*address)
        self._server.setblocking(False)
        self._clients: list[socket.socket] = []

    def send(self, data: bytes) -> None:
        with suppress(OSError):
            for _ in range(_MOST_CLIENTS):
                self._clients.append(self._server.accept()[0])
        while len(self._clients) > _MOST_CLIENTS:
            self._clients.pop(0).close()
        for client in list(self._clients):
            try:
                client.send(data, socket.MSG_DONTWAIT)
            except OSError:  # gone, or so far behind that it would plot stale positions
                self._clients.remove(client)
                client.close()

    def close(self) -> None:
        for each in (*self._clients, self._server):
            each.close()


Outlet = _SerialOutlet | _TcpOutlet  # `send` never waits for a reader, and raises DeviceError


def open_outlet(port: str, baud: int) -> Outlet:
    """A serial port, or a server at `tcp://HOST:PORT` for plotters to connect to. Raises DeviceError."""
    address = tcp_address(port)
    return _TcpOutlet(port, address) if address else _SerialOutlet(port, baud)
