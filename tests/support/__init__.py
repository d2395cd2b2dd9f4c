"""What the tests share: a catalogue to drive as users do, and ways to write MARC."""

import io
import os
import re
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from pathlib import Path

import pymarc
import pytest

from opusgraph.api.graphql.requests import Operation, execute
from opusgraph.graph.accounts.tokens import Actor, Role
from opusgraph.graph.integrity import check
from opusgraph.graph.migrations.formats import FORMAT, begin_epoch
from opusgraph.graph.store import open_store
from opusgraph.loaders.map import description
from opusgraph.loaders.map.marc.credits.name_fields import read_agent
from opusgraph.loaders.map.marc.mapping import map_record
from opusgraph.loaders.pipeline import LoadOptions, load
from opusgraph.loaders.read import mrk
from opusgraph.loaders.read.files import find_inputs
from opusgraph.loaders.report import Report
from opusgraph.names import headings
from opusgraph.schema.ids import digest
from opusgraph.schema.settings import BoltAddress, Settings

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
BASE_URL = "https://music.example.org"
COMMAND = [sys.executable, "-P", "-m", "opusgraph"]
CREDITS = "{ role contributor { id name dates variantNames sameAs } }"
WORK = f"""
    id title uniformTitle variantTitles type key instrumentation genres sameAs numbers {{ scheme value }}
    creators {CREDITS} parent {{ id title parent {{ id title }} }} evidence {{ description }}
    parts(first: 100) {{ nodes {{ id title }} }} sources {{ nodes {{ id title uniformTitle parent {{ id }} }} }}
    derivatives {{ totalCount }} instantiations {{ totalCount }}
"""


def shared(path):
    """Real data is optional on a developer's machine, and required in CI."""
    if not (SHARED / path).exists():
        if os.environ.get("CI"):
            pytest.fail(f"CI needs {SHARED / path}")
        pytest.skip(f"needs ../shared/{path}")
    return SHARED / path


def record(number, fields, kind="c", status="n"):
    """A record in MarcEdit text, from lines such as `100 1#$aBach`."""
    lines = [f"=LDR  00000{status}{kind}m\\a2200000\\i\\4500", *([f"=001  {number}"] if number else [])]
    lines += [f"={line[:3]}  {line[4:]}" for line in textwrap.dedent(fields).strip().splitlines()]
    return "\n".join(lines) + "\n\n"


def authority(number, fields, status="n"):
    return record(number, fields, "z", status)


def parsed(text):
    return [reading.record for reading in mrk.read(io.BytesIO(text.encode()))]


def says(text):
    return map_record(parsed(text)[0], None, []).says


def through_pymarc(text):
    """The same records as pymarc objects, so that another implementation writes the test files."""
    for ours in parsed(text):
        theirs = pymarc.Record(leader=ours.leader, force_utf8=True)
        for field in ours.fields:
            subfields = [pymarc.Subfield(*pair) for pair in field.subfields]
            theirs.add_field(
                pymarc.Field(field.tag, pymarc.Indicators(*field.indicators), subfields)
                if subfields
                else pymarc.Field(field.tag, data=field.data)
            )
        yield theirs


def as_iso(text):
    return b"".join(one.as_marc() for one in through_pymarc(text))


def as_xml(text):
    records = "\n".join(pymarc.record_to_xml(one).decode() for one in through_pymarc(text))
    return f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{records}\n</collection>'


