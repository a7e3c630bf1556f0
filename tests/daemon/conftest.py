"""Logs opened in the tests' own process skip what is slow. A daemon that a test starts does not."""

import pytest
from flask import Flask
from jinja2 import FileSystemBytecodeCache

from lunarian.daemon import power
from lunarian.daemon.logbook import book
from lunarian.daemon.logbook.database import Database
from support.devices import Cable
from support.logs import empty_log


@pytest.fixture(autouse=True)
def unsynced_logs(monkeypatch):
    connect = Database.connect

    def connect_without_waiting_for_the_disk(self):
        connection = connect(self)
        connection.execute("PRAGMA synchronous = OFF")
        return connection

    monkeypatch.setattr(Database, "connect", connect_without_waiting_for_the_disk)


@pytest.fixture(autouse=True)
def ready_made_logs(monkeypatch):
    """A new log is a copy of one that was migrated once."""
    create, migrated = book.create_shared, empty_log()

    def create_migrated(path):
        new = not path.exists()
        create(path)
        if new:
            path.write_bytes(migrated)

    monkeypatch.setattr(book, "create_shared", create_migrated)


@pytest.fixture(autouse=True, scope="session")
def templates_compiled_once(tmp_path_factory):
    Flask.jinja_options = {"bytecode_cache": FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))}


@pytest.fixture
def cable(tmp_path):
    cable = Cable(tmp_path / "sextant")
    yield cable
    cable.unplug()


@pytest.fixture(autouse=True)
def no_right_to_the_power(monkeypatch):
    monkeypatch.delenv(power.BUSCTL_VARIABLE, raising=False)
