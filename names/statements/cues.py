"""The roles that the words around a name give it."""

from dataclasses import dataclass

from ...music.text import unique
from ...music.vocabulary import CUES, PARTICLES
from ...schema.roles import PERFORMER
from . import lexicon
from .tokens import Kind, Token, is_medium

WRITER = "author"  # "written by", which means the words if someone else made the music
_FOR = PARTICLES.words("for", "from", "of", "on") - lexicon.BY - {"a", "d", "dei", "op", "z"} | {"per"}
_ON_STAGE = (PERFORMER, "conductor", "director", "narrator")
_LONGEST_CUE = 60  # words and marks
_VERSIONS = CUES.words("version")
_LANGUAGES = frozenset({"english", "french", "german", "italian", "deutsche", "francaise", "anglaise", "italiana"})


@dataclass(frozen=True, slots=True)
class Cue:
    roles: tuple[str, ...] = ()
    media: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.roles)


def read_cue(tokens: list[Token]) -> Cue:
    """The roles in "words and music by", "arranged for piano by" or "flute, alto sax"."""
    roles: list[str] = []
    media: list[str] = []
    for phrase in _phrases(tokens[-_LONGEST_CUE:]):
        roles += _roles_in(phrase)
        media += [word for word in phrase if is_medium(word)][-1:]
    if media and all(role in _ON_STAGE for role in roles):
        return Cue(unique([PERFORMER, *roles]), unique(media))
    return Cue(unique(roles))


def _phrases(tokens: list[Token]) -> list[list[str]]:
    """The words between commas and "and"s, less those that say for what, from what, or how great a person is."""
    phrases: list[list[str]] = [[]]
    aside = praising = False
    previous = ""
    for token in tokens:
        word = token.word
        praising = praising or (previous == "by" and word in lexicon.ARTICLES and any(map(_roles_in, phrases)))
        aside = (aside or word in _FOR) and word not in lexicon.ACTS and token.kind is not Kind.CLOSE
        if token.kind is Kind.COMMA or (word in lexicon.AND | lexicon.WITH and word != "ed"):
            phrases.append([])
        elif token.kind is Kind.WORD and not praising and (word != "to" or token.capital):
            is_source = aside and not any(map(_roles_in, phrases)) and word in lexicon.THINGS  # "from a poem by"
            if not aside or is_source or word.endswith("ischen"):
                phrases[-1].append(word)
        previous = word
    return phrases


def _roles_in(phrase: list[str]) -> list[str]:
    acts = [lexicon.ACTS[word] for word in phrase if word in lexicon.ACTS]
    if "featuring" in phrase and len(acts) > 1:  # "featuring arrangements by"
        acts.remove(PERFORMER)
    things = [lexicon.THINGS[word] for word in phrase if word in lexicon.THINGS]
    if "musical" in phrase or "music" in phrase:
        acts = ["musical director" if act == "director" else act for act in acts]
    if things and acts in ([], [WRITER]):
        return things[-1:]
    if not acts and _VERSIONS.intersection(phrase) and _LANGUAGES.intersection(phrase):
        return ["translator"]
    if not acts and "score" in phrase and ("vocal" in phrase or "piano" in phrase):
        return ["arranger"]
    if not acts and any(word.endswith("ischen") for word in phrase):  # "aus dem Englischen"
        return ["translator"]
    if phrase == ["to"]:
        return ["dedicatee"]
    if not acts and lexicon.AFTER.intersection(phrase):
        return ["bibliographic antecedent"]
    return acts
