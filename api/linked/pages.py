"""What a browser gets from the vocabulary and the SPARQL endpoint: two plain pages, with no script."""

import base64
import hashlib
from functools import cache
from typing import Any

from jinja2 import DictLoader, Environment, StrictUndefined

_STYLE = """
:root { color-scheme: light dark }
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 62rem; margin: 1.5rem auto; padding: 0 1rem }
textarea { box-sizing: border-box; width: 100%; padding: .6rem; font: .9rem/1.4 ui-monospace, monospace }
button { font: inherit; padding: .3rem 1.4rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .35rem .8rem .35rem 0; border-top: 1px solid #8885 }
td { overflow-wrap: anywhere }
th[scope=row] { width: 13rem }
[role=alert] { border-left: 4px solid #c33; padding-left: .8rem; white-space: pre-wrap }
"""
_STYLE_HASH = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()
HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
}

_BASE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }} · {{ catalogue }}</title><style>{{ style|safe }}</style></head>
<body><nav><a href="{{ root }}/">{{ catalogue }}</a> · <a href="{{ root }}/sparql">SPARQL</a> ·
<a href="{{ root }}/vocab/">Vocabulary</a> · <a href="{{ root }}/shapes">Shapes</a> ·
<a href="{{ root }}/dump.ttl.gz">Dump</a></nav>
<main><h1>{{ title }}</h1>{% block main %}{% endblock %}</main></body></html>
"""
_VOCABULARY = """{% extends "base" %}{% block main %}
{% for term in terms %}
{% if terms|length > 1 and term.name %}
<h2><a href="{{ root }}/vocab/{{ term.name }}">og:{{ term.name }}</a></h2>{% endif %}
<p>{{ term.definition }}</p>
{% if term.name %}<table>{% for name, value in term.facts %}
<tr><th scope="row">{{ name }}</th><td>{{ value }}</td></tr>{% endfor %}</table>{% endif %}
{% endfor %}{% endblock %}
"""
_SPARQL = """{% extends "base" %}{% block main %}
<form method="post" action="{{ root }}/sparql">
<p><label for="query">These prefixes need no declaring: {{ prefixes|join(", ") }}.</label></p>
<textarea id="query" name="query" rows="12" spellcheck="false">
{{ query }}</textarea>
<p><button>Run</button></p></form>
{% if problem %}<p role="alert">{{ problem }}</p>{% endif %}
{% if answer is not none %}
{% if "boolean" in answer %}<h2>{{ "Yes" if answer.boolean else "No" }}</h2>{% else %}
{% set rows = answer.results.bindings %}
<h2>{{ "{:,}".format(rows|length) }} row{{ "s" if rows|length != 1 }}
{%- if rows|length > shown %}, of which the first {{ "{:,}".format(shown) }}{% endif %}</h2>
<table><tr>{% for name in answer.head.vars %}<th scope="col">{{ name }}</th>{% endfor %}</tr>
{% for row in rows[:shown] %}<tr>{% for name in answer.head.vars %}<td>
{%- if name in row %}{% set value = row[name].value|string %}
{%- if row[name].type == "uri" and value.startswith(base_url ~ "/") %}
{%- set path = value[base_url|length:].lstrip("/") %}<a href="{{ root }}/{{ path }}">{{ path }}</a>
{%- else %}{{ value }}{% endif %}{% endif %}</td>{% endfor %}</tr>
{% endfor %}</table>{% endif %}{% endif %}
<h2>Examples</h2>
<ul>{% for name, text in examples.items() %}
<li><a href="{{ root }}/sparql?{{ {"query": text}|urlencode }}">{{ name }}</a></li>{% endfor %}</ul>
{% endblock %}
"""


@cache
def _templates() -> Environment:
    loader = DictLoader({"base": _BASE, "vocabulary": _VOCABULARY, "sparql": _SPARQL})
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined)


def page(template: str, **values: Any) -> bytes:
    return _templates().get_template(template).render(values, style=_STYLE).encode(errors="replace")
