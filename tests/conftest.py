import pytest


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder. Calling it writes a file there, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return name

    return write
