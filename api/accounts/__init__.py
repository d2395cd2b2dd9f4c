"""Who is asking, and managing who may."""

from . import viewer

__all__ = ["viewer"]
