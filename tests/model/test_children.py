import os
import threading
from contextlib import closing

import pytest

from twovrp_cli.model.children import Child, ChildDiedError, side_by_side


def test_a_child_answers_whatever_it_prints_or_reads(capfd):
    with closing(Child(GREETING="hello")) as child:
        assert child.call("os:write", 1, b"noise") == 5
        assert child.call("os:read", 0, 1) == b""
        assert child.call("os:getenv", "GREETING") == "hello"
        assert child.call("os:getpid") != os.getpid()
    assert capfd.readouterr() == ("", "noise")


def test_what_python_prints_while_it_starts_is_no_answer(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome to the cluster', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    with closing(Child()) as child:
        assert child.call("math:sqrt", 9) == 3


def test_a_death_says_how():
    with pytest.raises(ChildDiedError, match="exit status 7"):
        Child().call("os:_exit", 7)


def test_workers_run_at_once_and_an_error_reaches_the_caller():
    both = threading.Barrier(2, timeout=600)
    assert dict(side_by_side([lambda task: (both.wait(), -task)[1]] * 2, range(4))) == {k: -k for k in range(4)}
    with pytest.raises(ZeroDivisionError):
        list(side_by_side([lambda task: 1 / task], [1, 0, 2]))
