"""Machine code from the store, or from child processes that compile it side by side."""

import ctypes
import logging
import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from twovrp_cli.kernels.native import store, symbols
from twovrp_cli.kernels.native.arguments import WORD, Scalar, Signature, packed
from twovrp_cli.model.machine import available_cores

ENTRY = "entry"

log = logging.getLogger("twovrp")
# Its `pause`, if a thread has set one, is the context in which that thread waits for machine code.
this_thread = threading.local()
_lock = threading.Lock()


class Variant:
    """A kernel for one setting of its switches."""

    def __init__(self, function: Callable[..., Any], switches: Mapping[str, bool]) -> None:
        self.function, self.switches = function, switches
        self.address = 0

    @cached_property
    def signature(self) -> Signature:
        return Signature(self.function)

    @property
    def words(self) -> list[str]:
        """What tells the compiler which it is."""
        switches = (f"{name}={int(is_on)}" for name, is_on in self.switches.items())
        return [self.function.__module__, self.function.__name__, *switches]

    @property
    def file_name(self) -> str:
        source = Path(self.function.__code__.co_filename).read_bytes()
        return store.file_name(self.function.__name__, source + " ".join(self.words).encode(), _processor())

    def link(self, code: bytes) -> None:
        kinds = [part.kind if isinstance(part, Scalar) else bytes for part in self.signature.arguments]
        types = [{float: ctypes.c_double, bytes: ctypes.c_char_p}.get(kind, ctypes.c_int64) for kind in kinds]
        address = _link(code, self.function.__name__)
        # ctypes lets go of the interpreter's lock during the call.
        self._entry = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, *types)(address)
        self.address = address

    def __call__(self, *arguments: Any) -> Any:
        if not self.address:
            load([self])
        signature = self.signature
        results = ctypes.create_string_buffer(WORD * len(signature.results))
        if self._entry(results, *[packed(*pair) for pair in zip(signature.arguments, arguments, strict=True)]):
            raise RuntimeError(f"the kernel {self.function.__name__} raised an error; is an index out of bounds?")
        return signature.unpacked(results)


class Progress:
    """Of the compiling that is going on, for a progress bar."""

    done = total = 0

    @property
    def share(self) -> float | None:
        return self.done / self.total if self.total else None


progress = Progress()


def load(variants: Sequence[Variant]) -> None:
    if all(variant.address for variant in variants):
        return
    with getattr(this_thread, "pause", nullcontext)(), _lock:
        missing = []
        for variant in dict.fromkeys(variant for variant in variants if not variant.address):
            if code := store.read(variant.file_name):
                variant.link(code)
            else:
                missing.append(variant)
        if missing:
            _give_notice()
        for variant, code in build(missing):
            variant.link(code)


@cache
def _give_notice() -> None:
    if store.is_writable():
        later = "It is kept for later runs. Other rules or methods may need more; `twovrp compile` builds it all now."
    else:
        later = "Every run will do so, until TWOVRP_CACHE_DIR names a writable folder."
    log.warning("Compiling what this run needs, which takes up to half a minute. %s", later)


def build(variants: Sequence[Variant]) -> Iterator[tuple[Variant, bytes]]:
    """Compile and store them, on all cores, and yield each as it is done."""
    from twovrp_cli.model.children import side_by_side

    progress.done, progress.total = 0, len(variants)
    try:
        for variant, code in side_by_side([_compile] * available_cores(), variants):
            store.write(variant.file_name, code)
            progress.done += 1
            yield variant, code
    finally:
        progress.done = progress.total = 0


def _compile(variant: Variant) -> bytes:
    from twovrp_cli.model.children import Child, ChildDiedError

    with closing(Child(NUMBA_DISABLE_JIT="0", PYTHONWARNINGS="ignore")) as child:
        try:
            code = child.call(f"{__package__}.compiler:compiled_or_cause", store.source_hash(), *variant.words)
        except ChildDiedError as how:
            code = f"the compiler died ({how}); is memory short?"
    if isinstance(code, str):
        raise RuntimeError(f"the kernel {variant.function.__name__} could not be compiled: {code}")
    return code


@cache
def _llvm() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


@cache
def _processor() -> str:
    """With NUMBA_CPU_NAME=generic the code suits every processor of this architecture."""
    llvm = _llvm()
    own = [] if os.environ.get("NUMBA_CPU_NAME") == "generic" else [llvm.get_host_cpu_name(), _features()]
    return f"{llvm.get_process_triple()} {llvm.llvm_version_info} {own}"


def _features() -> str:
    try:
        return _llvm().get_host_cpu_features().flatten()
    except RuntimeError:
        return ""  # LLVM cannot list them on every system, and numba then uses none


def _link(code: bytes, name: str) -> int:
    llvm = _llvm()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    if missing := sorted(symbol for symbol in symbols.needed(code) if not llvm.address_of_symbol(symbol)):
        raise OSError(
            f"the kernel {name} cannot be linked on {llvm.get_process_triple()}, which lacks {', '.join(missing)}. "
            "With NUMBA_DISABLE_JIT=1 twovrp runs without machine code, though far more slowly"
        )
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address = engine.get_function_address(ENTRY)
    engine.detach()  # the code stays for the life of the process
    return address
