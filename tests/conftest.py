import gc
import os
import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture
def audible_ctrl_c():
    """A background process inherits SIGINT ignored, and Python drops an interrupt that falls in a
    callback of the garbage collector.
    """
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    gc.disable()
    yield
    gc.enable()
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(params=["rust", "python"])
def backend(request, monkeypatch):
    """Runs a test once on each backend, which becomes the default."""
    monkeypatch.setenv("HITCHCOCK_BACKEND", request.param)
    return request.param


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instances, which are not ours to ship."""
    folder = Path(os.environ.get("HITCHCOCK_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("set HITCHCOCK_DATA to the folder of public instances")
    return folder
