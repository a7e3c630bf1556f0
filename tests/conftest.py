import gc
import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from click.testing import CliRunner
from hypothesis import settings

from lunarian.daemon.cli import cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
# Or it also draws constants from whichever of our modules are loaded, and one seed gives other examples.
# Hypothesis has no setting for that, so a later version may simply go without.
_providers = sys.modules.get("hypothesis.internal.conjecture.providers")
if hasattr(_providers, "_local_constants"):
    _providers._get_local_constants = lambda: _providers._local_constants
gc.set_threshold(50_000)  # with every test loaded, looking for garbage would take a tenth of the time


@pytest.fixture(autouse=True)
def data_dir(tmp_path, monkeypatch):
    """Every test has a scratch log as its default, so none can touch a real one."""
    path = tmp_path / "data"
    monkeypatch.setenv("LUNARIAN_DATA_DIR", str(path))
    return path


@pytest.fixture
def lunarian():
    """Run the command line in this process. The result has exit_code, stdout and stderr."""

    def run(*arguments, **kwargs):
        return CliRunner().invoke(cli, [str(each) for each in arguments], catch_exceptions=False, **kwargs)

    return run
