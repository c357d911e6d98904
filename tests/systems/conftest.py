import os

import pytest


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """With a space and accents, as a user's name may have, and a cache that begins empty."""
    folder = tmp_path_factory.mktemp("home") / "José Díaz"
    folder.mkdir()
    os.environ["TWOVRP_CACHE_DIR"] = str(folder / "cache")
    return folder


@pytest.fixture(autouse=True)
def desk(home, request, monkeypatch):
    (folder := home / "Łódź 東" / request.node.name).mkdir(parents=True)  # no one code page has these letters
    monkeypatch.chdir(folder)
