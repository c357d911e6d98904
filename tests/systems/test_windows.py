"""What only Windows does: its console, its locks on open files, and its names of files."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.systems.installed import APART, COMMAND, PATIENCE, WINDOWS, running, twovrp
from tests.town import town

pytestmark = pytest.mark.skipif(not WINDOWS, reason="needs Windows")

ON_A_CONSOLE = """
import ctypes, msvcrt, os, subprocess, sys
from ctypes import wintypes
screen = os.open("CONOUT$", os.O_RDWR)
subprocess.run(sys.argv[1:], stdout=screen, stderr=screen, check=True)
shown, count = ctypes.create_unicode_buffer(2000), wintypes.DWORD()
handle = wintypes.HANDLE(msvcrt.get_osfhandle(screen))
assert ctypes.windll.kernel32.ReadConsoleOutputCharacterW(handle, shown, len(shown) - 1, 0, ctypes.byref(count))
sys.stdout.buffer.write(shown.value.encode())
"""


@pytest.fixture(autouse=True)
def stops(desk):
    Path("stops.csv").write_text("name,x,y\nDepot,0,0\nCafé,3,4\nŁódź,6,8\n", "utf-8")


@pytest.mark.parametrize("command", ["solve stops.csv", "convert stops.csv -o -"])
def test_the_console_shows_every_letter(command):
    probe = [sys.executable, "-c", ON_A_CONSOLE, COMMAND, *command.split()]
    done = subprocess.run(probe, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE, **APART)
    assert "Café" in done.stdout.decode() and "Łódź" in done.stdout.decode(), done


def test_a_file_that_is_open_is_found_before_the_search():
    Path("plan.xlsx").write_bytes(b"yesterday")
    with open("plan.xlsx", "rb"):
        done = twovrp("solve stops.csv -o plan.xlsx", status=2)
    assert "plan.xlsx: is in use; close it in Excel" in done.stderr and not done.stdout
    assert sorted(path.name for path in Path().iterdir()) == ["plan.xlsx", "stops.csv"]


def test_a_file_that_is_opened_during_the_search_is_saved_under_another_name():
    Path("plan.xlsx").write_bytes(b"yesterday")
    # The result is printed before the files are written, and is too long to pass a pipe that nobody reads.
    Path("stops.csv").write_text("name,x,y\n" + "".join(f"{'x' * 1000}{k},{k},0\n" for k in range(200)))
    with running("solve stops.csv --method lns --iterations 1 --json -o plan.xlsx") as solve:
        solve.stdout.readline()
        with open("plan.xlsx", "rb"):
            solve.stdout.read()
            assert solve.wait() == 0 and "Wrote plan (2).xlsx" in solve.stderr.read()
    assert Path("plan.xlsx").read_bytes() == b"yesterday"
    Path("plan (2).xlsx").rename("new.xlsx")
    twovrp("check stops.csv new.xlsx")


def test_a_name_that_windows_refuses_is_found_before_the_search():
    done = twovrp("solve stops.csv -o why?.html", status=2)
    assert "why?.html: cannot be written" in done.stderr and not done.stdout
    assert [path.name for path in Path().iterdir()] == ["stops.csv"]


def test_a_cache_that_osrm_cannot_open_is_named(monkeypatch):
    monkeypatch.setenv("TWOVRP_CACHE_DIR", "cache")
    Path("town.osm").write_text(town())
    Path("stops.csv").write_text("name,lat,lon\nDepot,0,10\nMill,0,10.01\n")
    said = twovrp("solve stops.csv --roads town.osm", status=2).stderr
    assert "OSRM cannot open this path; set TWOVRP_CACHE_DIR" in said
