"""The transport kernels. Here the paper's method is also the automatic choice."""

from .lurie import lurie

auto = lurie

__all__ = ["auto", "lurie"]
