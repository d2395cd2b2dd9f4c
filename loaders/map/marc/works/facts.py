"""Genre, medium, numbers, key and date from the fields that state them apart from the heading."""

import re
from collections.abc import Iterable, Iterator

from .....music.keys import parse_key
from .....music.numbers import SERIAL, WorkNumber, parse_numbers
from .....music.text import fold, trim, unique
from .....music.vocabulary import ALL_MEDIA, CUES, MARC_CODES
from .....music.years import Years, read_years
from ....read.marc_record import Field, MarcRecord
from ...description import Facts
from ..conventions import is_from_rism
from .headings import media_of

MEDIA_CODES = {code.code: code.label for code in MARC_CODES["instruments and voices"].codes}
FORM_CODES = {code.code: code.label for code in MARC_CODES["forms of composition"].codes}

_IAML_CODES = {code.code: code.label or entry.name for entry, code in ALL_MEDIA.codes("iaml")}
_ARRANGED_SUBJECT = re.compile(r"(?:[^(]*\((.+)\)|(.+?) music|(.+ with .+)), Arranged")
_CODED_MEDIUM = re.compile(r"([a-z]{2,3}) ?(\d{0,3})")
_VOCAL_SCORE = re.compile(rf"\b{CUES.pattern('vocal score')}\b")
_REDUCED = frozenset("cdehk")  # 008/20: a reduced accompaniment, a voice, condensed, chorus or vocal score
_PARTIAL, _OF_THE_ORIGINAL = ("1", "3"), ("2", "3")  # 382, first indicator


def read_facts(record: MarcRecord) -> Facts:
    """What the record says of the music as the item has it."""
    keys = (parse_key(field.first("a")) for field in record.all("384") if field.indicators[:1] != "1")
    return Facts(
        key=next(filter(None, keys), None),
        instrumentation=_stated_forces(record) or _coded_forces(record) or _rism_forces(record),
        numbers=unique([*(one for field in record.all("383") for one in _numbers(field)), *_rism_numbers(record)]),
        genres=unique(trim(value) for field in record.all("380") for value in field.values("a") if trim(value)),
        composed=_composed(record),
    )


def original_forces(record: MarcRecord) -> tuple[str, ...]:
    """382 with first indicator 2 or 3 gives those of the work itself, whatever the item has made of it."""
    return forces_in(field for field in record.all("382") if field.indicators[:1] in _OF_THE_ORIGINAL)


def forces_in(fields: Iterable[Field]) -> tuple[str, ...]:
    return unique(medium for field in fields for medium in _media(field))


def forces_are_partial(record: MarcRecord) -> bool:
    fields = record.all("382")
    return bool(fields) and all(field.indicators[:1] in _PARTIAL for field in fields)


def is_reduced(record: MarcRecord) -> bool:
    """Whether the item is a vocal score or the like, whose forces are not the work's."""
    if record.leader[6] not in "cd":
        return False
    statements = " ".join(
        field.text("b" if field.tag == "245" else "a") for field in record.all("245", "250", "254", "300", "348")
    )
    return record.control("008")[20:21] in _REDUCED or _VOCAL_SCORE.search(fold(statements)) is not None


def form_codes(record: MarcRecord) -> list[str]:
    """008/18-19 has room for one form, and 047 takes more. Second indicator 7 marks another list than MARC's."""
    own = [record.control("008")[18:20]] if record.leader[6] in "cdj" else []
    listed = (field for field in record.all("047") if field.indicators[1:] != "7" or field.first("2") == "marcmuscomp")
    return [*own, *(value.strip().lower() for field in listed for value in field.values("a"))]


def coded_genres(record: MarcRecord) -> tuple[str, ...]:
    return unique(filter(None, map(FORM_CODES.get, form_codes(record))))


def coded_media(field: Field) -> Iterator[tuple[str, str | None]]:
    """Each code of an 048 with its medium, which is None if the code is unknown. Soloists ($b) come first."""
    codes = _IAML_CODES if field.first("2").strip() == "iamlmp" else MEDIA_CODES
    for value in (*field.values("b"), *field.values("a")):
        coded = _CODED_MEDIUM.fullmatch(value.strip().lower())
        if coded and coded[1] in codes:
            counts_parts = coded[1][0] in "co"  # of a chorus or an ensemble, and not how many of them there are
            yield value, _counted(codes[coded[1]] or "", "" if counts_parts else coded[2])
        elif value.strip():
            yield value, None


