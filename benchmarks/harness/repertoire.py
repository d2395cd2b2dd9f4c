"""The made-up people and works behind the generated catalogue. Each follows from its seed and its rank alone."""

import math
import random
from dataclasses import dataclass
from functools import lru_cache

COMPOSERS = 60_000
OTHER_PEOPLE = 120_000
_WORDS = 40_000
_LARGEST_OEUVRE = 1_200

_ONSETS = (*"bdfghjklmnprstvz", "br", "dv", "gr", "sch", "st")
_VOWELS = ("a", "a", "e", "e", "i", "i", "o", "o", "u", "ei", "au", "ü", "á", "é", "ö")
_ENDINGS = ("", "", "", "n", "r", "l", "s", "nd", "rt", "ck", "ni", "tz")
_SMALL_WORDS = ("der", "die", "und", "the", "of", "la", "de", "in", "mein", "love", "Nacht", "amor", "Herr", "song")
# A form as a heading gives it, and as title pages in English, German and French do.
_FORMS = (
    ("Sonatas", "Sonata", "Sonate", "Sonate"),
    ("Sonatas", "Sonata", "Sonate", "Sonate"),
    ("Concertos", "Concerto", "Konzert", "Concerto"),
    ("Quartets", "Quartet", "Quartett", "Quatuor"),
    ("Symphonies", "Symphony", "Sinfonie", "Symphonie"),
    ("Trios", "Trio", "Trio", "Trio"),
    ("Suites", "Suite", "Suite", "Suite"),
    ("Variations", "Variations", "Variationen", "Variations"),
    ("Masses", "Mass", "Messe", "Messe"),
    ("Nocturnes", "Nocturne", "Nocturne", "Nocturne"),
)
_KEYS = (
    ("C major", "C-Dur", "ut majeur"),
    ("D major", "D-Dur", "ré majeur"),
    ("E♭ major", "Es-Dur", "mi bémol majeur"),
    ("F major", "F-Dur", "fa majeur"),
    ("G major", "G-Dur", "sol majeur"),
    ("B♭ major", "B-Dur", "si bémol majeur"),
    ("A minor", "a-Moll", "la mineur"),
    ("D minor", "d-Moll", "ré mineur"),
    ("G minor", "g-Moll", "sol mineur"),
    ("F♯ minor", "fis-Moll", "fa dièse mineur"),
)
MEDIA = (
    ("piano", "Klavier", "piano"),
    ("piano", "Klavier", "piano"),
    ("violin, piano", "Violine und Klavier", "violon et piano"),
    ("organ", "Orgel", "orgue"),
    ("orchestra", "Orchester", "orchestre"),
    ("flute, piano", "Flöte und Klavier", "flûte et piano"),
    ("guitar", "Gitarre", "guitare"),
)
_TITLE_PAGES = ("{} in {} for {}, op. {}", "{} {} für {}, Opus {}", "{} en {} pour {}, op. {}")
_TEMPI = ("Allegro", "Andante", "Adagio", "Scherzo", "Menuetto", "Rondo", "Presto", "Largo")

Subfields = tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class Person:
    surname: str
    forenames: str
    dates: str

    def __str__(self) -> str:
        return f"{self.forenames} {self.surname}"


@dataclass(frozen=True, slots=True)
class Piece:
    heading: Subfields
    title_pages: tuple[str, ...]
    subject: str
    depth: int = 0  # of its parts: movements and songs lie 1 deep, the arias of a cycle of operas 4
    has_named_parts: bool = False


def skewed(chance: random.Random, count: int, flatness: int = 3) -> int:
    """A rank below `count`, drawn in proportion to 1 / (rank + flatness), as Zipf's law has it."""
    return min(count - 1, int(flatness * math.exp(chance.random() * math.log(count / flatness + 1))) - flatness)


def oeuvre_size(composer: int) -> int:
    return max(4, int(_LARGEST_OEUVRE / math.sqrt(composer + 1)))


def phrase(chance: random.Random, least: int = 2, most: int = 4) -> str:
    words = [_word(skewed(chance, _WORDS, 30)) for _ in range(chance.randint(least, most))]
    if chance.random() < 0.5:
        words.insert(chance.randrange(len(words)), chance.choice(_SMALL_WORDS))
    return " ".join(words).capitalize()


@lru_cache(maxsize=20_000)
def person(seed: int, rank: int) -> Person:
    """Every tenth takes a surname of the better known, so that there are families and namesakes."""
    chance = random.Random(f"{seed} person {rank}")
    family = skewed(chance, rank) if rank > 20 and chance.random() < 0.1 else rank
    forenames = " ".join(_word(_WORDS + skewed(chance, 600, 10)) for _ in range(chance.choice((1, 1, 2))))
    born = chance.randint(1550, 1930)
    return Person(_word(2 * _WORDS + family).title(), forenames.title(), f"{born}-{born + chance.randint(31, 88)}")


@lru_cache(maxsize=20_000)
def piece(seed: int, composer: int, number: int) -> Piece:
    chance = random.Random(f"{seed} piece {composer} {number}")
    kind, title = chance.random(), phrase(chance)
    if kind < 0.45:
        return _in_a_form(chance, number + 1)
    if kind < 0.8:
        return Piece((("a", title),), (title, f"{title} : Lied"), "Songs with piano")
    if kind < 0.9:
        return Piece((("a", title),), (title, f"{title} : op. {number + 1}"), "Song cycles", 1, True)
    return Piece((("a", title),), (title, f"{title} : Oper"), "Operas", 4 if kind > 0.98 else 2, True)


def part_of(whole: Piece, chance: random.Random) -> list[str]:
    """The titles from the outermost part down to a drawn one."""
    if not whole.has_named_parts:
        return [_TEMPI[(len(whole.title_pages[0]) + chance.randrange(4)) % len(_TEMPI)]]
    path, titles = whole.title_pages[0], []
    for _ in range(chance.randint(1, whole.depth)):
        path += f" {skewed(chance, 16 // whole.depth)}"
        titles.append(phrase(random.Random(path)))
    return titles


def _in_a_form(chance: random.Random, opus: int) -> Piece:
    (form, *singulars), keys, media = chance.choice(_FORMS), chance.choice(_KEYS), chance.choice(MEDIA)
    heading = (("a", f"{form},"), ("m", f"{media[0]},"), ("n", f"op. {opus},"), ("r", keys[0]))
    pages = (page.format(*words, opus) for page, *words in zip(_TITLE_PAGES, singulars, keys, media, strict=True))
    return Piece(heading, tuple(pages), f"{form} ({media[0].capitalize()})", 1)


@lru_cache(maxsize=100_000)
def _word(rank: int) -> str:
    chance = random.Random(rank)
    syllables = (chance.choice(_ONSETS) + chance.choice(_VOWELS) for _ in range(chance.choice((2, 2, 3))))
    return "".join(syllables) + chance.choice(_ENDINGS)
