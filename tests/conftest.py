import os
import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A process that a script starts in the background inherits SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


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
