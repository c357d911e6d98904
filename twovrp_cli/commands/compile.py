"""`twovrp compile`."""

from twovrp_cli.commands.terminal import err, say
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import counted


def compile_kernels() -> None:
    """Build all of the solver's machine code ahead of time."""
    from rich.progress import track

    from twovrp_cli.kernels.jit import all_variants
    from twovrp_cli.kernels.native import loading, store

    variants = all_variants()
    missing = [variant for variant in variants if store.read(variant.file_name) is None]
    if missing and not store.is_writable():
        raise InputError(f"{store.folder()}: cannot be written; set TWOVRP_CACHE_DIR to a folder that can")
    if missing:
        say(f"Compiling {counted(len(missing), 'kernel')}, which takes up to a minute or two.")
    built = loading.build(missing)
    for variant, _ in track(built, "Compiling", len(missing), console=err, transient=True, disable=not err.is_terminal):
        if store.read(variant.file_name) is None:
            raise InputError(f"{store.folder()}: a kernel could not be stored there; is the disk full?")
    say(f"All {len(variants)} kernels are in {store.folder()}")
