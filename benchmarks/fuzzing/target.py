from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

Seeds = Callable[[], Sequence[bytes | str]]


@dataclass(frozen=True)
class Target:
    """`run` says whether the input was accepted. It catches only what the product's own callers catch."""

    name: str
    run: Callable[[bytes], bool]
    seeds: Seeds
    sources: str  # patterns for the files whose coverage guides the search

    def seed_bytes(self) -> list[bytes]:
        return list(map(_bytes, self.seeds()))


def text_of(data: bytes) -> str:
    return data.decode(errors="replace")


def mixed(name: str, sources: str, *parts: tuple[Callable[[bytes], bool], Seeds]) -> Target:
    """Several small parsers. The first byte of an input chooses one."""

    def run(data: bytes) -> bool:
        return bool(data) and parts[data[0] % len(parts)][0](data[1:])

    def seeds() -> list[bytes]:
        return [bytes([number]) + _bytes(seed) for number, (_, own) in enumerate(parts) for seed in own()]

    return Target(name, run, seeds, sources)


def refusing(*refusals: type[Exception]) -> Callable[[Callable[[bytes], object]], Callable[[bytes], bool]]:
    """Makes a `run` of a function that raises one of these for bad input."""

    def decorate(parse: Callable[[bytes], object]) -> Callable[[bytes], bool]:
        def run(data: bytes) -> bool:
            try:
                return bool(parse(data))
            except refusals:
                return False

        return run

    return decorate


def as_file(data: bytes, name: str = "input") -> Path:
    path = Path(_scratch().name, name)
    path.unlink(missing_ok=True)  # overwriting would make the file system flush it
    path.write_bytes(data)
    return path


@cache
def _scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="opusgraph-fuzz-")


def _bytes(seed: bytes | str) -> bytes:
    return seed.encode() if isinstance(seed, str) else seed
