import os

import pytest


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """With letters that no one code page has, and a cache that begins empty."""
    folder = tmp_path_factory.mktemp("home") / "José Łódź 東"
    folder.mkdir()
    os.environ["TWOVRP_CACHE_DIR"] = str(folder / "cache")
    return folder


@pytest.fixture(autouse=True)
def desk(home, request, monkeypatch):
    (folder := home / request.node.name).mkdir()
    monkeypatch.chdir(folder)
