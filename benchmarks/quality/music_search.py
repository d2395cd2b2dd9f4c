"""How well melodies and lyrics are found, and how the time of a melody query grows with the collection.

    python benchmarks/measure.py music_search SCORES [--scans SCANS] [--cache FOLDER]

SCORES is a folder of encoded scores. SCANS has page images and `phrases.tsv`, with the columns file and phrase.
The engines run without a graph. Only the very file that a query was taken from counts as right.
"""

import argparse
import csv
import random
import statistics
import string
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec

from opusgraph.content import scans, words
from opusgraph.content.hits import Hit
from opusgraph.content.lines import WHOLE_STAFF, Line, score_lines
from opusgraph.content.lyrics import Lyrics
from opusgraph.content.melody import Melodies
from opusgraph.content.notations.tones import Aspect, Melody, Tone
from opusgraph.media.formats import BadFile, identify
from opusgraph.media.intake import receive
from opusgraph.media.notation import library
from opusgraph.media.notation.score import Score
from opusgraph.media.storage import MediaStorage
from opusgraph.schema.files import FileKind

Scores = dict[str, list[Score]]
Lines = list[tuple[str, Line]]
Texts = list[tuple[str, words.Text]]
Mistake = Callable[[list[int], random.Random], object]

NOTES = 10


def read_scores(folder: Path, cache: Path) -> Scores:
    found = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        try:
            if (format := identify(path, path.name)).kind is FileKind.NOTATION:
                if not (kept := cache / f"{path.name}.json").exists():
                    kept.write_bytes(msgspec.json.encode(library.read(path, format.name)))
                found[path.name] = msgspec.json.decode(kept.read_bytes(), type=library.Reading).scores
        except BadFile:
            continue
    return found


def lines_of(scores: Scores) -> Lines:
    return [
        (name, line) for name, some in scores.items() for at, one in enumerate(some, 1) for line in score_lines(one, at)
    ]


def wrong(pitches: list[int], chance: random.Random) -> None:
    pitches[chance.randrange(len(pitches))] += chance.choice([-3, -2, -1, 1, 2, 3])


def missing(pitches: list[int], chance: random.Random) -> None:
    del pitches[chance.randrange(1, len(pitches) - 1)]


def extra(pitches: list[int], chance: random.Random) -> None:
    at = chance.randrange(1, len(pitches))
    pitches.insert(at, pitches[at] + chance.randint(-3, 3))


def excerpts(lines: Lines, count: int, mistake: Mistake, seed: int = 1) -> list[tuple[str, Melody]]:
    """A file, then any ten notes of any of its voices, accompaniment included. They are given without rhythm."""
    chance, voices, made = random.Random(seed), {}, []
    for name, line in lines:
        if line.layer != WHOLE_STAFF and len(line.pitches) >= NOTES:
            voices.setdefault(name, []).append(line.pitches)
    for name in chance.choices(sorted(voices), k=count):
        (voice,) = chance.choices(voices[name], [len(one) - NOTES + 1 for one in voices[name]])
        at, shift = chance.randrange(len(voice) - NOTES + 1), chance.randint(-6, 6)
        mistake(pitches := [pitch + shift for pitch in voice[at : at + NOTES]], chance)
        made.append((name, Melody([Tone(pitch, place, 1, 1, "") for place, pitch in enumerate(pitches)], False)))
    return made


def top(hits: Iterable[Hit], count: int) -> list[str]:
    return list(dict.fromkeys(hit.key for hit in hits))[:count]


def melody_share(melodies: Melodies, queries: list[tuple[str, Melody]]) -> float:
    return statistics.mean(name in top(melodies.find(query, Aspect.PITCH), 3) for name, query in queries)


def misrecognised(score: Score, chance: random.Random) -> Score:
    """As a recogniser errs: 2% of notes are lost, and 4% are a step or an accidental off."""
    kept = (note for note in score.notes if chance.random() > 0.02)
    off = [0, -2, -1, 1, 2], [96, 1, 1, 1, 1]
    return replace(score, notes=tuple(replace(one, pitch=one.pitch + chance.choices(*off)[0]) for one in kept))


