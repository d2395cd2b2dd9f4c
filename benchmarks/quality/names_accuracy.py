"""How often the name matcher is right, and whether its confidence can be believed.

usage: names_accuracy.py AUTHORITIES QUESTIONS [--errors]

AUTHORITIES has the columns uri and heading. QUESTIONS has raw, year and uri, which is empty where no record exists.
"""

import csv
import sys
import tempfile
import zlib
from itertools import pairwise
from pathlib import Path

from opusgraph.names.authority.findings import Question
from opusgraph.names.authority.index import open_index
from opusgraph.names.authority.learning import answered, learn
from opusgraph.names.authority.matcher import Candidate, Match, candidates_for, ranked
from opusgraph.names.authority.records import AuthorityRecord, kind_of_heading
from opusgraph.names.authority.weights import DEFAULT_WEIGHTS
from opusgraph.names.personal import read_personal

FOLDS = 5
BANDS = (0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1.01)
Row = dict[str, str]


def rows_of(path: str) -> list[Row]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def cross_validated(rows: list[Row], candidates: list[list[Candidate]]) -> list[list[Match]]:
    """Every weight starts at zero, so nothing of the shipped ones is left. One surname is never in two folds."""
    folds = [zlib.crc32("".join(read_personal(row["raw"]).surname).encode()) % FOLDS for row in rows]
    weights = []
    for held_out in range(FOLDS):
        seen = zip(rows, candidates, folds, strict=True)
        examples = [answered(found, row["uri"] or None) for row, found, fold in seen if fold != held_out]
        weights.append(learn(examples, start=dict.fromkeys(DEFAULT_WEIGHTS, 0.0), spread=3).weights)
    return [ranked(found, weights[fold]) for found, fold in zip(candidates, folds, strict=True)]


def answer(matches: list[Match]) -> str:
    return matches[0].record.key if matches and matches[0].confidence >= 0.5 else ""


def report(title: str, rows: list[Row], matches: list[list[Match]]) -> bool:
    right = [answer(found) == row["uri"] for row, found in zip(rows, matches, strict=True)]
    absent = [is_right for is_right, row in zip(right, rows, strict=True) if not row["uri"]]
    best = [
        (found[0].confidence, found[0].record.key == row["uri"])
        for row, found in zip(rows, matches, strict=True)
        if found
    ]
    sure = [is_right for confidence, is_right in best if confidence >= 0.9]
    print(f"\n{title}")
    met = True
    for label, marks, target in (
        ("accuracy", right, 0.93),
        ("with no record", absent, 0.85),
        ("at 0.9 or more", sure, 0.98),
    ):
        print(f"  {label:16}{sum(marks) / len(marks):.3f}  ({sum(marks)} of {len(marks)}; target {target})")
        met = met and sum(marks) / len(marks) >= target
    print("  confidence   matches   mean   right")
    for low, high in pairwise(BANDS):
        if band := [(confidence, is_right) for confidence, is_right in best if low <= confidence < high]:
            mean, share = (sum(column) / len(band) for column in zip(*band, strict=True))
            print(f"  {low:.2f}-{min(high, 1):.2f} {len(band):10} {mean:6.3f} {share:7.3f}")
    return met


def main(authorities: str, questions: str, *options: str) -> int:
    rows = rows_of(questions)
    headings = {row["uri"]: row["heading"] for row in rows_of(authorities)}
    with tempfile.TemporaryDirectory() as folder, open_index(Path(folder), create=True) as index:
        index.put(
            [AuthorityRecord(key=key, heading=text, kind=kind_of_heading(text)) for key, text in headings.items()]
        )
        candidates = [candidates_for(index, Question(row["raw"], int(row["year"] or 0) or None)) for row in rows]
    shipped = [ranked(found, DEFAULT_WEIGHTS) for found in candidates]
    learned = learn([], candidates)
    met = report("Shipped weights", rows, shipped)
    report(f"Self-trained, {learned.rounds} rounds", rows, [ranked(found, learned.weights) for found in candidates])
    met &= report(f"Learned from nothing, {FOLDS}-fold cross-validated", rows, cross_validated(rows, candidates))
    for row, found in zip(rows, shipped, strict=True):
        if "--errors" in options and answer(found) != row["uri"]:
            given = f"{found[0].record.heading} ({found[0].confidence:.2f})" if found else "nothing"
            print(f"{row['raw']} {row['year']}: {given}, not {headings.get(row['uri'], 'no record')}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
