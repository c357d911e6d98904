"""The packer's verdict on a route, for the methods that ask from Python."""

from twovrp_cli.kernels.jit import borrow, kernel
from twovrp_cli.kernels.packing import Packer, pack
from twovrp_cli.kernels.problem import Indices, Problem


@kernel
def pack_route(problem: Problem, packer: Packer, vehicle: int, stops: Indices) -> int:
    return pack(borrow(problem), borrow(packer), vehicle, stops)
