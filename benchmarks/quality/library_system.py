"""Real records out and in again: the plain export, a complete load, edits, and the enriched export."""

import argparse
import json
import logging
import random
import re
import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import pymarc

from opusgraph.graph.edit.updating import update
from opusgraph.graph.store import open_store
from opusgraph.loaders.map.entries import loaded_record
from opusgraph.ontology.records.item import Item, read_items
from opusgraph.ontology.records.marc.bibliographic import bibliographic_record
from opusgraph.schema.entities import Container, Contributor, Work
from opusgraph.schema.settings import Settings

from .ids import read

_XML_RECORD = re.compile(rb"(<(?:\w+:)?record[ >].*?</(?:\w+:)?record>)", re.DOTALL)
_XML_NUMBER = re.compile(rb"tag=.001.[^>]*>([^<]*)")
_XML_TITLE = re.compile(rb"(tag=.245.(?:.(?!datafield>))*?code=.a.>[^<&]{6}[^<&]*?)[a-w]", re.DOTALL)
_EDITS = 100


def command(data: Path, *arguments: object) -> tuple[str, float, float]:
    """Its output, its seconds, and the seconds of processor time that it and its engine took."""
    start, before = time.monotonic(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    words = [sys.executable, "-P", "-m", "opusgraph", "--data", str(data), *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode > 1 or "Traceback" in done.stderr:
        sys.exit(done.stderr)
    if arguments[0] == "export":
        print(done.stderr.strip()[-600:])
    return done.stdout, time.monotonic() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def records_in(path: Path) -> list[tuple | None]:
    with path.open("rb") as file:
        reader = (
            pymarc.parse_xml_to_array(file) if path.suffix == ".xml" else pymarc.MARCReader(file, True, False, True)
        )
        return [one and (str(one.leader)[5:9] + str(one.leader)[17:20], *map(_field, one.fields)) for one in reader]


def _field(field: pymarc.Field) -> tuple:
    return field.tag, field.data or "", tuple(field.indicators or ()), tuple(field.subfields)


def _number(record: tuple) -> str:
    return next((field[1].strip() for field in record[1:] if field[0] == "001"), "")


def plain(files: list[Path], work: Path) -> None:
    originals = {path.name: records_in(path) for path in files}
    for format, name in (("marc", "plain.mrc"), ("marcxml", "plain.xml")):
        _, seconds, _ = command(work / "first", "export", "--format", format, "-o", work / name)
        out = set(records_in(work / name))
        lost = [(file, one) for file, some in originals.items() for one in some if not one or one not in out]
        print(f"{format}: {sum(map(len, originals.values())) - len(lost)} equal, in {seconds:.0f} s; others:")
        print([(file, _number(one) if one else "pymarc cannot read it") for file, one in lost], flush=True)


def enriched(work: Path) -> None:
    command(work / "first", "export", "--format", "marcxml", "--enrich", "-o", work / "enriched.xml")
    pairs = list(zip(records_in(work / "plain.xml"), records_in(work / "enriched.xml"), strict=True))

    def pieces(record: tuple | None) -> list[tuple]:
        return [(*field[:3], one) for field in (record or ())[1:] for one in field[3] or [None]]

    def has_all(old: tuple | None, new: tuple | None) -> bool:
        remaining = iter(pieces(new))
        return all(piece in remaining for piece in pieces(old))

    print(f"enriched: {sum(old != new for old, new in pairs)} of {len(pairs)} gained something,", end=" ")
    print(f"{sum(not has_all(*pair) for pair in pairs)} lost something", flush=True)


def loaded_back(work: Path, before: dict) -> None:
    command(work / "second", "load", work / "enriched.xml", "--source", "ils")
    after = read(work / "second", False).companions
    print(f"grouped alike: {sum(after.get(one) == group for one, group in before.items())} of {len(before)}")


def night(files: list[Path], work: Path, first: tuple[float, float]) -> None:
    """Of the records whose number no other has, 1% of all get another letter in their title, and 1% go."""
    cut = {path: _cut(path) for path in files}
    numbers = Counter(number for some in cut.values() for number, _, _ in some)
    fit = [number for some in cut.values() for number, old, new in some if numbers[number] == 1 and old != new]
    chosen = random.Random(1).sample(fit, 2 * (count := sum(len(records_in(path)) for path in files) // 100))
    changed, gone = set(chosen[:count]), set(chosen[count:])
    (work / "night").mkdir(exist_ok=True)
    for path, some in cut.items():
        kept = (new if number in changed else old for number, old, new in some if number not in gone)
        (work / "night" / path.name).write_bytes(b"".join(kept))
    for name in (f"{count} changed and {count} gone", "the same again"):
        output, *took = command(work / "first", "load", work / "night", "--source", "ils", "--complete", "--json")
        print(f"{name}: {_counts(output)}; {took[0]:.1f} s ({took[0] / first[0]:.2f} of the first load),", end=" ")
        print(f"{took[1]:.1f} s of processor time ({took[1] / first[1]:.2f})", flush=True)


def _cut(path: Path) -> list[tuple[bytes, bytes, bytes]]:
    """Each piece of the file: its control number, itself, and itself with another title."""
    if path.suffix == ".xml":
        pieces = _XML_RECORD.split(path.read_bytes())
        numbers = (found[1].strip() if (found := _XML_NUMBER.search(one)) else b"" for one in pieces)
        return [(number, one, _XML_TITLE.sub(rb"\1x", one, 1)) for number, one in zip(numbers, pieces, strict=True)]
    return [_cut_iso(one + b"\x1d") for one in path.read_bytes().split(b"\x1d") if one.strip()]


def _cut_iso(data: bytes) -> tuple[bytes, bytes, bytes]:
    base = int(data[12:17])
    entries = {data[at : at + 3]: data[at + 3 : at + 12] for at in range(24, base - 1, 12)}
    spans = {tag: slice(start := base + int(one[4:]), start + int(one[:4]) - 1) for tag, one in entries.items()}
    number, title = (spans.get(tag, slice(0, 0)) for tag in (b"001", b"245"))
    retitled = re.sub(rb"(\x1fa[ -~]{6}[ -~]*?)[a-w]", rb"\1x", data[title], count=1)
    return data[number].strip(), data, data[: title.start] + retitled + data[title.stop :]


def _counts(output: str) -> dict[str, int]:
    report = json.loads(output)
    counts = {name: report[name] for name in ("read", "created", "updated", "unchanged", "deleted")}
    return counts | {"refused": len(report["refused"])}


def edits(work: Path, show: bool) -> None:
    """Retitles items and works, and renames contributors, each in a record drawn at random."""
    tally = Counter[str]()
    with open_store(Settings(data=work / "first")) as store:

        def item_of(id: str) -> Item:
            with store.read() as reader:
                return read_items(reader, "", [id], with_records=True)[id]

        def fields_of(id: str) -> set:
            return {*bibliographic_record(item := item_of(id), loaded_record(item.record)).fields}

        with store.read() as reader:
            ids = [one.id for one in reader.page(Container, "", 3 * _EDITS)]
        for turn, id in enumerate(ids):
            item, before, kind = item_of(id), fields_of(id), (Container, Work, Contributor)[turn % 3]
            people = [credit.who for credit in (*item.creators, *item.performers, *item.others)]
            nodes = {Container: [item.container], Work: [one.work for one in item.contents], Contributor: people}[kind]
            if not nodes:
                continue
            node, name = random.Random(turn).choice(nodes), "name" if kind is Contributor else "title"
            text = f"Zebra{turn}" if turn % 2 else f"Zebra{turn} {getattr(node, name)}"
            store.write("benchmark", "Edit", lambda unit: update(unit, kind, node.id, None, {name: text}))  # noqa: B023
            after = fields_of(id)
            gone, new = ([one for one in some if one.tag != "005"] for some in (before - after, after - before))
            has_it = bool(new) and all(f"Zebra{turn}" in one.text("atnp") for one in new) and len(gone) <= len(new)
            outcome = "not in the record" if not (new or gone) else "only its fields" if has_it else "WRONG"
            tally[f"{kind.__name__}: {outcome}"] += 1
            if show:
                print(f"{item.container.control_number} {outcome}: {text}")
                for sign, one in [*(("-", one) for one in gone[:2]), *(("+", one) for one in new[:2])]:
                    print(f"  {sign} {one.tag} {one.indicators}", "".join(f"${a}{b}" for a, b in one.subfields))
    print(sorted(tally.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path, help="a folder of ISO 2709 and MARCXML files")
    parser.add_argument("work", type=Path, help="an empty folder")
    parser.add_argument("--show", action="store_true", help="print what each edit changed")
    arguments = parser.parse_args()
    files, work = sorted(arguments.records.iterdir()), arguments.work
    logging.disable()
    output, *first = command(work / "first", "load", arguments.records, "--source", "ils", "--complete", "--json")
    print(f"first load: {_counts(output)}; {first[0]:.1f} s, {first[1]:.1f} s of processor time", flush=True)
    plain(files, work)
    enriched(work)
    grouping = read(work / "first", False).companions
    night(files, work, (first[0], first[1]))
    loaded_back(work, grouping)
    edits(work, arguments.show)


if __name__ == "__main__":
    main()
