"""Starting a child process, and making sure that it ends.

Each has a process group of its own. So it does not hear Ctrl-C, and whatever it starts in turn ends with it.
"""

import atexit
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import closing, suppress
from subprocess import DEVNULL, PIPE, STDOUT, Popen, TimeoutExpired

PYTHON = (sys.executable, "-P")  # so that no module is taken from the working directory
_NICENESS = 10


class Child(Popen[bytes]):
    """With pipes to its input and output, unless it is `silent`. `errors` is as `stderr` is to `Popen`."""

    def __init__(self, command: Sequence[str], silent: bool = False, errors: int | None = DEVNULL) -> None:
        pipe = DEVNULL if silent else PIPE
        super().__init__(command, stdin=pipe, stdout=pipe, stderr=errors, process_group=None if os.name == "nt" else 0)
        atexit.register(self.kill)  # a background thread may still be waiting for it then

    def kill(self) -> None:
        if self.poll() is None:
            with suppress(ProcessLookupError, PermissionError):  # it has just ended
                super().kill() if os.name == "nt" else os.killpg(self.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        atexit.unregister(self.kill)
        with suppress(OSError), self:
            pass  # leaving closes the pipes and reaps it


def run(command: Sequence[str], seconds: float, input: bytes = b"", with_errors: bool = False) -> tuple[int, bytes]:
    """Its exit status and output. Raises `TimeoutError` past the limit."""
    with closing(Child(command, errors=STDOUT if with_errors else DEVNULL)) as child:
        try:
            output, _ = child.communicate(input or None, seconds)
        except TimeoutExpired:
            raise TimeoutError from None
    return child.returncode, output or b""


def lower_priority() -> None:
    """From here on this process takes only the time that a server leaves. Its children inherit that."""
    if hasattr(os, "nice"):
        os.nice(max(0, _NICENESS - os.nice(0)))


def limit_memory(size: int) -> None:
    """For a child, of itself. Windows has no such limit, and macOS does not keep it."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (size, size))
