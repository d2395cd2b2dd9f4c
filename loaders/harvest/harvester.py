"""Loading what has changed in an OAI-PMH repository since the last harvest, page by page."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from html import escape

from ...graph.store import Store
from ...music.text import tidy
from ...schema.ids import digest
from ..absent_records import OF_A_HARVEST
from ..options import LoadOptions
from ..pipeline import load_bytes
from ..report import Note, Report
from .client import Client, HarvestError, Page
from .echoes import without_echoes
from .progress import Bookmark, Progress, bookmark

# Best first: each format's namespace, and the prefixes that it goes by where the namespace is misspelt.
_FORMATS = (
    ("loc.gov/marc21/slim", ("marc21", "marcxml", "marc")),
    ("marcxchange", ("marcxchange", "unimarc", "unimarcxchange")),
    ("mabxml", ("mabxml", "mabxml-1")),
    ("loc.gov/mods", ("mods",)),
    ("openarchives.org/oai/2.0/oai_dc", ("oai_dc",)),
)
_FORGETFUL = {"no": "does not report deletions", "transient": "may not report every deletion"}
_DAY = len("2024-03-01")


@dataclass(frozen=True, slots=True, kw_only=True)
class Harvest:
    set: str | None = None
    prefix: str | None = None
    start: str | None = None  # the user's own `from`
    full: bool = False


def harvest(
    store: Store,
    client: Client,
    wanted: Harvest,
    options: LoadOptions,
    report: Report,
    on_page: Callable[[], None] = lambda: None,
) -> None:
    """Adds to `report` as it goes. After a `HarvestError` the next harvest goes on from the last page loaded."""
    identity = _answered(client, client.ask({"verb": "Identify"}))
    in_seconds = "hh" in identity.text("Identify/granularity")
    forgets = _FORGETFUL.get(identity.text("Identify/deletedRecord"))
    prefix = wanted.prefix or _best_prefix(client)
    with bookmark(store, client.name, prefix, wanted.set or "", options.source or "") as mark:
        progress = mark.read()
        if wanted.full or wanted.start:
            progress = replace(progress, began=None, token=None)
        start = None if wanted.full else wanted.start or progress.since
        arguments = {"metadataPrefix": prefix, "set": wanted.set, "from": start and _granular(start, in_seconds)}
        # A later start than the last harvest's leaves a gap, which the next harvest must still fill.
        leaves_gap = bool(start and progress.since and start > progress.since)
        is_whole, listed = not (start or progress.token), set[str]()
        pages = _pages(client, {name: value for name, value in arguments.items() if value}, progress.token)
        for number, page in enumerate(pages, 1):
            news, echoes = without_echoes(store, page)
            report.add(Report(read=echoes, unchanged=echoes))
            if news.all("ListRecords/record"):
                report.add(load_bytes(store, f"{client.name}, page {number}", news.data, options))
            identifiers = [tidy(one.text or "") for one in page.all("ListRecords/record/header/identifier")]
            mark.note_identifiers(identifiers)
            listed.update(identifiers if is_whole else ())
            progress = _advanced(progress, page)
            if not leaves_gap:
                mark.write(progress)
            on_page()
        if is_whole and forgets:
            report.add(_withdraw_absent(store, client.name, mark, listed, options))
    if forgets and not wanted.full:
        advice = "Only a harvest with --full can see which records are gone"
        report.warnings.append(Note(client.name, None, f"it {forgets}. {advice}"))


def _withdraw_absent(store: Store, name: str, mark: Bookmark, listed: set[str], options: LoadOptions) -> Report:
    known, report = mark.identifiers(), Report()
    absent = sorted(known - listed)
    if not OF_A_HARVEST.allows(len(absent), len(known)):
        lost = f"it no longer lists {len(absent):,} of its {len(known):,} records. That is too many to withdraw unasked"
        report.warnings.append(Note(name, None, f"{lost}: if they are gone, unload the source and harvest it again"))
        return report
    if absent:
        header = '<record><header status="deleted"><identifier>{}</identifier></header></record>'
        notices = "".join(header.format(escape(identifier)) for identifier in absent)
        report.add(load_bytes(store, f"{name}, no longer listed", f"<OAI-PMH>{notices}</OAI-PMH>".encode(), options))
    mark.note_identifiers(listed, afresh=True)
    return report


def checked_start(text: str) -> str:
    try:
        if not re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
            raise ValueError(text)
        return _utc(text)
    except (ValueError, OverflowError):
        raise HarvestError(f"Write the date like 2024-03-01 or 2024-03-01T12:00:00Z, not {text!r}.") from None


def _advanced(progress: Progress, page: Page) -> Progress:
    """What changes during a harvest may be missed by it, so the next one starts from this one's beginning."""
    began, token = progress.began or _response_date(page), page.text("ListRecords/resumptionToken")
    return replace(progress, began=began, token=token) if token else Progress(progress.epoch, began or progress.since)


def _pages(client: Client, arguments: dict[str, str], token: str | None) -> Iterator[Page]:
    """A token that has expired starts the list again, once."""
    given, restarted = set[str](), False
    while True:
        page = client.ask({"verb": "ListRecords", **({"resumptionToken": token} if token else arguments)})
        if page.error == "badResumptionToken" and token and not restarted:
            token, restarted = None, bool(given)
            given.clear()
            continue
        if page.error != "noRecordsMatch" and not _answered(client, page).all("ListRecords"):
            raise HarvestError(f"{client.name} answered ListRecords with no list.")
        yield page
        if not (token := page.text("ListRecords/resumptionToken")):
            return
        # Some repositories keep their place themselves and repeat one token, so the records count too.
        state = digest(token, *(one.text or "" for one in page.all("ListRecords/record/header/identifier")))
        if state in given:
            raise HarvestError(f"{client.name} goes round in a circle: it sent the same page and token twice.")
        given.add(state)


def _best_prefix(client: Client) -> str:
    page = _answered(client, client.ask({"verb": "ListMetadataFormats"}))
    offered = {
        (one.findtext("{*}metadataPrefix") or "").strip(): (one.findtext("{*}metadataNamespace") or "").lower()
        for one in page.all("ListMetadataFormats/metadataFormat")
    }
    for namespace, usual in _FORMATS:
        by_name = [prefix for name in usual for prefix in offered if prefix.lower() == name]
        by_namespace = [prefix for prefix, other in offered.items() if namespace in other]
        if found := [prefix for prefix in by_name if prefix in by_namespace] or by_namespace or by_name:
            return found[0]
    raise HarvestError(f"{client.name} offers no MARC, MAB2, MODS or Dublin Core, only: {', '.join(offered)[:300]}.")


def _answered(client: Client, page: Page) -> Page:
    if page.error:
        raise HarvestError(f"{client.name} answered {page.error[:40]}: {page.text('error')[:300]}")
    return page


def _response_date(page: Page) -> str | None:
    try:
        return _utc(page.text("responseDate"))
    except (ValueError, OverflowError):
        return None


def _utc(text: str) -> str:
    moment = datetime.fromisoformat(text)
    moment = moment.astimezone(UTC) if moment.tzinfo else moment
    return moment.replace(tzinfo=None).isoformat(timespec="seconds") + "Z"


def _granular(moment: str, in_seconds: bool) -> str:
    return moment if in_seconds else moment[:_DAY]
