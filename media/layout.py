"""A container's structure: its discs and tracks, its pages with their labels, and where its works lie."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..graph.edit.linking import require
from ..graph.read.reader import CONTENTS, FILES
from ..graph.write.unit import Unit
from ..music.text import fold, tidy
from ..schema.entities import Container, Instantiation, Media, Work
from ..schema.errors import ProblemCode, Refusal
from ..schema.files import Cue, FileKind, Page, pages_of
from ..schema.rules.edits import pinned
from ..schema.values import Binding
from .attaching import listed, stem, target_of
from .outline import MAX_FILES, Contents, Division, DivisionKind, outline

MAX_CUES = 1_000
MAX_LABEL = 500
MAX_PAGE = 5_000


@dataclass(slots=True)
class FileLayout:
    """What a cue sheet, METS or a spreadsheet says of one file. It need not be attached yet."""

    name: str | None = None
    url: str | None = None
    media_type: str | None = None
    disc: str | None = None
    pages: dict[int, Page] = field(default_factory=dict)  # by their numbers in the file
    cues: list[Cue] = field(default_factory=list)
    measures: list[tuple[int, float, float | None]] = field(default_factory=list)  # each with its start and end


def set_pages(unit: Unit, media_id: str, pages: Mapping[int, Page]) -> str:
    """Those that are not named stay as they are."""
    media = require(unit, Media, media_id)
    count = len(media.file.pages) if media.file else MAX_PAGE
    if strange := [number for number in pages if not 1 <= number <= count]:
        raise _invalid("pages", f"{_name(media)} has no page {strange[0]}.")
    known = {number: page for number, page, _ in pages_of(media.file, media.pages)}
    known |= {
        n: Page(_label("pages", one.label), _label("pages", one.milestone), one.hidden) for n, one in pages.items()
    }
    return _put(unit, media, pages=tuple(known.get(number, Page()) for number in range(1, max(known, default=0) + 1)))


def set_cues(unit: Unit, media_id: str, cues: Sequence[Cue]) -> str:
    media = require(unit, Media, media_id)
    length = media.file.duration or 0 if media.file else float("inf")
    if len(cues) > MAX_CUES:
        raise _invalid("cues", f"A file may have {MAX_CUES:,} tracks.")
    for cue in cues:
        if not (0 <= cue.start < length and (cue.end is None or cue.start < cue.end <= length + 1)):
            lasting = f", which lasts {length:g} s" if media.file else ""
            raise _invalid("cues", f"The track “{cue.title[:80]}” does not lie within {_name(media)}{lasting}.")
    tidied = (
        replace(cue, title=_label("cues", cue.title) or f"Track {number}", performer=_label("cues", cue.performer))
        for number, cue in enumerate(sorted(cues, key=lambda cue: cue.start), 1)
    )
    return _put(unit, media, cues=tuple(tidied))


def set_disc(unit: Unit, media_id: str, disc: str | None) -> str:
    return _put(unit, require(unit, Media, media_id), disc=_label("disc", disc))


def apply_layout(unit: Unit, target: str, files: Sequence[FileLayout]) -> list[Media]:
    """Returns the files that it described. A file that is not there yet has its place kept."""
    container, holder = target_of(unit, target)
    present = [one for one in unit.several(listed(unit.reader, FILES, container.id)) if isinstance(one, Media)]
    described = _paired(unit, container, present, files)
    for media, layout in described:
        if layout.pages:
            set_pages(unit, media.id, layout.pages)
        if layout.cues:
            set_cues(unit, media.id, layout.cues)
        if layout.disc:
            set_disc(unit, media.id, layout.disc)
        if layout.measures:
            _bind_measures(unit, holder, media, layout.measures)
    return list({media.id: require(unit, Media, media.id) for media, _ in described}.values())


def bind_by_title(unit: Unit, container_id: str) -> None:
    """A work that lies nowhere yet is bound to the one track or milestone that bears its title."""
    unit.flush()
    nodes = unit.several([*listed(unit.reader, FILES, container_id), *listed(unit.reader, CONTENTS, container_id)])
    unbound = [one for one in nodes if isinstance(one, Instantiation) and not one.bindings]
    media = [one for one in nodes if isinstance(one, Media)]
    divisions = outline(Contents(require(unit, Container, container_id), media, (), {}, public=False))
    named = [one for top in divisions for one in (top, *top.divisions) if one.kind is not DivisionKind.DISC]
    unit.fetch(Work, [one.work for one in unbound])
    found = {one.id: _bearing(require(unit, Work, one.work), named) for one in unbound}
    claimed = Counter(division for divisions in found.values() for division in divisions)
    for one in unbound:
        if len(found[one.id]) == 1 and claimed[found[one.id][0]] == 1:
            unit.put(pinned(one, bindings=found[one.id][0].spans))


def _bearing(work: Work, divisions: Sequence[Division]) -> list[Division]:
    titles = {fold(title) for title in (work.title, *work.variant_titles)}
    return [one for one in divisions if fold(one.label) in titles]


def _paired(
    unit: Unit, container: Container, present: Sequence[Media], files: Sequence[FileLayout]
) -> list[tuple[Media, FileLayout]]:
    """By address or name. Where no name fits, by position, if there are just as many pages or sound files."""
    stems = Counter(stem(one.name) for one in files if one.name)
    known = {stem(one.file_name): one for one in present if one.file_name and stems[stem(one.file_name)] == 1}
    known |= {key: one for one in present for key in (one.file_name, one.external_url) if key}
    found = [known.get(one.url or "") or known.get(one.name or "") or known.get(stem(one.name or "")) for one in files]
    if not any(found) and (by_position := _by_position(present, files)):
        return by_position
    if len(present) + found.count(None) > MAX_FILES:
        raise _invalid("files", f"A container may have {MAX_FILES:,} files.")
    last = max((one.order for one in present), default=0.0)
    return [
        (media or _awaited(unit, container, layout, last + place), layout)
        for place, (media, layout) in enumerate(zip(found, files, strict=True), 1)
    ]


def _by_position(present: Sequence[Media], files: Sequence[FileLayout]) -> list[tuple[Media, FileLayout]]:
    if all(layout.pages for layout in files):
        held = [(media, number) for media in present for number, _, _ in pages_of(media.file, media.pages)]
        pages = [(layout, page) for layout in files for page in layout.pages.values()]
        pairs = zip(held, pages, strict=True) if len(held) == len(pages) else ()
        return [(media, replace(layout, pages={number: page})) for (media, number), (layout, page) in pairs]
    sounds = [media for media in present if media.file and media.file.kind is FileKind.SOUND]
    return list(zip(sounds, files, strict=True)) if len(sounds) == len(files) else []


def _awaited(unit: Unit, container: Container, layout: FileLayout, order: float) -> Media:
    if not (layout.name or layout.url or layout.pages):
        raise _invalid("file", "It does not say which file it is about. Name the file in it, or attach just one.")
    media = Media(id=Media.new_id(), container=container.id, order=order, media_type=layout.media_type)
    return unit.put(pinned(media, file_name=_label("file", layout.name), external_url=layout.url))


def _bind_measures(
    unit: Unit, holder: Instantiation | None, media: Media, measures: Sequence[tuple[int, float, float | None]]
) -> None:
    if holder is None:
        raise _invalid("measures", "The container holds several works. Attach measure times to an instantiation.")
    holder, timed = require(unit, Instantiation, holder.id), sorted(measures, key=lambda measure: measure[1])
    kept = [one for one in holder.bindings if one.media != media.id or one.measure is None]
    bound = [
        Binding(media.id, start=start, end=end or following, measure=number)
        for (number, start, end), (_, following, _) in pairwise([*timed, (0, None, None)])
    ]
    unit.put(pinned(holder, bindings=(*kept, *bound)))


def _put(unit: Unit, media: Media, **values: object) -> str:
    if any(getattr(media, name) != value for name, value in values.items()):
        unit.put(pinned(media, **values))
    return media.id


def _label(field: str, text: str | None) -> str | None:
    if text and len(text) > MAX_LABEL:
        raise _invalid(field, f"“{text[:40]}…” is longer than the limit of {MAX_LABEL} characters.")
    return tidy(text or "") or None


def _name(media: Media) -> str:
    return media.file_name or "the file"


def _invalid(field: str, message: str) -> Refusal:
    return Refusal(ProblemCode.INVALID, message, fields={field: message})
