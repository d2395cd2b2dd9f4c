"""The one parser of titles: headings, title pages, contents notes, track names and queries."""

from .parser import other_readings, parse_title, read_part
from .segments import read_segment
from .title import Remark, Segment, Title

__all__ = ["Remark", "Segment", "Title", "other_readings", "parse_title", "read_part", "read_segment"]
