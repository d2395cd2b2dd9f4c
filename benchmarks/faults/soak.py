"""Many clients read and write at once, without a pause. Exits 1 on an error, a broken rule or growing memory.

python benchmarks/measure.py soak [--clients 50] [--seconds 3600] [--records 5000]
"""

import argparse
import statistics
import sys
import time
from contextlib import suppress

import psutil
from harness.agreement import Audit
from harness.clients import Ledger, busy, editors
from harness.rig import Rig, Table, installation, workers_of

# Memory is flat if its median over the last quarter of the run is at most this many times that of the second.
# The first quarter is left to caches and to Java's compiler.
FLAT = 1.05
_QUARTERS = 4


def resident(rig: Rig) -> dict[str, float]:
    """In MB. The server's includes its workers."""
    assert rig.server
    groups = {"server": [rig.server, *workers_of(rig.server)], "engine": [rig.engine()]}
    sizes = dict.fromkeys(groups, 0.0)
    for name, processes in groups.items():
        for process in filter(None, processes):
            with suppress(psutil.NoSuchProcess):
                sizes[name] += process.memory_info().rss / 1e6
    return sizes


def watch(rig: Rig, seconds: float) -> list[dict[str, float]]:
    samples, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        time.sleep(1)
        samples.append(resident(rig))
    return samples


def memory_row(table: Table, name: str, sizes: list[float]) -> None:
    quarters = [sizes[len(sizes) * n // _QUARTERS : len(sizes) * (n + 1) // _QUARTERS] for n in range(_QUARTERS)]
    medians = list(map(statistics.median, quarters))
    growth = medians[-1] / medians[1]
    seen = f"{', '.join(f'{median:.0f}' for median in medians)} MB; last ÷ second = {growth:.2f}"
    table.row(f"{name}'s memory, median of each quarter", seen, [f"that is above {FLAT}"] if growth > FLAT else [])


def main(clients: int, seconds: int, records: int) -> int:
    with installation() as rig:
        table, ledger = Table(f"{clients} clients for {seconds} s on {rig.engine_name}, {records:,} records"), Ledger()
        rig.serve()
        rig.must_run("load", *rig.records(0, records))
        everyone, engine = editors(rig, ledger, clients), rig.engine()
        everyone[0].try_everything()  # which builds the indexes
        with busy(everyone):
            samples = watch(rig, seconds)
        total = ledger.done.total()
        table.row("requests that failed", f"{len(ledger.failed)} of {total:,} actions", ledger.failed)
        table.row("wrong answers", str(len(ledger.wrong)), ledger.wrong)
        table.row("tracebacks in the server's log", str(len(rig.tracebacks())), rig.tracebacks())
        table.row("the same engine throughout", "", [] if rig.engine() == engine else ["it was started again"])
        for name in samples[0]:
            memory_row(table, name, [sample[name] for sample in samples])
        audit = Audit(rig, ledger, everyone[0])
        for name in audit.checks:
            table.row(name, "", audit.faults(name))
        print(f"{total / seconds:.0f} actions a second; {ledger.writes:,} writes; {ledger.loops_refused} loops refused")
        print(", ".join(f"{name} {count:,}" for name, count in ledger.done.most_common()))
        return table.exit_code()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--seconds", type=int, default=3_600)
    parser.add_argument("--records", type=int, default=5_000, help="that are loaded first")
    sys.exit(main(**vars(parser.parse_args())))
