import os

import pytest

# So that no phrase that a test looks for is wrapped.
os.environ["COLUMNS"] = "10000"


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder. Calling it writes a file there, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return name

    return write
