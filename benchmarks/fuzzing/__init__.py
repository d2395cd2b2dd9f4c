"""The targets of `benchmarks/fuzz.py`. None needs the engine, the network or atheris."""

from . import files, media, records, requests, texts

TARGETS = {target.name: target for module in (records, files, media, texts, requests) for target in module.TARGETS}
