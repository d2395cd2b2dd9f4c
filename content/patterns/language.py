"""Reading a pattern. Nothing nests and every repeat has a bound, so a pattern's cost is known before it runs.

pattern  = sequence [ ("&" | "=") sequence ]
sequence = ( element | "..." | "@" partition ":" value )+
element  = choice ( "|" choice )* [ "?" | "{" least [ "," most ] "}" ]
choice   = test ( "+" test )*
test     = [ "!" ] ( "_" | word | index ":" value )
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ..hits import BadQuery

MAX_CHARACTERS = 500
MAX_TESTS = 40
MAX_SPAN = 64  # words or notes that a sequence may cover
GAP = 8  # the most that `...` passes over

WORD_INDICES = ("word", "lemma", "pos", "rhyme", "syllables", "category")
NOTE_INDICES = ("pitch", "dir", "dur")
PARTITIONS = ("work", "voice", "clef", "verse", "measures")
TOGETHER, TRANSLATED = "&", "="

_VALUE = r'"[^"]*"|[^\s|+&=@!?{}":()\[\]]+'
_TEST = re.compile(rf"(!?)(?:(\w+):)?({_VALUE})")
_PARTITION = re.compile(rf"@(\w+):({_VALUE})")
_REPEAT = re.compile(r"\?|\{(\d{1,3})(?:,(\d{1,3}))?\}")
_GAP = re.compile(r"(\.\.\.|…)(?!\S)")
_SPACE = re.compile(r"\s*")


@dataclass(frozen=True, slots=True)
class Test:
    index: str  # or a partition, or `_` for anything
    value: str
    position: int  # of the value in the pattern, from 1
    negated: bool = False


class Element(NamedTuple):
    choices: tuple[tuple[Test, ...], ...]  # all the tests of one choice must hold
    least: int = 1
    most: int = 1


@dataclass(slots=True)
class Sequence:
    elements: list[Element] = field(default_factory=list)
    partitions: list[Test] = field(default_factory=list)

    def tests(self) -> list[Test]:
        return [test for element in self.elements for choice in element.choices for test in choice]

    def uses(self, *indices: str) -> bool:
        return any(test.index in indices for test in (*self.tests(), *self.partitions))


class Pattern(NamedTuple):
    main: Sequence
    relation: str | None = None
    parallel: Sequence | None = None

    def work(self) -> str:
        """The one-box query that the works must match."""
        partitions = [*self.main.partitions, *(self.parallel.partitions if self.parallel else ())]
        return " ".join(one.value for one in partitions if one.index == "work")


def parse(text: str) -> Pattern:
    if len(text) > MAX_CHARACTERS:
        raise BadQuery(f"The pattern is past the limit of {MAX_CHARACTERS} characters.")
    parser = _Parser(text)
    main = parser.sequence()
    if parser.at == len(text):
        return Pattern(main)
    relation, parser.at = text[parser.at], parser.at + 1
    parallel = parser.sequence()
    if parser.at < len(text):
        raise parser.mistake("A pattern may have only one & or =.")
    return Pattern(main, relation, parallel)


class _Parser:
    def __init__(self, text: str) -> None:
        self.at = 0
        self._text = text
        self._tests = 0

    def mistake(self, message: str, at: int | None = None) -> BadQuery:
        return BadQuery(message, (self.at if at is None else at) + 1)

    def sequence(self) -> Sequence:
        sequence = Sequence()
        self._take(_SPACE)
        while self._next() not in ("", TOGETHER, TRANSLATED):
            start = self.at
            if self._next() == "@":
                sequence.partitions.append(self._partition())
            else:
                sequence.elements.append(self._element())
            if sum(element.most for element in sequence.elements) > MAX_SPAN:
                raise self.mistake(f"A sequence may cover {MAX_SPAN} words or notes at most.", start)
            if self._next().strip() not in ("", TOGETHER, TRANSLATED):
                raise self.mistake(f"“{self._next()}” cannot stand here.")
            self._take(_SPACE)
        if not any(element.least for element in sequence.elements):
            raise self.mistake("A word or a note that must be there is expected here.")
        return sequence

    def _partition(self) -> Test:
        start, match = self.at, self._take(_PARTITION)
        if not match or match[1] not in PARTITIONS:
            raise self.mistake(f"After @ comes one of {', '.join(PARTITIONS)}, a colon and a value.", start)
        return self._counted(Test(match[1], match[2].strip('"'), match.start(2) + 1))

    def _element(self) -> Element:
        if self._take(_GAP):
            return Element(((Test("_", "_", self.at),),), 0, GAP)
        choices = [[self._test()]]
        while (joint := self._next()) in ("|", "+"):
            self.at += 1
            choices += [[]] if joint == "|" else []
            choices[-1].append(self._test())
        return Element(tuple(map(tuple, choices)), *self._repeat())

    def _repeat(self) -> tuple[int, int]:
        start, match = self.at, self._take(_REPEAT)
        if not match and self._next() == "{":
            raise self.mistake("Write a repeat like {3} or {1,4}. It needs an upper bound.")
        if not match or match[0] == "?":
            return (0 if match else 1), 1
        least, most = int(match[1]), int(match[2] or match[1])
        if most < max(least, 1):
            raise self.mistake("A repeat's upper bound must be at least 1, and not below its lower bound.", start)
        return least, most

    def _test(self) -> Test:
        if not (match := self._take(_TEST)):
            raise self.mistake("A word, _ or a test such as pos:noun is expected here.")
        index = match[2] or ("_" if match[3] in ("_", "*") else "word")
        if index not in (*WORD_INDICES, *NOTE_INDICES, "_"):
            known = ", ".join((*WORD_INDICES, *NOTE_INDICES))
            raise self.mistake(f"There is no index “{index[:20]}”. There are {known}.", match.start(2))
        if self._next() == ":" and not match[2]:
            raise self.mistake("A value is expected after the colon.", self.at + 1)
        return self._counted(Test(index, match[3].strip('"'), match.start(3) + 1, bool(match[1])))

    def _counted(self, test: Test) -> Test:
        self._tests += 1
        if self._tests > MAX_TESTS:
            raise BadQuery(f"A pattern may have {MAX_TESTS} tests at most.", test.position)
        return test

    def _next(self) -> str:
        return self._text[self.at : self.at + 1]

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self._text, self.at)
        self.at = match.end() if match else self.at
        return match
