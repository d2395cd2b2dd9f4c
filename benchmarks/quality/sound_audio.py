"""Audio matching among real recordings and scores, and alignment against published measure times.

python benchmarks/measure.py sound_audio DATA [--cache FOLDER]
"""

import re
import sys
import time
from pathlib import Path

import numpy as np
from harness.sound_data import arguments, files_in, scores_of, verdict

from opusgraph.content.sound import alignment, chroma, passages
from opusgraph.content.sound.matching import MatchingIndex
from opusgraph.media.formats import identify
from opusgraph.schema.files import FileKind

# Each recording, the engraved scores of its piece, and the place among the hits that they and its twin must reach.
PIECES = {
    "bach_bwv858_fugue_fast": (r"bach_bwv858_fugue\.musicxml", 3),
    "bach_bwv858_fugue_slow": (r"bach_bwv858_fugue\.musicxml", 3),
    "chopin_op10-3_m1-8_igoshina": (r"010.*-003\.krn", 3),
    "chopin_op10-3_m1-8_varsi": (r"010.*-003\.krn", 3),
    "schubert_d911-22_sc06": (r"22-muth\.mxl", 1),
    "chopin_op28-11_smd": (r"028.*-011\.krn", None),
    "chopin_op68-3_excerpt": (r"068.*-003\.krn", None),
    "mozart_k265_var1": (r"mozart_k265_var1\.musicxml", None),
    "schubert_d911-01_hu33_excerpt": (r"01-gute-nacht\.mxl", None),
    "schubert_d911-11_sc06_excerpt": (r"11-fruhlingstraum\.mxl", None),
}
MUST_ALIGN = ("schubert_d911-22_sc06", "bach_bwv858_fugue_slow")
TOLERANCE, TARGET = 0.3, 0.9


def blocks(path: Path) -> object:
    return chroma.blocks(path, identify(path, path.name).name)


def match(recordings: list[Path], scores: list[Path], cache: Path | None) -> bool:
    sources = [(path, passages.of_recording(blocks(path))) for path in recordings]
    sources += [(path, one) for path in scores for one in passages.of_scores(scores_of(path, cache))]
    index, all_met = MatchingIndex([chromagram for _, chromagram in sources]), True
    index.search(sources[0][1].frames())  # compiles, or loads what was compiled
    print(f"Matching among {len(recordings) - 1} other recordings and {len(scores)} score files")
    for path in recordings:
        began, (pattern, worst) = time.perf_counter(), PIECES[path.stem]
        hits = index.search(passages.of_clip(path.read_bytes()), np.array([other != path for other, _ in sources]))
        found = list(dict.fromkeys(sources[hit.chromagram][0] for hit in hits))
        wanted = {"score": [one for one in scores if re.fullmatch(pattern, one.name)]}
        if twins := [one for one in recordings if one != path and PIECES[one.stem][0] == pattern]:
            wanted["twin"] = twins
        places = {
            name: min((found.index(one) + 1 for one in some if one in found), default=0)
            for name, some in wanted.items()
        }
        met = not worst or all(0 < place <= worst for place in places.values())
        all_met &= met
        print(f"  {path.stem}: {places}, {time.perf_counter() - began:.2f} s", verdict(met) if worst else "")
    return all_met


def published(recording: Path) -> list[float] | None:
    """When each measure starts, in the order of playing, and NaN for one that the table lacks."""
    if (table := recording.with_suffix(".measures.csv")).exists():
        rows = [line.split(";") for line in table.read_text().split()[1:]]
        return [float(start) for start, measure in rows if float(measure).is_integer()]
    if (table := recording.with_suffix(".beats.txt")).exists():
        rows = [line.split() for line in table.read_text().splitlines()]
        downbeats = [float(row[0]) for row in rows if row[-1].startswith("db")]  # the Bach's start at measure 2
        return [np.nan, *downbeats] if downbeats else [float(row[0]) for row in rows[::2]]  # the Mozart is in 2/4
    return None


def aligned(heard: np.ndarray, score: Path, cache: Path | None) -> list[alignment.Timed]:
    try:
        return alignment.align(heard, scores_of(score, cache)[0])
    except alignment.NoFit:
        return []


def align(recordings: list[Path], scores: list[Path], cache: Path | None) -> bool:
    own = {path: next(one for one in scores if re.fullmatch(PIECES[path.stem][0], one.name)) for path in recordings}
    all_met, wrong = True, []
    print("Alignment")
    for path, score in own.items():
        began = time.perf_counter()
        timed = aligned(heard := alignment.listen(blocks(path)), score, cache)
        said = f"{len(timed)} measures in {time.perf_counter() - began:.2f} s"
        if times := published(path):
            starts = {one.measure: one.start for one in timed}
            errors = np.array([abs(starts.get(at, np.inf) - t) for at, t in enumerate(times) if not np.isnan(t)])
            near = np.count_nonzero(errors <= TOLERANCE)
            said += f"; {near} of {len(errors)} within {TOLERANCE} s, median error {np.median(errors):.2f} s"
            if path.stem in MUST_ALIGN:
                all_met &= near >= TARGET * len(errors)
                said += f" {verdict(near >= TARGET * len(errors))}"
        print(f"  {path.stem}: {said}")
        wrong += [bool(aligned(heard, other, cache)) for other in set(own.values()) - {score}]
    print(f"  {sum(wrong)} of {len(wrong)} pairs of a recording and another piece's score were accepted")
    return all_met


def main() -> int:
    given = arguments(__doc__)
    recordings = files_in(given.data / "audio", FileKind.SOUND)
    scores = [path for folder in ("audio", "scores") for path in files_in(given.data / folder, FileKind.NOTATION)]
    return not all([match(recordings, scores, given.cache), align(recordings, scores, given.cache)])


if __name__ == "__main__":
    sys.exit(main())
