from . import bottleneck, flow, generalized, minimax, polytope, transport

__all__ = ["__version__", "bottleneck", "flow", "generalized", "minimax", "polytope", "transport"]

__version__: str
