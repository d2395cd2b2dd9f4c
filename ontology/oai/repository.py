"""The six verbs of OAI-PMH 2.0."""

import re
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote, urlsplit

from lxml import etree

from ...graph.store import Store
from ...schema.values import Format
from ..records.item import read_items
from ..records.xml import XSI, Element, MetadataFormat, add, add_each, root
from .index import FORMAT_SETS, SOURCE_SETS, Header, Headers
from .requests import TOKEN, Cursor, ProtocolError, checked, selection_of

RECORDS_PER_PAGE = 100
HEADERS_PER_PAGE = 1_000

_OAI = "http://www.openarchives.org/OAI/2.0/"
_DOMAIN = re.compile(r"[a-z][a-z0-9-]*(?:\.[a-z][a-z0-9-]*)+")
# Harvesters cut a payload out as text, so it declares `xsi` again. lxml would drop that as needless.
_PAYLOAD = re.compile(rb"(<metadata>\s*<[\w:]+)(?![^>]*xmlns:xsi=)(?=\s)")
_NO_ADMINISTRATOR = "nobody@example.invalid"  # the protocol requires an address
_FORMAT_NAMES = {Format.SCORE: "Scores", Format.RECORDING: "Recordings", Format.VIDEO: "Videos", Format.OTHER: "Others"}

Arguments = dict[str, str]


class Repository:
    """As of the time of `headers`."""

    def __init__(self, store: Store, formats: Sequence[MetadataFormat], headers: Headers) -> None:
        self._headers = headers
        self._store = store
        self._settings = store.settings
        self._formats = {one.prefix: one for one in formats}
        self._address = f"{store.settings.base_url}/oai"
        self._host = quote(urlsplit(self._address).hostname or "")
        self._verbs = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_formats,
            "ListSets": self._list_sets,
            "GetRecord": self._get_record,
            "ListIdentifiers": self._list,
            "ListRecords": self._list,
        }

    def respond(self, parameters: Sequence[tuple[str, str]]) -> bytes:
        response = root("OAI-PMH", _OAI, f"{_OAI}OAI-PMH.xsd")
        add(response, "responseDate", self._headers.time)  # whatever the answer lacks is dated no earlier
        request = add(response, "request", self._address)
        try:
            arguments = checked(parameters)
            response.replace(request, add(response, "request", self._address, **arguments))
            self._verbs[arguments["verb"]](add(response, arguments["verb"]), arguments)
        except ProtocolError as error:
            del response[2:]
            add(response, "error", str(error), code=error.code)
        text = etree.tostring(response, xml_declaration=True, encoding="UTF-8", pretty_print=True)
        return _PAYLOAD.sub(f'\\1 xmlns:xsi="{XSI}"'.encode(), text)

    def _identify(self, answer: Element, arguments: Arguments) -> None:
        add(answer, "repositoryName", self._settings.repository_name)
        add(answer, "baseURL", self._address)
        add(answer, "protocolVersion", "2.0")
        add(answer, "adminEmail", self._settings.admin_email or _NO_ADMINISTRATOR)
        add(answer, "earliestDatestamp", self._headers.earliest())
        add(answer, "deletedRecord", "persistent")
        add(answer, "granularity", "YYYY-MM-DDThh:mm:ssZ")
        add(answer, "compression", "gzip")
        if _DOMAIN.fullmatch(self._host):  # the scheme is for domain names, and `localhost` is none
            scheme = root("oai-identifier", f"{_OAI}oai-identifier", f"{_OAI}oai-identifier.xsd")
            facts = {"scheme": "oai", "repositoryIdentifier": self._host, "delimiter": ":"}
            for name, text in (facts | {"sampleIdentifier": self._identifier("c0123456789ab")}).items():
                add(scheme, name, text)
            add(answer, "description").append(scheme)

    def _list_formats(self, answer: Element, arguments: Arguments) -> None:
        if "identifier" in arguments:
            self._header_of(arguments["identifier"])
        for one in self._formats.values():
            entry = add(answer, "metadataFormat")
            add(entry, "metadataPrefix", one.prefix)
            add(entry, "schema", one.schema)
            add(entry, "metadataNamespace", one.namespace)

    def _list_sets(self, answer: Element, arguments: Arguments) -> None:
        if TOKEN in arguments:
            raise ProtocolError("badResumptionToken", "The sets are listed all at once.")
        sets = {FORMAT_SETS: "By format"} | {f"{FORMAT_SETS}:{one}": name for one, name in _FORMAT_NAMES.items()}
        sets |= {SOURCE_SETS: "By source catalogue"} | self._headers.sources()
        for spec, name in sets.items():
            entry = add(answer, "set")
            add(entry, "setSpec", spec)
            add(entry, "setName", name)

    def _get_record(self, answer: Element, arguments: Arguments) -> None:
        format = self._format(arguments["metadataPrefix"])
        self._add_records(answer, [self._header_of(arguments["identifier"])], format)

    def _list(self, answer: Element, arguments: Arguments) -> None:
        whole = arguments["verb"] == "ListRecords"
        limit, headers = RECORDS_PER_PAGE if whole else HEADERS_PER_PAGE, self._headers
        if TOKEN in arguments:
            cursor = Cursor.of(arguments[TOKEN], headers.epoch)
        else:
            selection = selection_of(arguments)
            cursor = Cursor(headers.epoch, arguments["metadataPrefix"], selection, headers.count(selection))
        found = headers.page(cursor.selection, cursor.after, limit + 1)
        format, page = self._format(cursor.prefix), found[:limit]
        if not page:
            raise ProtocolError("noRecordsMatch", "No record has such a datestamp and set.")
        if whole:
            self._add_records(answer, page, format)
        for header in () if whole else page:
            self._add_header(answer, header)
        if len(found) > limit or TOKEN in arguments:
            rest = replace(cursor, after=page[-1].id, done=cursor.done + len(page))
            size = max(cursor.size, cursor.done + len(found)) if len(found) > limit else rest.done
            token = rest.token() if len(found) > limit else None
            add(answer, TOKEN, token, completeListSize=str(size), cursor=str(cursor.done))

    def _add_records(self, answer: Element, headers: Sequence[Header], format: MetadataFormat) -> None:
        with self._store.read(public=True) as reader:
            ids = [header.id for header in headers if not header.deleted]
            items = read_items(reader, self._settings.base_url, ids, format.needs_record)
        for header in headers:
            record, item = add(answer, "record"), items.get(header.id)
            self._add_header(record, replace(header, deleted=item is None))
            if item:
                add(record, "metadata").append(format.write(item))

    def _add_header(self, parent: Element, header: Header) -> None:
        element = add(parent, "header", status="deleted" if header.deleted else None)
        add(element, "identifier", self._identifier(header.id))
        add(element, "datestamp", header.datestamp)
        add_each(element, "setSpec", *header.sets)

    def _identifier(self, id: str) -> str:
        return f"oai:{self._host}:{id}"

    def _header_of(self, identifier: str) -> Header:
        id = identifier.rpartition(":")[2]
        header = self._headers.one(id)
        if header is None or identifier != self._identifier(id):
            raise ProtocolError("idDoesNotExist", "This repository has no item with that identifier.")
        return header

    def _format(self, prefix: str) -> MetadataFormat:
        if prefix not in self._formats:
            raise ProtocolError("cannotDisseminateFormat", f"The formats are: {', '.join(self._formats)}.")
        return self._formats[prefix]
