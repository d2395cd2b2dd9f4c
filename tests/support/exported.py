"""MARC exports, read back with pymarc."""

import io

import pymarc
from typer.testing import CliRunner

from opusgraph.cli.main import app
from support import BASE_URL


def run(catalogue, *arguments):
    """A command in this process, which spares it seconds of imports."""
    environment = catalogue.environment() | {"OPUSGRAPH_BASE_URL": BASE_URL}
    return CliRunner().invoke(app, list(map(str, arguments)), env=environment)


def export(catalogue, *options, format="marc"):
    result = run(catalogue, "export", "--format", format, *options)
    assert result.exit_code == 0, (result.output, result.exception)
    return result.stdout_bytes


def read(data):
    return pymarc.parse_xml_to_array(io.BytesIO(data)) if data.startswith(b"<") else list(pymarc.MARCReader(data))


def lines(record):
    """As the tests write records: `100 1#$aBach`."""
    return [
        f"{field.tag} {field.data or ''}"
        if field.control_field
        else f"{field.tag} {''.join(field.indicators).replace(' ', '#')}" + "".join(f"${a}{b}" for a, b in field)
        for field in record.fields
    ]


def exported(catalogue, *options):
    return {one["001"].data: lines(one) for one in read(export(catalogue, *options))}