def transposed_key(record: MarcRecord) -> str | None:
    """384 with first indicator 1 is the key of an arrangement, not of the original."""
    return next((parse_key(field.first("a")) for field in record.all("384") if field.indicators[:1] == "1"), None)


def arranged_forces(record: MarcRecord) -> tuple[str, ...]:
    """Before 382, only a subject said what an arrangement is for: `Sonatas (Flute and piano), Arranged`."""
    matches = (_ARRANGED_SUBJECT.fullmatch(trim(field.first("a"))) for field in record.all("650"))
    phrases = unique((match[1] or match[2] or match[3]).lower() for match in matches if match)
    if len(phrases) != 1:
        return ()
    return media_of(re.sub(r" (?:and|with) ", ", ", phrases[0].replace("orchestral", "orchestra")))


def _composed(record: MarcRecord) -> Years | None:
    """046 $k and $l, else 045 $b, which for music is the date of composition, else 388."""
    dates = [f"{one.first('k')}/{one.first('l')}".removesuffix("/") for one in record.all("046") if one.first("k")]
    for field in record.all("045"):
        years = [value.strip()[1:5] for value in field.values("b") if value.strip().startswith("d")]
        dates += ["/".join(years)] if len(years) == (2 if field.indicators[:1] == "2" else 1) else []
    dates += [trim(field.first("a")) for field in record.all("388") if field.indicators[:1] != "2"]
    return next(filter(None, map(read_years, dates)), None)


def _stated_forces(record: MarcRecord) -> tuple[str, ...]:
    return forces_in(field for field in record.all("382") if field.indicators[:1] not in _OF_THE_ORIGINAL)


def _coded_forces(record: MarcRecord) -> tuple[str, ...]:
    """A further 048 is another way to perform the piece."""
    field = record.first("048")
    return unique(medium for _, medium in coded_media(field) if medium) if field else ()


def _rism_forces(record: MarcRecord) -> tuple[str, ...]:
    """594 is a local tag. RISM lists the scoring there, each part with its number."""
    fields = record.all("594") if "594" in record.tags and is_from_rism(record) else ()
    parts = (
        (medium, field.first("c")) for field in fields for medium in media_of(field.first("b") or field.first("a"))
    )
    return unique(_counted(medium, count) for medium, count in parts if medium != "no indication")


def _rism_numbers(record: MarcRecord) -> list[WorkNumber]:
    """RISM's 690 has a thematic catalogue's siglum and the number in it."""
    fields = record.all("690") if "690" in record.tags and is_from_rism(record) else ()
    cited = (f"{trim(field.first('a'))} {trim(field.first('n'))}" for field in fields)
    return [number for text in cited if "deest" not in text for number in parse_numbers(text)]


def _media(field: Field) -> list[str]:
    """$a and $b name a medium, $d one that its player doubles on and $p one that may replace it.

    The $n after a medium counts its players, and the $e its ensembles. LC's old records have several in one $a.
    """
    media: list[str] = []
    main, counting = None, False
    for code, value in field.subfields:
        if code in ("a", "b", "d") and (named := media_of(value)):
            media += named
            main = main if code == "d" else len(media) - 1
        elif code == "p" and media and (named := media_of(value)):
            media[-1] += f" (or {', '.join(named)})"
        elif code in ("n", "e") and counting and main is not None:
            media[main] = _counted(media[main], value)
        counting = code in ("a", "b") or (counting and code in ("v", "0", "1"))
    return media


def _counted(medium: str, count: str) -> str:
    count = trim(count).lstrip("0")
    return f"{medium} ({count})" if medium and count.isdecimal() and count != "1" else medium


def _numbers(field: Field) -> list[WorkNumber]:
    numbers: list[WorkNumber] = []
    schemes = {"a": SERIAL, "b": "op.", "c": trim(field.first("d"))}
    for code, value in field.subfields:
        text = trim(value)
        if code in schemes and text:
            numbers += parse_numbers(f"{schemes[code]} {text}" if text[0].isdecimal() else text)
    return numbers
