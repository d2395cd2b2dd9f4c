"""Signing in, managing accounts, and that every write needs its role."""

import re

import pytest
from graphql import GraphQLEnumType, GraphQLInputObjectType, GraphQLList, get_nullable_type, is_non_null_type
from graphql import is_leaf_type as is_leaf
from hypothesis import given
from hypothesis import strategies as st
from starlette.testclient import TestClient

from opusgraph.api.graphql.requests import schema
from opusgraph.api.middleware import password_throttle
from opusgraph.api.middleware.identity import COOKIE
from opusgraph.graph.accounts import tokens, users
from opusgraph.schema.access import Role
from opusgraph.web.app import create_app

PASSWORD = "crème brûlée 1828"
CREATE = {"query": 'mutation { createWork(input: {title: "New"}) { work { evidence { description } } } }'}
# They take POST, but only to read or to sign in.
OPEN_TO_ALL = ("/graphql", "/sparql", "/oai", "/reconcile", "/music", "/sign-in")


@pytest.fixture(scope="module")
def app(engine):
    return create_app(engine.store, engine.settings)


@pytest.fixture
def visitor(app, catalogue):
    """Makes browsers: each has its own cookies and, so that none is throttled for another's tries, its own address."""
    count = iter(range(100))
    return lambda: TestClient(
        app, headers={"Accept": "text/html"}, follow_redirects=False, client=(f"{id(count)}-{next(count)}", 1)
    )


@pytest.fixture
def signed_in(visitor, catalogue):
    def sign_in(role):
        users.create_account(catalogue.store, f"The {role}", role, None)
        client = visitor()
        client.get(users.sign_in_path(catalogue.store, f"The {role}"))
        client.csrf = csrf(client.get("/account"))
        return client

    return sign_in


def csrf(response):
    return re.search(r'name="csrf" value="(\w+)"', response.text)[1]


def sign_in(client, name, password, **more):
    return client.post(
        "/sign-in", data={"csrf": csrf(client.get("/sign-in")), "name": name, "password": password} | more
    )


def code(response):
    return response.json()["errors"][0]["extensions"]["code"]


def viewer(client):
    return client.get("/graphql", params={"query": "{ viewer { name role groups } }"}).json()["data"]["viewer"]


def example(kind):
    """The least that satisfies an input type."""
    kind = get_nullable_type(kind)
    if isinstance(kind, GraphQLList):
        return []
    if isinstance(kind, GraphQLInputObjectType):
        return {name: example(field.type) for name, field in kind.fields.items() if is_non_null_type(field.type)}
    if isinstance(kind, GraphQLEnumType):
        return next(iter(kind.values))
    return {"Int": 1, "Float": 1.0, "Boolean": True}.get(kind.name, "1")


def every_mutation():
    for name, field in schema()._schema.mutation_type.fields.items():
        needed = {name: argument.type for name, argument in field.args.items() if is_non_null_type(argument.type)}
        declared = f"({', '.join(f'${name}: {kind}' for name, kind in needed.items())})" if needed else ""
        passed = f"({', '.join(f'{name}: ${name}' for name in needed)})" if needed else ""
        selection = "" if is_leaf(get_nullable_type(field.type)) else "{ __typename }"
        variables = {name: example(kind) for name, kind in needed.items()}
        yield name, {"query": f"mutation {declared} {{ {name}{passed} {selection} }}", "variables": variables}


def every_writing_route(routes, prefix=""):
    for route in routes:
        path = prefix + re.sub(r"\{.*?\}", "w0", route.path)
        yield from every_writing_route(getattr(route, "routes", ()), path)
        for method in (getattr(route, "methods", None) or set()) - {"GET", "HEAD", "OPTIONS"}:
            if not path.startswith(OPEN_TO_ALL):
                yield method, path


