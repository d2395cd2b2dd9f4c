"""The `compact` command."""

import shutil
from datetime import timedelta
from typing import Annotated

import typer

from ...graph.backup import compacting
from ...graph.log.changes import now
from ...graph.quality import lists as quality
from ...graph.store import Store
from ...ontology.oai import index as oai
from ...ontology.sparql import projection as sparql
from ..options import Data, settings_for
from ..output import counted, show

_MADE_ANEW = (sparql.FOLDER, quality.FOLDER)  # the others that follow the log by its earlier states


def compact(
    context: typer.Context,
    keep_days: Annotated[int, typer.Option(min=0, max=36_500, help="Loads of so many days can still be undone.")] = 0,
    data: Data = None,
) -> None:
    """Free the room of deleted data and of old loads' earlier states. No server or other command may be running."""
    keep_since = now(ago=timedelta(days=keep_days)) if keep_days else None
    done = compacting.compact(settings_for(context, data), keep_since, _prepare_projections)
    show(f"The database took {done.bytes_before / 2**20:,.0f} MiB, and now takes {done.bytes_after / 2**20:,.0f} MiB.")
    if done.changes:
        show(f"{counted(done.changes, 'change')} of old loads can no longer be undone.")


def _prepare_projections(store: Store) -> None:
    """OAI-PMH's is kept, since harvesters have been told its datestamps."""
    for name in _MADE_ANEW:
        shutil.rmtree(store.settings.data / name, ignore_errors=True)
    if (store.settings.data / oai.FOLDER).exists():
        oai.catch_up(store)
