"""Files: their metadata, leases on them, and their delivery."""

from . import clips, files, leasing, outlines, structure

__all__ = ["clips", "files", "leasing", "outlines", "structure"]