def test_every_mutation_is_refused_without_the_role(visitor, signed_in, catalogue):
    public, reader, editor = visitor(), signed_in(Role.READER), signed_in(Role.EDITOR)
    readers_token = {"Authorization": f"Bearer {tokens.create_token(catalogue.store, 'R', Role.READER)}"}
    mutations = dict(every_mutation())
    del mutations["leaseMedia"]  # it changes nothing, and readers may ask
    for name in ("saveClips", "removeClips"):  # one's own bookmarks, which any role may keep
        assert code(public.post("/graphql", json=mutations.pop(name))) == "UNAUTHENTICATED"
    assert len(mutations) > 30
    for name, body in mutations.items():
        assert code(public.post("/graphql", json=body)) == "UNAUTHENTICATED", name
        assert code(public.post("/graphql", json=body, headers={"Authorization": "Bearer x"})) == "UNAUTHENTICATED"
        assert code(public.post("/graphql", json=body, headers=readers_token)) == "FORBIDDEN", name
        assert code(reader.post("/graphql", json=body, headers={"X-CSRF-Token": reader.csrf})) == "FORBIDDEN", name
        assert code(editor.post("/graphql", json=body, headers={"X-CSRF-Token": reader.csrf})) == "UNAUTHENTICATED"
    assert catalogue.sequence() == 0
    made = editor.post("/graphql", json=CREATE, headers={"X-CSRF-Token": editor.csrf}).json()
    assert made["data"]["createWork"]["work"]["evidence"] == [{"description": "Created by The editor"}]


def test_every_route_that_writes_is_refused_without_the_role_or_the_csrf_token(app, visitor, signed_in, catalogue):
    public, reader, editor, admin = visitor(), *map(signed_in, Role)
    routes = set(every_writing_route(app.routes))
    assert ("POST", "/admin") in routes
    for method, path in routes:
        assert public.request(method, path).status_code == 401, path
        assert admin.request(method, path, data={"csrf": editor.csrf}).status_code == 403, path
        if path not in ("/sign-out", "/account"):
            assert reader.request(method, path, data={"csrf": reader.csrf}).status_code == 403, path
    assert editor.post("/admin", data={"csrf": editor.csrf}).status_code == editor.get("/admin").status_code == 403
    assert public.get("/admin").headers["location"] == "/sign-in?next=%2Fadmin"
    assert catalogue.sequence() == 0


def test_signing_in_and_out(visitor, catalogue):
    created = catalogue.command("user", "create", "Zoë", "--role", "editor", input=PASSWORD + "\n")
    assert created.returncode == 0
    ((stored,),) = catalogue.cypher("MATCH (a:Account) RETURN a.password_hash")
    assert stored.startswith("$argon2id$")
    client = visitor()
    assert client.post("/sign-in", data={"name": "Zoë", "password": PASSWORD}).status_code == 403
    wrong = sign_in(client, "Zoë", "wrong")
    assert wrong.status_code == sign_in(client, "Nobody", PASSWORD).status_code == 401
    assert 'value="Zoë"' in wrong.text and viewer(client) is None

    right = sign_in(client, " ZOË", PASSWORD.replace("è", "e\u0300"), next="//elsewhere.example.org")
    assert (right.status_code, right.headers["location"]) == (303, "/")
    assert "HttpOnly" in right.headers["set-cookie"] and "SameSite=lax" in right.headers["set-cookie"]
    assert viewer(client) == {"name": "Zoë", "role": "EDITOR", "groups": []}
    cookie = client.cookies[COOKIE]
    assert code(visitor().post("/graphql", json=CREATE, headers={"Authorization": f"Bearer {cookie}"}))
    client.post("/sign-out", data={"csrf": csrf(client.get("/account"))})
    client.cookies.set(COOKIE, cookie)
    assert viewer(client) is None


def test_guessing_is_throttled_and_the_owner_elsewhere_is_not(visitor, catalogue):
    users.create_account(catalogue.store, "Target", Role.ADMIN, PASSWORD)
    guesser = visitor()
    assert [sign_in(guesser, "target", "guess").status_code for _ in range(6)] == [401] * 5 + [429]
    refused = sign_in(guesser, "Target", PASSWORD)
    assert refused.status_code == 429 and 0 < int(refused.headers["retry-after"]) <= 900
    assert sign_in(visitor(), "Target", PASSWORD).status_code == 303


@given(st.lists(st.integers(0, 400), max_size=60))
def test_no_window_admits_more_tries_than_the_limit(pauses):
    now, admitted = 0, []
    guard = password_throttle.Throttle(lambda: now)
    for pause in pauses:
        now += pause
        recent = [time for time in admitted if time > now - password_throttle.WINDOW_SECONDS]
        wait = guard.admit("name", "address")
        assert wait == (0 if len(recent) < 5 else recent[0] + password_throttle.WINDOW_SECONDS - now)
        admitted += [] if wait else [now]


