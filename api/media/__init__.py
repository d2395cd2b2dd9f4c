"""Files: their metadata, leases on them, and their delivery."""

from . import files, leasing

__all__ = ["files", "leasing"]
