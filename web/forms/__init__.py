"""Forms that write: each needs its role, acts once, keeps what was typed, and can ask first."""

from .confirming import ask_first
from .fields import local_address, redirect, text
from .routes import guarded
from .unsent import STALE

__all__ = ["STALE", "ask_first", "guarded", "local_address", "redirect", "text"]
