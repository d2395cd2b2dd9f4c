"""The `check` command."""

import typer

from ..graph import checking
from ..graph.store import open_store
from ..media.fixity import faults_in_originals
from ..media.vault import Vault
from .options import Data, settings_for
from .output import counted, tell


def check(context: typer.Context, data: Data = None) -> None:
    """Verify every rule on the stored graph, and each attached file's checksum. Exit 0 if it is sound, else 1."""
    with open_store(settings := settings_for(context, data)) as store, store.read() as reader:
        findings = checking.check(reader)
        findings.faults += faults_in_originals(reader, Vault(settings.data))
    for fault in findings.faults:
        print(fault)
    if findings.pending:
        tell(f"A load was cut short with {counted(findings.pending, 'record')} still to revisit. Run it again.")
    verdict = counted(len(findings.faults), "fault") if findings.faults else "the graph is sound"
    print(f"Checked {counted(findings.nodes, 'node')} and {counted(findings.links, 'link')}: {verdict}.")
    raise typer.Exit(1 if findings.faults else 0)
