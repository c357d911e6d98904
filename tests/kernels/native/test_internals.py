"""What the compiler relies on in numba's private classes. A new numba that breaks it fails here first."""

from typing import NamedTuple

import numpy as np
import pytest
from numba import types

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.native.internals import Routine


class Flags(NamedTuple):
    plain: bool


@jit.specialised([{"plain": True}, {"plain": False}])
def switched(flags: Flags) -> int:
    if not flags.plain:
        return flags.no_such_field
    return 1


@jit.kernel
def allocating(count: int) -> int:
    return len(np.zeros(count))


def test_a_branch_that_a_switch_rules_out_is_not_compiled():
    assert switched(Flags(True)) == 1
    with pytest.raises(RuntimeError, match="no_such_field"):
        switched(Flags(False))


def test_a_kernel_that_needs_numbas_runtime_is_refused():
    with pytest.raises(RuntimeError, match="allocating could not be compiled"):
        allocating(3)


def test_a_routine_is_compiled_once_for_all_integers_and_left_unoptimised():
    routine = Routine(lambda number: number + 1, forceinline=False)
    for kind in (types.uint32, types.int32, types.literal(5)):
        routine.get_call_template((kind,), {})
    assert routine.signatures == [(types.int64,)]
    library = routine.overloads[routine.signatures[0]].library
    assert "br label" in library.get_llvm_str(), "the least optimising would merge its blocks"