@contextmanager
def other_folding(salt="1"):
    """As in a release whose parser reads all headings otherwise: every work and name gets another identity."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (description, headings):
            patch.setattr(module, "digest", lambda *parts: digest(salt, *parts))
        read_agent.cache_clear()
        yield
    read_agent.cache_clear()


def credits(contributions):
    return [(one["contributor"]["name"], one["role"]) for one in contributions]


def titles(connection):
    return [node["title"] for node in connection["nodes"]]


class Catalogue:
    def __init__(self, store, settings, folder):
        self.store, self.settings, self.folder = store, settings, folder

    def empty(self):
        wipe = "MATCH (n) WHERE NOT n:Catalogue WITH n LIMIT 10000 DETACH DELETE n RETURN count(*)"
        while self.cypher(wipe)[0][0]:
            pass
        self.cypher("MATCH (c:Catalogue) SET c.sequence = 0, c.activities = 0, c.format = $format", format=FORMAT)
        self.store.connection.transact(begin_epoch)

    def cypher(self, statement, **parameters):
        return self.store.connection.transact(lambda runner: runner.rows(statement, **parameters))

    def load(self, *records, **options):
        path = self.folder / "records.mrk"
        path.write_text("".join(records), encoding="utf-8")
        return self.load_files(path, **options)

    def load_files(self, *paths, **options):
        report = Report()
        return load(self.store, find_inputs(paths, None, report), report, LoadOptions(**options))

    def run(self, query, **variables):
        return execute(self.store, BASE_URL, Operation(query, variables), lambda _: Actor("Tester", Role.EDITOR))

    def ask(self, query, **variables):
        response = self.run(query, **variables).response
        assert "errors" not in response, response["errors"]
        return next(iter(response["data"].values()))

    def count(self, name):
        return self.ask(f"{{ {name} {{ totalCount }} }}")["totalCount"]

    def container(self, number, source=None):
        return self.ask(
            f"""query ($number: String!, $source: String) {{
              containerByRecord(controlNumber: $number, source: $source) {{
                id title format publisher year subjects otherContributors {CREDITS}
                media {{ nodes {{ id externalUrl mediaType }} }}
                instantiations(first: 100) {{ nodes {{
                  id partial format performers {CREDITS} bindings {{ start media {{ id }} }} work {{ {WORK} }}
                }} }}
              }}
            }}""",
            number=number,
            source=source,
        )

    def holdings(self, number):
        return self.container(number)["instantiations"]["nodes"]

    def works_on(self, number):
        return [holding["work"] for holding in self.holdings(number)]

    def work_on(self, number):
        (work,) = self.works_on(number)
        return work

    def work(self, id):
        return self.ask(f"query ($id: ID!) {{ work(id: $id) {{ {WORK} }} }}", id=id)

    def create(self, title, **more):
        query = "mutation ($input: WorkInput!) { createWork(input: $input) { work { id } } }"
        return self.ask(query, input={"title": title, **more})["work"]["id"]

    def mutate(self, name, **arguments):
        listed = ", ".join(f"{key}: {value!r}".replace("'", '"') for key, value in arguments.items())
        return self.ask(
            f"mutation {{ {name}({listed}) {{ work {{ id }} problem {{ code message works {{ id }} }} }} }}"
        )

    def sequence(self):
        with self.store.read() as reader:
            return reader.sequence()

    def faults(self):
        with self.store.read() as reader:
            return check.check(reader).faults

    def environment(self):
        env = clean_environment() | {"OPUSGRAPH_DATA": str(self.settings.data), "OPUSGRAPH_OCR": "off"}
        if neo4j := self.settings.neo4j:
            env |= {"NEO4J_URI": neo4j.uri, "NEO4J_PASSWORD": neo4j.password}
        return env

    def command(self, *arguments, **options):
        return run_command(*arguments, env=self.environment(), **options)


@contextmanager
def opened_catalogue(folder):
    uri = os.environ.get("OPUSGRAPH_TEST_NEO4J_URI")
    neo4j = BoltAddress(uri, password=os.environ["OPUSGRAPH_TEST_NEO4J_PASSWORD"]) if uri else None
    settings = Settings(data=folder / "data", base_url=BASE_URL, neo4j=neo4j, ocr=False)
    with open_store(settings) as store:
        yield Catalogue(store, settings, folder)


def clean_environment():
    return {name: value for name, value in os.environ.items() if not name.startswith(("NEO4J_", "OPUSGRAPH_"))}


def run_command(*arguments, env=None, **options):
    command = [*COMMAND, *map(str, arguments)]
    env = env or clean_environment()
    return subprocess.run(command, env=env, capture_output=True, encoding="utf-8", timeout=900, **options)


@contextmanager
def serving(*arguments, env=None, command=COMMAND, **options):
    """Starts `serve` or `demo` on a free port, and gives its process and address."""
    command = [*command, *map(str, arguments), "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, env=env or clean_environment(), **pipes, **options) as process:
        try:
            line = process.stderr.readline()
            assert line.startswith("Serving"), line + process.stderr.read()
            yield process, re.search(r"http://[\d.:]+", line)[0]
        finally:
            process.terminate()
        assert "Traceback" not in process.stderr.read()
