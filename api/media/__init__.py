"""Files: their metadata, leases on them, and their delivery."""

from . import files, leasing, outlines, structure

__all__ = ["files", "leasing", "outlines", "structure"]
