"""The generalized transportation problem. This backend's one engine is Trius' method."""

from .method import trius

__all__ = ["trius"]
