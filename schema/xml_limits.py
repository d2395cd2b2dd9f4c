"""libxml2's limits, in words for people who cannot set its options."""

import re

MAX_DEPTH = 256


def plain_cause(message: str) -> str:
    if "depth" in message and "XML_PARSE_HUGE" in message:
        return f"it is nested more than {MAX_DEPTH} deep"
    return re.sub(r",? (?:use|try) XML_PARSE_HUGE(?: option)?\s*", "", message)
