"""What Python's zipfile raises for a damaged file. It trusts offsets, and passes on its decompressors' errors."""

import lzma
import zipfile
import zlib

FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OverflowError, OSError)