def grown(lines: Lines, times: int) -> Lines:
    """With further tunes that are made of the real ones' runs of four intervals, and so are as hard to tell apart."""
    chance, sources, more = random.Random(2), [line.pitches for _, line in lines if len(line.pitches) > 20], []
    for copy in range(1, times):
        for name, line in lines:
            pitches = [60]
            while len(pitches) < len(line.pitches):
                run = (source := chance.choice(sources))[(at := chance.randrange(len(source) - 5)) : at + 5]
                pitches += [(pitches[-1] + pitch - run[0]) % 128 for pitch in run[1:]]
            more.append((f"{name} {copy}", msgspec.structs.replace(line, pitches=pitches[: len(line.pitches)])))
    return lines + more


def median_milliseconds(melodies: Melodies, queries: list[tuple[str, Melody]]) -> float:
    times = []
    for _, query in queries:
        start = time.process_time()
        top(melodies.find(query, Aspect.PITCH), 20)
        times.append(1000 * (time.process_time() - start))
    return statistics.median(times)


def phrases(texts: Texts, count: int) -> list[tuple[str, str]]:
    """Five words of any verse, with one letter changed, lost, added or swapped."""
    chance, verses, made = random.Random(3), {}, []
    for name, text in texts:
        if len(text.words) >= 5:
            verses.setdefault(name, []).append([word.text for word in text.words])
    for name in chance.choices(sorted(verses), k=count):
        (verse,) = chance.choices(verses[name], [len(one) for one in verses[name]])
        phrase = " ".join(verse[(start := chance.randrange(len(verse) - 4)) : start + 5])
        at = chance.choice([at for at, letter in enumerate(phrase[:-1]) if letter.isalpha()])
        one, following, other = phrase[at], phrase[at + 1], chance.choice(string.ascii_lowercase)
        typed = chance.choice([other + following, following, one + other + following, following + one])
        made.append((name, phrase[:at] + typed + phrase[at + 2 :]))
    return made


def printed(folder: Path, cache: Path, texts: Texts) -> None:
    with (folder / "phrases.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    storage, features = MediaStorage(cache), {}
    for name in sorted({row["file"] for row in rows}):
        with (folder / name).open("rb") as source:
            features[name] = scans.printed().extract(storage, receive(storage, name, source).file)
    lyrics = Lyrics(texts + words.decoded({name: data for name, data in features.items() if data}))
    missed = [row["phrase"] for row in rows if row["file"] not in top(lyrics.find(row["phrase"]), 20)]
    print(f"OCR: {len(rows) - len(missed)} of {len(rows)} phrases find their scan. Missed: {'; '.join(missed)}")


def run(folder: Path, scanned: Path | None, cache: Path) -> bool:
    scores = read_scores(folder, cache)
    lines, chance = lines_of(scores), random.Random(4)
    melodies, size = Melodies(lines), sum(len(line.pitches) for _, line in lines)
    print(f"{len(scores)} files, {sum(map(len, scores.values()))} pieces, {size:,} notes in lines")
    shares = {one: melody_share(melodies, excerpts(lines, 500, one)) for one in (wrong, missing, extra)}
    for mistake, share in shares.items():
        print(f"Melody, one {mistake.__name__} note: {share:.1%} in the top 3")
    noisy = Melodies(lines_of({name: [misrecognised(one, chance) for one in some] for name, some in scores.items()}))
    share = melody_share(noisy, excerpts(lines, 500, lambda *_: None))
    print(f"Melody, right notes in scores with errors of recognition: {share:.1%} in the top 3")
    queries = excerpts(lines, 100, wrong)
    small, large = (median_milliseconds(one, queries) for one in (melodies, Melodies(grown(lines, 10))))
    print(f"Melody query: {small:.1f} ms, and {large:.1f} ms on 10 times as many tunes: {large / small:.2f} times")
    texts = [(name, text) for name, some in scores.items() for one in some for text in words.score_texts(one)]
    lyrics = Lyrics(texts)
    first = statistics.mean(top(lyrics.find(phrase), 1) == [name] for name, phrase in phrases(texts, 300))
    print(f"Lyrics, five words with a typo: {first:.1%} first")
    if scanned:
        printed(scanned, cache, texts)
    return shares[wrong] >= 0.95 and first >= 0.95 and large <= 3 * small


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scores", type=Path)
    parser.add_argument("--scans", type=Path)
    parser.add_argument("--cache", type=Path, help="an existing folder that keeps what is read, for the next run")
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        raise SystemExit(0 if run(arguments.scores, arguments.scans, arguments.cache or Path(scratch)) else 1)
