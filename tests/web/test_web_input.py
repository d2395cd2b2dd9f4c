"""The pages on awkward catalogues: empty, edited, or full of text that looks like code."""

from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html
from starlette.testclient import TestClient

from opusgraph.web import template_filters
from opusgraph.web.app import create_app
from support import record
from support.drafts import set_status
from support.files import attach, sound

HOSTILE = "x</script><script>alert(1)</script><b id=injected>\"'{{ 7 * 7 }}"


@pytest.fixture(scope="module")
def app(engine):
    return create_app(engine.store, engine.settings)


@pytest.fixture
def client(app, catalogue):
    return TestClient(app, headers={"Accept": "text/html"}, follow_redirects=False)


@pytest.mark.parametrize("path", ["/", "/search", "/search?q=bach", "/browse", "/browse/titles", "/graph"])
def test_an_empty_catalogue_says_how_to_load_one(client, path):
    response = client.get(path)
    assert response.status_code == 200 and "opusgraph load" in response.text


def test_catalogue_text_stays_text_on_every_page(client, catalogue):
    fields = f"""
        100 1#$a{HOSTILE}$ecomposer
        240 10$a{HOSTILE}.$p{HOSTILE}
        245 10$a{HOSTILE}$c{HOSTILE}
        031 ##$a1$b1$c1$d{HOSTILE}$t{HOSTILE}$p{HOSTILE}
        264 #1$b{HOSTILE}
        655 #7$a{HOSTILE}
        700 1#$a{HOSTILE} B$eperformer
        852 ##$a{HOSTILE}$h{HOSTILE}
        856 40$uhttps://example.org/"onmouseover="alert(1)$y{HOSTILE}
    """.replace("{{ 7 * 7 }}", "")
    catalogue.load(record("1", fields))
    catalogue.create(HOSTILE)
    lists = {"works": "works", "instantiations": "instantiations", "containers": "containers"}
    lists |= {"mediaFiles": "media", "contributors": "contributors"}
    records = [
        f"/{folder}/{node['id']}?sources=1"
        for name, folder in lists.items()
        for node in catalogue.ask(f"{{ {name} {{ nodes {{ id }} }} }}")["nodes"]
    ]
    assert len(records) >= 7
    typed = ("/search?q=", "/search?genre=", "/search/items?q=", "/search/people?q=", "/find?work=", "/browse?start=")
    for path in ("/", "/browse", "/browse/titles", *records, *(start + quote(HOSTILE) for start in typed)):
        response = client.get(path)
        page = html.fromstring(response.text)
        assert response.status_code == 200 and "&lt;script&gt;" in response.text, path
        assert not page.xpath("//*[@id='injected'] | //script[not(@src or @type)] | //@onmouseover"), path


@given(st.text() | st.builds("{}:{}".format, st.sampled_from(["javascript", " https", "data", "HTTP"]), st.text()))
def test_only_a_web_address_becomes_a_link(address):
    assert template_filters.host(address) is None or address.lower().startswith(("http://", "https://"))
    assert template_filters.host("https://example.org/a b") == "example.org"


def test_a_merged_record_redirects_and_a_removed_one_is_gone(client, catalogue):
    kept, merged, removed = map(catalogue.create, ("Kept", "Merged", "Removed"))
    catalogue.mutate("mergeWorks", keep=kept, remove=merged)
    catalogue.store.write("Tester", "Remove", lambda unit: unit.remove(unit.several([removed])[0]))
    for path in (f"/works/{merged}", f"/containers/{kept}"):
        response = client.get(path)
        assert (response.status_code, response.headers["location"]) == (301, f"/works/{kept}")
    assert client.get(f"/graph?focus={merged}&hide=part").headers["location"] == f"/graph?focus={kept}&hide=part"
    assert client.get(f"/works/{removed}").status_code == 410


def test_a_draft_is_for_editors_alone(client, catalogue):
    source, draft = catalogue.create("Theme"), catalogue.create("Secret variations")
    catalogue.mutate("linkDerivative", source=source, derivative=draft)
    set_status(catalogue, draft, "DRAFT")
    assert [client.get(path).status_code for path in (f"/works/{draft}", f"/graph?focus={draft}")] == [404, 404]
    for path in ("/", f"/works/{source}?sources=1", "/search?q=theme", "/browse/titles"):
        assert "Secret" not in client.get(path).text, path
    client.headers["Authorization"] = (
        f"Bearer {catalogue.command('token', 'create', 'Ed', '--role', 'editor').stdout.strip()}"
    )
    assert "This is a draft" in client.get(f"/works/{draft}").text
    assert "Secret variations" in client.get("/browse/records?status=DRAFT").text


def test_versions_analyses_and_kinds_of_derivation_show_at_both_ends(client, catalogue):
    theme, version, study, variations = map(catalogue.create, ("Theme", "Theme, 1851", "A study", "Changes"))
    catalogue.mutate("linkVersion", work=theme, version=version)
    catalogue.mutate("linkAnalysis", analysis=study, subject=theme)
    link = (
        "mutation ($a: ID!, $b: ID!) { linkDerivative(source: $a, derivative: $b, kind: VARIATIONS) { work { id } } }"
    )
    catalogue.ask(link, a=theme, b=variations)

    def sections(id):
        page = html.fromstring(client.get(f"/works/{id}").text)
        lists = ((heading.text.strip(), heading.getnext()) for heading in page.xpath("//*[@class='body']/h2"))
        return {heading: " ".join(listed.text_content().split()) for heading, listed in lists if listed.tag == "ul"}

    assert sections(theme) == {
        "Derivative works": "Changes Variations",
        "Other versions": "Theme, 1851",
        "Analyses": "A study",
    }
    assert sections(variations) == {"Derived from": "Theme As variations 1 derivative"}
    assert (list(sections(version)), list(sections(study))) == (["Other versions"], ["An analysis of"])


def test_a_long_list_of_parts_is_paged_in_order(client, catalogue):
    catalogue.load(
        *(record(str(n), f"100 1#$aBach, J. S.\n240 10$aOrgelbüchlein.$nNo. {n}\n245 10$aX") for n in range(1, 106))
    )
    path, seen = f"/works/{catalogue.work_on('1')['parent']['id']}", []
    while path:
        page = html.fromstring(client.get(path).text)
        seen += page.xpath("//ol[@class='entries']/li/div/a//text()")
        path = "".join(page.xpath("//a[@rel='next']/@href"))
    assert seen == [f"No. {n}" for n in range(1, 106)]


def test_only_what_has_an_attached_file_leads_to_the_player(client, catalogue):
    song = "100 1#$aSchubert, Franz\n245 10$aErlkönig\n856 40$uhttps://example.org/elsewhere.mp3"
    catalogue.load(record("1", song, kind="j"), record("2", song, kind="j"))
    disc, (holding,) = catalogue.container("1")["id"], catalogue.holdings("1")
    file = attach(catalogue, disc, {"song.wav": sound()})["song.wav"]

    def played(path):
        return set(html.fromstring(client.get(path).text).xpath("//a[.='Listen']/@href"))

    assert played(f"/works/{holding['work']['id']}") == {f"/play/{holding['id']}"}
    assert played(f"/containers/{disc}") == {f"/play/{id}" for id in (disc, holding["id"], file)}
    assert (played(f"/media/{file}"), played(f"/containers/{catalogue.container('2')['id']}")) == (
        {f"/play/{file}"},
        set(),
    )
