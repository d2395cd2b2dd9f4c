"""Files read and mapped as a load would, without a store."""

from opusgraph.loaders.batches import batches_of
from opusgraph.loaders.options import LoadOptions
from opusgraph.loaders.read.files import find_inputs, inputs_in
from opusgraph.loaders.report import Report


def mapped(content, **options):
    """The records in some text, bytes or file, and the report of reading them."""
    report, options = Report(), LoadOptions(**options)
    if isinstance(content, str | bytes):
        sources = inputs_in("file", content.encode() if isinstance(content, str) else content, options, report)
    else:
        sources = find_inputs([content], options.encoding, report, options.columns)
    records = []
    for batch in batches_of(sources, options, 1_000):
        report.add(batch.report)
        records += [entry.incoming for entry in batch.entries]
    return records, report


def said(content, **options):
    records, report = mapped(content, **options)
    assert report.refused == []
    return [record.says for record in records]


def messages(notes):
    return [note.message for note in notes]


def outline(mention):
    """A work's creator, and its titles from the outermost whole."""
    creator = mention.heading.creator
    return creator and creator.name, *(level.title for level in mention.heading.levels)


def named(credits):
    return [(credit.name.name, credit.role) for credit in credits]
