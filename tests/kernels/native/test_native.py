"""The way from a kernel's source to machine code, and the store that keeps it."""

import json
import os
import re
import subprocess
import sys
from typing import Annotated, NamedTuple

import numpy as np
import pytest

from tests.cli import twovrp
from tests.random_instances import random_mix
from tests.studies import ROOT
from twovrp_cli import read, solve
from twovrp_cli.kernels import jit
from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.native import loading, store, symbols
from twovrp_cli.kernels.records import Record, Records, new_record, new_records
from twovrp_cli.model.metrics import Floats


class Row(Record):
    whole: int
    part: float


class Point(NamedTuple):
    x: float
    y: float


class Line(NamedTuple):
    number: int
    end: Point


class Inner(NamedTuple):
    flag: bool
    grid: Annotated[Floats, "row, column"]


class Outer(NamedTuple):
    factor: float
    inner: Inner
    rows: Records[Row]
    single: Row
    lines: Records[Line]
    words: frozenset[str]


def new_outer(flag=True):
    inner = Inner(flag, np.arange(6.0).reshape(2, 3))
    return Outer(2, inner, new_records(Row, 2), new_record(Row), new_records(Line, 2), frozenset("ab"))


@jit.routine
def _corner(inner: Inner) -> float:
    return inner.grid[1, 2] + inner.flag


@jit.kernel
def mixed(outer: Outer, numbers: Ints, shift: float, negate: bool) -> tuple[float, int, bool]:
    outer.rows[1].whole, outer.single.part = numbers[-1], shift
    outer.lines[0] = Line(7, Point(shift, 3.0))
    outer.lines[1] = Line(outer.lines[0].number + 1, Point(outer.lines[0].end.y, 0.0))
    return outer.factor * _corner(outer.inner) + shift, -len(numbers) if negate else len(numbers), shift > 0


@jit.kernel
def double(number: int) -> int:
    if number < 0:
        raise ValueError
    return 2 * number


@jit.kernel
def unfit(number: int) -> int:
    return number.no_such_field


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TWOVRP_CACHE_DIR", str(tmp_path))
    return store.folder()


def afresh(kernel):
    """As a new process would have it."""
    return loading.Variant(kernel.function, {})


def python(code, **environment):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("as_python", [False, True])
def test_every_kind_of_argument_and_result(as_python, monkeypatch):
    monkeypatch.setattr(jit, "AS_PYTHON", as_python)
    outer, numbers = new_outer(), np.array([4, 5, 2**40])
    assert mixed(new_outer(False), numbers, -1, np.False_) == (9.0, 3, False)
    assert mixed(outer, numbers, 0.5, True) == (12.5, -3, True)
    assert (outer.rows["whole"].tolist(), outer.single.part) == ([0, 2**40], 0.5)
    assert outer.lines.tolist() == [(7, (0.5, 3)), (8, (3, 0))]


@pytest.mark.parametrize("numbers", [np.zeros(3), np.zeros((3, 1), np.int64), np.arange(6)[::2]])
def test_an_array_of_another_kind_never_reaches_machine_code(numbers):
    with pytest.raises(TypeError, match="numbers needs a contiguous array of int64"):
        mixed(new_outer(), numbers, 0, False)


def test_errors_in_compiling_and_in_running_are_raised():
    with pytest.raises(RuntimeError, match="no_such_field"):
        unfit(1)
    with pytest.raises(RuntimeError, match="double raised an error"):
        double(-1)


def test_a_kernel_is_stored_and_a_damaged_one_is_rebuilt(cache, monkeypatch):
    assert afresh(double)(4) == 8
    (path,) = cache.iterdir()
    sound = path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(loading, "_compile", None)
        assert afresh(double)(5) == 10
    for damaged in (b"", sound[:-9], sound[:-1] + b"?"):
        assert store.unsealed(damaged) is None
    path.write_bytes(sound[:200])
    assert afresh(double)(6) == 12
    assert store.read(path.name) and list(cache.iterdir()) == [path]


