"""The layout, the docs and the package."""

import ast
import graphlib
import json
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections import Counter
from zipfile import ZipFile

import httpx
import pytest
import typer

from opusgraph.cli.main import app
from opusgraph.graph.store import Store
from opusgraph.schema.settings import Settings
from opusgraph.web.app import create_app
from support import ROOT, clean_environment, serving
from support.browser import check_the_graph_browser

LAYERS = [
    {"music"},
    {"cypher", "schema"},
    {"graph"},
    {"search", "names", "media", "ontology"},
    {"content"},
    {"loaders"},
    {"api"},
    {"web"},
    {"cli"},
]
HEIGHT = {folder: height for height, layer in enumerate(LAYERS) for folder in layer}
MOST_FILES_IN_A_FOLDER = 22
SOURCES = [path.relative_to(ROOT) for folder in HEIGHT for path in (ROOT / folder).rglob("*.py")]


def text(*paths):
    return "\n".join((ROOT / path).read_text(encoding="utf-8") for path in paths)


def imports(path):
    """The folder of ours, or the outside package, of each import."""
    for node in ast.walk(ast.parse(text(path))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level in (0, len(path.parts)):
            yield from [node.module.partition(".")[0]] if node.module else (alias.name for alias in node.names)


def test_imports_point_one_way():
    edges = {(path.parts[0], target) for path in SOURCES for target in imports(path)}
    assert ("cli", "api") in edges
    assert [(a, b) for a, b in edges if b == "opusgraph" or (a != b and HEIGHT.get(b, -1) >= HEIGHT[a])] == []
    assert {folder for folder, target in edges if target == "neo4j"} == {"graph"}


def module_of(path):
    return path.parent if path.stem == "__init__" else path.with_suffix("")


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for type checking count too. A failure names the circle."""
    needs = {module_of(path): set() for path in SOURCES}
    for path in SOURCES:
        for node in ast.walk(ast.parse(text(path))):
            if isinstance(node, ast.ImportFrom) and node.level:
                origin = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                needs[module_of(path)] |= {
                    origin / one.name if origin / one.name in needs else origin for one in node.names
                }
    assert sum(map(len, needs.values())) > len(SOURCES)
    graphlib.TopologicalSorter(needs).prepare()


def test_a_folder_can_be_taken_in_at_a_glance():
    code = [path for folder in HEIGHT for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".cypher")]
    sizes = Counter(path.parent.relative_to(ROOT) for path in code if path.stem != "__init__")
    assert {str(folder): size for folder, size in sizes.items() if size > MOST_FILES_IN_A_FOLDER} == {}


def test_child_processes_and_request_bodies_each_have_one_home():
    """The embedded engine outlives the command that starts it, so it is no child like the others."""
    starting = {path.stem for path in SOURCES if "subprocess" in imports(path)}
    reading = {path.stem for path in SOURCES if re.search(r"request\.(body|form|json|stream|receive)\(", text(path))}
    assert (starting, reading) == ({"child_processes", "embedded_engine"}, {"bodies"})


def test_cypher_lives_in_commented_files_that_are_all_used():
    source = text(*SOURCES)
    assert not re.search(r"\b(MATCH|MERGE|CREATE) \(", source)
    files = list((ROOT / "cypher").rglob("*.cypher"))
    assert len({path.stem for path in files}) == len(files) > 50
    for path in files:
        assert path.read_text().startswith("// ") and f'"{path.stem}"' in source, path.name


def test_every_folder_is_packaged():
    packages = tomllib.loads(text("pyproject.toml"))["tool"]["setuptools"]["packages"]
    assert set(packages) == {"opusgraph", *(".".join(["opusgraph", *path.parent.parts]) for path in SOURCES)}


def test_the_docs_name_every_command_option_and_setting():
    commands, words = [typer.main.get_command(app)], set()
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        words |= {option for parameter in command.params for option in parameter.opts if option.startswith("-")}
        words |= set(getattr(command, "commands", ()))
    words |= set(re.findall(r'"((?:OPUSGRAPH|NEO4J)_[A-Z_]+)"', text(*SOURCES)))
    assert len(words) > 25
    manual = text("docs/commands.md", *(ROOT / "docs").glob("deployment.md"))
    assert {word for word in words if word not in manual} == set()


def test_the_docs_list_every_route_and_no_other(tmp_path):
    settings = Settings(data=tmp_path)
    routes = create_app(Store(None, settings, None), settings).routes  # no request is made, so it needs no engine
    served = {re.sub(r"\{\w+\}|(?<=\.)(ttl|nt|jsonld|rdf)\b", "*", route.path_format) for route in routes}
    cells = re.findall(r"^\| (`/.*?) \|", text("docs/commands.md"), re.MULTILINE)
    listed = {re.sub("[A-Z]+", "*", route) for cell in cells for route in re.findall("`(.*?)`", cell)}
    assert served == listed and len(served) > 50


def run(*command):
    return subprocess.run(command, env=clean_environment(), check=True, stdout=subprocess.PIPE).stdout


def copy_of_checkout(folder):
    left_out = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "node_modules", "vendor")
    return shutil.copytree(ROOT, folder / "checkout", ignore=left_out)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-P", "-m", "build", "--outdir", folder, checkout := copy_of_checkout(folder))
    shutil.rmtree(checkout)
    (built,) = folder.glob("*.whl")
    return built


@pytest.mark.packaging
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_git_url_gives_the_files_of_the_wheel(tmp_path, wheel):
    def contents(path):
        with ZipFile(path) as archive:
            return {one.filename: one.CRC for one in archive.infolist() if not one.filename.endswith("RECORD")}

    checkout = copy_of_checkout(tmp_path)
    git = ("git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@example.org")
    for step in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step)
    package = f"opusgraph @ git+file://localhost{checkout.as_posix()}"  # older pips want a host here
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", tmp_path, package)
    assert contents(tmp_path / wheel.name) == contents(wheel)


@pytest.mark.packaging
def test_an_installed_copy_does_the_main_job(tmp_path, wheel):
    run(sys.executable, "-m", "venv", "--without-pip", venv := tmp_path / "venv")
    run(sys.executable, "-m", "pip", "--python", venv / "bin/python", "install", "--quiet", "--no-deps", wheel)
    # The dependencies are borrowed from this environment. Its editable opusgraph is a hook, and is not.
    (site,) = venv.glob("lib/*/site-packages")
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    command = [venv / "bin/opusgraph", "--data", tmp_path / "data"]
    assert str(venv) in run(venv / "bin/python", "-P", "-c", "import opusgraph; print(opusgraph.__file__)").decode()
    with serving("demo", command=command, cwd=tmp_path) as (demo, address):
        answer = httpx.post(
            f"{address}/graphql", json={"query": "{ works { totalCount } }"}, trust_env=False, timeout=60
        )
        assert json.loads(answer.text)["data"]["works"]["totalCount"] > 100
        assert "bf:hasDerivative" in httpx.get(f"{address}/dump.ttl", trust_env=False, timeout=60).text
        check_the_graph_browser(address)
        demo.terminate()
        assert "Winterreise. Lindenbaum; arr." in demo.stdout.read()
