"""One MARC 21 record, mapped with no store."""

from opusgraph.loaders.map.marc.mapping import map_record
from support import parsed, record, says

RAVEL = "100 1#$aRavel, Maurice,$d1875-1937."


def item(fields, kind="j"):
    return says(record("1", fields, kind))


def mapped(fields, kind="j", number="1"):
    warnings = []
    return map_record(parsed(record(number, fields, kind))[0], None, warnings), warnings


def path(mention):
    return " > ".join(level.title for level in mention.heading.levels)


def held(fields, kind="j"):
    return [path(one) for one in item(fields, kind).contents]


def only(fields, kind="c"):
    (work,) = item(fields, kind).contents
    return work


def forces(work):
    return list(work.heading.levels[-1].facts.instrumentation or work.facts.instrumentation)


def roles(credits):
    return {credit.name.name: credit.role for credit in credits}
