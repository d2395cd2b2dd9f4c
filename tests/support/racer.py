"""One of two processes in a race: it links each pair of works that it reads from standard input."""

import json
import sys
import time
from types import SimpleNamespace

from opusgraph.cli.options import settings_for
from opusgraph.graph.edit import linking
from opusgraph.graph.store import open_store
from opusgraph.schema.errors import Refusal


def link(unit, pair):
    getattr(linking, sys.argv[1])(unit, *pair)
    unit.flush()
    time.sleep(0.02)  # between its check and its commit, where a racer without the lock would slip in


with open_store(settings_for(SimpleNamespace(obj=None), None)) as store:
    print("ready", flush=True)
    for line in sys.stdin:
        try:
            store.write("Racer", "Link", lambda unit, line=line: link(unit, json.loads(line)))
            print("linked", flush=True)
        except Refusal as refusal:
            print(refusal.code.value, flush=True)