def test_a_link_works_once_and_nothing_outlives_its_time(visitor, catalogue):
    users.create_account(catalogue.store, "New", Role.READER, None)
    first, second = visitor(), visitor()
    assert sign_in(first, "New", "").status_code == 401
    path = catalogue.command("user", "link", "new").stdout.strip().removeprefix("http://localhost:8000")
    first.head(path)
    assert (first.get(path).status_code, second.get(path).status_code) == (303, 410)
    assert (viewer(first)["name"], viewer(second)) == ("New", None)
    unused = users.sign_in_path(catalogue.store, "New")
    catalogue.cypher("MATCH (t:Token) SET t.expires = '2020-01-01T00:00:00Z'")
    assert (viewer(first), second.get(unused).status_code) == (None, 410)


def test_a_new_password_signs_other_browsers_out(visitor, signed_in, catalogue):
    here, there = signed_in(Role.READER), visitor()
    there.get(users.sign_in_path(catalogue.store, "The reader"))

    def change(**typed):
        return here.post("/account", data={"csrf": csrf(here.get("/account")), **typed})

    assert "needs 10 to" in change(password="short", again="short").text
    assert "differ" in change(password=PASSWORD, again="other").text
    assert viewer(there) and change(password=PASSWORD, again=PASSWORD).status_code == 303
    assert viewer(here) and not viewer(there)
    assert "present password is wrong" in change(present="guess", password=PASSWORD, again=PASSWORD).text


def test_a_link_lets_a_forgotten_password_be_replaced_for_an_hour_only(visitor, catalogue):
    users.create_account(catalogue.store, "Student", Role.READER, "a forgotten password")
    (client := visitor()).get(users.sign_in_path(catalogue.store, "Student"))
    typed = {"csrf": csrf(page := client.get("/account")), "password": PASSWORD, "again": PASSWORD}
    catalogue.cypher("MATCH (t:Token) SET t.created = '2020-01-01T00:00:00Z'")
    assert "Present password" not in page.text
    assert "present password is wrong" in client.post("/account", data=typed).text


def test_the_admin_page_manages_accounts_groups_and_tokens(visitor, signed_in):
    admin, colleague = signed_in(Role.ADMIN), visitor()

    def do(action, **typed):
        return admin.post("/admin", data={"csrf": admin.csrf, "action": action, "confirmed": "yes", **typed})

    def secret(response):
        return re.search(r'class="secret">(.*?)<', response.text)[1]

    do("create-group", name="<b>MUS 101</b>")
    made = do("create-account", name="Colleague", role="editor", groups="<b>mus 101</b>")
    assert "<b>" not in made.text
    colleague.get(secret(made))
    assert viewer(colleague) == {"name": "Colleague", "role": "EDITOR", "groups": ["<b>MUS 101</b>"]}
    again = do("create-account", name="COLLEAGUE", role="reader")
    assert again.status_code == 400 and re.search('value="COLLEAGUE" aria-invalid', again.text)
    do("remove-group", name="<b>MUS 101</b>")
    assert viewer(colleague)["groups"] == []
    do("change-account", name="Colleague", role="reader")
    assert viewer(colleague)["role"] == "READER"
    do("remove-account", name="Colleague")
    assert viewer(colleague) is None
    assert do("remove-account", name="the admin").status_code == 400

    colleague.headers["Authorization"] = f"Bearer {secret(do('create-token', name='Script', role='editor'))}"
    assert viewer(colleague)["name"] == "Script"
    do("revoke-token", token=re.search(r'name="token" value="(\w+)"', admin.get("/admin").text)[1])
    assert viewer(colleague) is None


def test_the_commands_list_and_revoke(catalogue):
    secrets = [tokens.create_token(catalogue.store, "Twin", Role.EDITOR) for _ in range(2)]
    listed = catalogue.command("token", "list").stdout.splitlines()
    assert [line.split("\t")[1:3] for line in listed] == [["Twin", "editor"]] * 2
    assert "2 tokens have the name" in catalogue.command("token", "revoke", "Twin").stderr
    assert catalogue.command("token", "revoke", listed[0].split("\t")[0]).returncode == 0
    with catalogue.store.read() as reader:
        assert sorted(bool(tokens.authenticate(reader, secret)) for secret in secrets) == [False, True]

    users.create_account(catalogue.store, "Student", Role.READER, None)
    assert "no group “Seminar”" in catalogue.command("user", "set", "student", "--group", "Seminar").stderr
    catalogue.command("group", "create", "Seminar")
    catalogue.command("user", "set", "student", "--group", "seminar", "--role", "editor")
    assert catalogue.command("user", "list").stdout == "Student\teditor\tSeminar\n"
