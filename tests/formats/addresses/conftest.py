import pytest


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("twovrp_cli.formats.addresses.index.cache_root", lambda: tmp_path / "cache")