def test_a_store_that_cannot_be_written_does_no_harm(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("TWOVRP_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert afresh(double)(4) == 8
    assert "TWOVRP_CACHE_DIR" in twovrp("compile", 2).stderr


def calling_outside(triple):
    llvm = loading._llvm()
    module = """
        declare double @log(double)
        declare double @no_such_function(double)
        define double @entry(double %x) {
            %y = call double @log(double %x)
            %z = call double @no_such_function(double %y)
            ret double %z
        }"""
    return llvm.Target.from_triple(triple).create_target_machine(jit=True).emit_object(llvm.parse_assembly(module))


@pytest.mark.parametrize("system", ["unknown-linux-gnu", "apple-darwin", "pc-windows-msvc-elf"])
def test_the_symbols_that_an_object_needs(system):
    processor = loading._llvm().get_process_triple().partition("-")[0]
    assert symbols.needed(calling_outside(f"{processor}-{system}")) == {"log", "no_such_function"}


def test_a_kernel_that_cannot_be_linked_names_the_system_and_the_symbol():
    triple = loading._llvm().get_process_triple()
    with pytest.raises(OSError, match=rf"double cannot be linked on {triple}, which lacks no_such_function\."):
        afresh(double).link(calling_outside(triple))


def test_other_processors_and_settings_get_other_files(monkeypatch):
    names = {afresh(double).file_name}
    monkeypatch.setattr(loading, "_processor", lambda: "another")
    names.add(afresh(double).file_name)
    monkeypatch.setenv("NUMBA_OPT", "1")
    assert len(names | {afresh(double).file_name}) == 3


def test_compile_knows_every_kernel_in_the_source():
    source = "".join(path.read_text() for path in (ROOT / "twovrp_cli").rglob("*.py"))
    declared = re.findall(r"^@(?:kernel|specialised.*)\ndef (\w+)", source, re.MULTILINE)
    known = {variant.function for variant in jit.all_variants()}
    assert sorted(function.__name__ for function in known) == sorted(declared)


def test_after_compile_no_run_compiles_or_imports_numba():
    twovrp("compile")
    code = """
import sys
from tests.random_instances import FEATURES, random_instance, two_period
from twovrp_cli import read, solve
from twovrp_cli.kernels.native import loading
loading._compile = None
for document in (two_period(0, 30, 8), random_instance(1, 6, 2, FEATURES)):
    for method in ("auto", "lns", "rndh"):
        solve(read(document), method, iterations=2, prove=True)
print("numba" in sys.modules)
"""
    assert python(code) == "False\n"


def test_a_search_does_not_wait_for_the_users_own_compiling():
    code = """
import gc
from numba.core.compiler_lock import global_compiler_lock
from twovrp_cli import read, solve
with global_compiler_lock:
    print(solve(read("instances/milk.json"), "lns", time_limit=0.1).status, gc.isenabled())
"""
    assert python(code) == "feasible True\n"


def test_without_the_compiler_the_same_plans_come_from_plain_python(tmp_path):
    cases = [(seed, 2 + 2 * (seed % 2), "lns") for seed in range(10)] + [(seed, 2, "exact") for seed in range(6)]
    code = f"""
from tests.random_instances import random_mix
from twovrp_cli import read, solve
print([solve(read(random_mix(s, 6, v)), m, iterations=60).cost or -1 for s, v, m in {cases}])
"""
    plain = json.loads(python(code, NUMBA_DISABLE_JIT="1", TWOVRP_CACHE_DIR=str(tmp_path)))
    compiled = [solve(read(random_mix(s, 6, v)), m, iterations=60).cost or -1 for s, v, m in cases]
    assert plain == pytest.approx(compiled) and sum(cost > 0 for cost in plain) > 8
    assert not list(tmp_path.iterdir())
