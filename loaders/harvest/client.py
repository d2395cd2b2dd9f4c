"""Asking an OAI-PMH repository, patiently, and no other address."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import monotonic, sleep

import httpx
from lxml import etree

from ... import __version__
from ...schema.errors import OpusgraphError

MAX_PAGE_BYTES = 200_000_000
MAX_ATTEMPTS = 6
MAX_WAIT_SECONDS = 3_600
SHORTEST_WAIT_SECONDS = 1
SILENT_SECONDS = 120
PAGE_SECONDS = 900

_ARGUMENTS = ("verb", "identifier", "metadataPrefix", "from", "until", "set", "resumptionToken")
_PASSING = frozenset({408, 425, 429, 500, 502, 503, 504})
_MAX_REDIRECTS = 5
_END = re.compile(rb"</(?:[\w.-]+:)?OAI-PMH\s*>")


class HarvestError(OpusgraphError):
    pass


class _TransientFailure(Exception):
    """A failure that may pass."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass(frozen=True, slots=True)
class Page:
    data: bytes
    root: etree._Element

    def all(self, path: str) -> list[etree._Element]:
        return self.root.findall("/".join(f"{{*}}{step}" for step in path.split("/")))

    def text(self, path: str) -> str:
        return next(((element.text or "").strip() for element in self.all(path)), "")

    @property
    def error(self) -> str | None:
        return next((element.get("code", "error") for element in self.all("error")), None)


@dataclass(frozen=True, slots=True)
class Patience:
    """The wait after a failure starts at `first_wait` and doubles, unless the repository names one."""

    tell: Callable[[str], None] = lambda message: None
    first_wait: float = 1


def checked_address(text: str) -> httpx.URL:
    """People paste the address of a request, with its verb."""
    try:
        url = httpx.URL(text.strip()).copy_with(fragment=None)
        if url.scheme not in ("http", "https") or not url.host or not 0 <= (url.port or 0) < 1 << 16:
            raise ValueError(text)
    except (httpx.InvalidURL, ValueError):
        raise HarvestError(f"The address must look like https://library.example.org/oai, not {text!r}.") from None
    kept = [(name, value) for name, value in url.params.multi_items() if name not in _ARGUMENTS]
    return url.copy_with(query=str(httpx.QueryParams(tuple(kept))).encode() or None)


class Client:
    def __init__(self, url: httpx.URL, patience: Patience) -> None:
        self.name = str(url.copy_with(username=None, password=None, userinfo=b""))
        self._url = url
        self._patience = patience
        self._http = httpx.Client(
            headers={"User-Agent": f"opusgraph/{__version__}"},
            timeout=httpx.Timeout(SILENT_SECONDS, connect=20),
            trust_env=url.host not in ("localhost", "127.0.0.1", "::1"),  # a proxy cannot reach this machine
        )

    def close(self) -> None:
        self._http.close()

    def ask(self, arguments: Mapping[str, str]) -> Page:
        """A repository that says when to come back is only busy, so such a wait uses up no try."""
        failures, waited = 0, 0.0
        while True:
            try:
                return self._page(self._fetch(self._url.copy_merge_params(arguments)))
            except _TransientFailure as setback:
                failures += setback.wait is None
                if setback.wait is None:
                    wait = self._patience.first_wait * 2 ** (failures - 1)
                else:
                    wait = max(setback.wait, SHORTEST_WAIT_SECONDS)
                if wait > MAX_WAIT_SECONDS:
                    raise HarvestError(f"{self.name} {setback}, and asks for a wait of {wait:,.0f} seconds.") from None
                if failures == MAX_ATTEMPTS:
                    raise HarvestError(f"{self.name} {setback}, at the last of {failures} tries.") from None
                if waited >= MAX_WAIT_SECONDS:
                    raise HarvestError(f"{self.name} {setback}, after {waited:,.0f} seconds of waiting.") from None
                self._patience.tell(f"{self.name} {setback}. Trying again in {wait:.4g} s.")
            sleep(wait)
            waited += wait

    def _fetch(self, url: httpx.URL) -> bytes:
        try:
            for _ in range(_MAX_REDIRECTS):
                with self._http.stream("GET", url) as response:
                    if not response.next_request:
                        return self._body(response)
                    url = self._permitted(response.next_request.url)
        except (httpx.TransportError, httpx.DecodingError) as error:
            cause = "did not answer in time" if isinstance(error, httpx.TimeoutException) else f"failed ({error})"
            raise _TransientFailure(cause) from None
        except (httpx.InvalidURL, UnicodeError) as error:
            raise HarvestError(f"{self.name} cannot be asked: {error}.") from None
        raise HarvestError(f"{self.name} redirects more than {_MAX_REDIRECTS} times.")

    def _permitted(self, target: httpx.URL) -> httpx.URL:
        """Another path, or the same host's HTTPS. Any other address is for the administrator to choose."""
        same = (target.scheme, target.port) in ((self._url.scheme, self._url.port), ("https", None))
        if target.host != self._url.host or not same:
            other = target.copy_with(query=None, userinfo=b"")
            raise HarvestError(
                f"{self.name} redirects to {other}, which is not followed. Harvest that if you trust it."
            )
        return target.copy_with(userinfo=self._url.userinfo)

    def _body(self, response: httpx.Response) -> bytes:
        """Some repositories send the protocol's errors with a status of 400 and up."""
        status = f"answered {response.status_code} {response.reason_phrase}".strip()
        if response.status_code in _PASSING:
            raise _TransientFailure(status, retry_after(response.headers.get("retry-after", "")))
        body, deadline = bytearray(), monotonic() + PAGE_SECONDS
        for chunk in response.iter_bytes():
            body += chunk
            if len(body) > MAX_PAGE_BYTES:
                raise HarvestError(f"{self.name} sent a page of more than {MAX_PAGE_BYTES:,} bytes.")
            if monotonic() > deadline:
                raise _TransientFailure(f"took more than {PAGE_SECONDS} seconds over one page")
        if response.status_code != 200 and not _END.search(body):
            raise HarvestError(f"{self.name} {status}.")
        return bytes(body)

    def _page(self, data: bytes) -> Page:
        """Only the envelope is read here, forgivingly: one bad character must not cost the token after it."""
        parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True, huge_tree=True)
        try:
            root = etree.fromstring(data.lstrip(), parser)
        except etree.XMLSyntaxError:
            root = None
        if not data.strip():
            raise _TransientFailure("sent an empty page")
        if root is None or root.tag.rpartition("}")[2].rpartition(":")[2] != "OAI-PMH":
            raise HarvestError(f"{self.name} does not answer in OAI-PMH. An opusgraph's address ends in /oai.")
        if not _END.search(data[-10_000:].replace(b"\0", b"")):
            raise _TransientFailure("sent a page that is cut short")
        return Page(data, root)


def retry_after(header: str) -> float | None:
    """Seconds, from a number or a date."""
    if seconds := re.fullmatch(r"[0-9]{1,12}", header.strip()):
        return int(seconds[0])
    try:
        moment = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return None
    return max(0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())
