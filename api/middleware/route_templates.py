"""Which route a path belongs to, known before the request is routed or refused."""

import re
from collections import defaultdict
from collections.abc import Iterable

from starlette.routing import BaseRoute, Mount, Route


class Templates:
    def __init__(self, routes: Iterable[BaseRoute]) -> None:
        self._by_head: dict[str, list[tuple[re.Pattern[str], str]]] = defaultdict(list)
        for route in routes:
            if isinstance(route, Route | Mount):
                head = _head(route.path_format)
                self._by_head["{" if "{" in head else head].append((route.path_regex, route.path_format))

    def of(self, path: str) -> str | None:
        """Such as `/works/{id}`."""
        for pattern, template in self._by_head.get(_head(path)) or self._by_head["{"]:
            if pattern.match(path):
                return template
        return None


def _head(path: str) -> str:
    return path[1:].partition("/")[0]
