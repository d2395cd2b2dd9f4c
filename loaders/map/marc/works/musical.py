"""Whether the work of an authority record is music. No code in the record says so, and few in a general file are."""

import re

from .....music.text import fold
from .....music.vocabulary import ALL_FORMS, CUES
from .....names.known_people import known_people
from ....read.marc_record import Field, MarcRecord
from ... import vocabulary
from ...description import Heading

_OF_MUSIC = re.compile(rf"\b{CUES.pattern('musical subject', 'musical term')}\b")
_OF_ANOTHER_ART = re.compile(rf"\b{CUES.pattern('not music')}\b")
_MUSIC_DICTIONARY = re.compile(rf"\b{CUES.pattern('dictionary of music')}\b")
_RECORDING = re.compile(r"\[SR\]|℗|\b(?:label|container|insert) \(")
_WRITINGS = ALL_FORMS.words("writings")
_OF_ANY_ART = ALL_FORMS.words("works", "selections")
_ASIDE = re.compile(r"\(([^()]*)\)$")


def shows_music(record: MarcRecord, heading: Heading) -> bool:
    """What the record calls the work comes first. A composer's letters are not music, and a stranger's opera is."""
    title = heading.levels[0].title
    kinds = [*(kind for field in record.all("336", "380") for kind in field.values("a")), *_ASIDE.findall(title)]
    if record.first("031") or any(_OF_MUSIC.search(fold(kind)) or _is_musical_form(kind) for kind in kinds):
        return True
    if fold(title) in _WRITINGS or any(_OF_ANOTHER_ART.search(fold(kind)) for kind in kinds):
        return False
    notes = record.all("670")
    return _is_by_a_musician(heading) or _is_musical_form(title) or any(_cites_music(note, title) for note in notes)


def _is_musical_form(text: str) -> bool:
    return vocabulary.is_form(text) and fold(text) not in _WRITINGS | _OF_ANY_ART


def _is_by_a_musician(heading: Heading) -> bool:
    if not (name := heading.creator):
        return False
    addition = fold(" ".join([*_ASIDE.findall(name.name), name.qualifier]))
    known = known_people().named(name.name, name.dates)
    return bool(_OF_MUSIC.search(addition) or (known and known.works))


def _cites_music(note: Field, title: str) -> bool:
    """The source is a disc or a dictionary of music, or what it says is put in musical terms."""
    source, found = fold(note.text("a")), fold(note.text("b")).replace(fold(title), "")
    return bool(_RECORDING.search(note.text("ab")) or _MUSIC_DICTIONARY.search(source) or _OF_MUSIC.search(found))
