"""Backing a catalogue up, and restoring it in place."""

from opusgraph.graph.backup import restoring
from opusgraph.graph.backup.archive import open_archive
from opusgraph.graph.backup.taking import take_backup


def back_up(catalogue, path):
    with path.open("wb") as file:
        take_backup(catalogue.store, file)
    return path


def restore(catalogue, path):
    with open_archive(path) as archive:
        restoring.verify(archive)
        restoring.restore(catalogue.store, archive, replace=True)
