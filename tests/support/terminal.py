"""Typing the docs' shell examples. `opusgraph` runs in this process, which spares each command seconds of imports."""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from itertools import groupby, takewhile

import pytest
from typer.testing import CliRunner

from opusgraph.cli.main import app
from support import BASE_URL, serving

PASSWORD = b"a password that is long enough\n"
_PROGRAMS = {"curl": ["curl", "--fail", "--noproxy", "*"], "pyshacl": [sys.executable, "-m", "pyshacl"]}


def commands_in(example):
    """Each command, with the lines of output that are shown under it."""
    lines = example.text.replace("\\\n", " ").splitlines()
    if example.language == "sh":
        return [(line, []) for line in lines if line.strip() and not line.startswith("#")]
    commands = []
    for line in lines:
        if line.startswith("$ "):
            commands.append((line[2:], []))
        else:
            commands[-1][1].append(line)
    return commands


class Terminal:
    """`stand_ins` maps the placeholders and hosts of the examples to what is here."""

    def __init__(self, catalogue, folder, stand_ins):
        self.folder, self.stand_ins = folder, stand_ins
        self.environment = catalogue.environment() | {"OPUSGRAPH_BASE_URL": BASE_URL}

    def follow(self, example):
        """Each command must succeed, and print the lines that are shown, in that order."""
        for command, shown in commands_in(example):
            printed = self.type(command)
            remaining = iter(printed.splitlines())
            assert all(line in remaining for line in shown), f"{command} printed:\n{printed}"

    def type(self, command):
        for placeholder, value in self.stand_ins.items():
            command = re.sub(rf"(?<![\w-]){re.escape(placeholder)}(?![\w-])", value, command)
        piped = PASSWORD
        for is_pipe, words in groupby(shlex.split(command, comments=True), key=lambda word: word == "|"):
            if not is_pipe:
                piped, printed = self._run(list(words), piped)
        return printed

    def _run(self, words, piped):
        """What it passes on to a pipe, and all that it prints."""
        settings = dict(word.split("=", 1) for word in takewhile(re.compile(r"[A-Z_0-9]+=").match, words))
        program, *arguments = words[len(settings) :]
        environment = self.environment | settings
        assert "NEO4J_URI" not in settings, "mark an example that needs a server of its own as not run"
        for word in arguments if program == "curl" or "harvest" in arguments else ():
            assert not re.match(r"https?://(?!127\.0\.0\.1:)", word), f"nothing stands in for {word}"
        if program in _PROGRAMS:
            return self._outside([*_PROGRAMS[program], *arguments], environment)
        assert program in ("opusgraph", "./run"), f"{program} cannot be run here: see docs/development.md"
        assert arguments[0] not in ("demo", "test"), f"mark an example of `{arguments[0]}`: it would not end here"
        if "serve" in arguments:
            with serving(*arguments, "--host", "127.0.0.1", env=environment, cwd=self.folder):
                return b"", ""
        with chdir(self.folder):
            result = CliRunner().invoke(app, arguments, piped, environment, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout_bytes, result.output

    def _outside(self, command, environment):
        if not shutil.which(command[0]):
            pytest.skip(f"needs {command[0]}")
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout, done.stdout.decode(errors="replace")
