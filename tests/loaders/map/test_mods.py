"""MODS's works: whose each is, and what its title says."""

import pytest

from support.reading import named, outline, said


def name(text, role="", **attributes):
    role = f"<role><roleTerm>{role}</roleTerm></role>" * bool(role)
    return f"<name {marks(attributes)}><namePart>{text}</namePart>{role}</name>"


def title(text, more="", **attributes):
    return f"<titleInfo {marks(attributes)}><title>{text}</title>{more}</titleInfo>"


def related(*children, **attributes):
    return f"<relatedItem {marks(attributes)}>{''.join(children)}</relatedItem>"


def marks(attributes):
    return " ".join(f'{key}="{value}"' for key, value in attributes.items())


def item(*children, kind="notated music"):
    (one,) = said(f"<mods><typeOfResource>{kind}</typeOfResource>{''.join(children)}</mods>")
    return one


def test_a_uniform_title_belongs_to_the_name_in_its_group():
    names = name("Quill, Marta"), name("Ravel, Maurice", nameTitleGroup=1), name("Satie, Erik", nameTitleGroup=2)
    first, second = (title(text, type="uniform", nameTitleGroup=n) for n, text in ((1, "Boléro"), (2, "Parade")))
    (work,) = item(title("Bolero"), first, *names[:2]).contents
    assert (outline(work), named(work.credits)) == (("Ravel, Maurice", "Boléro"), [])
    both = item(title("Two ballets"), first, second, *names, kind="sound recording").contents
    assert list(map(outline, both)) == [("Ravel, Maurice", "Boléro"), ("Satie, Erik", "Parade")]


def test_a_first_name_without_a_role_yields_to_a_stated_composer():
    (work,) = item(title("Parade"), name("Quill, Marta"), name("Satie, Erik", "composer")).contents
    assert (outline(work), named(work.credits)) == (("Satie, Erik", "Parade"), [])


@pytest.mark.parametrize(
    ("heading", "part", "levels", "kind"),
    [
        ("Don Giovanni. Vocal score", "", ("Don Giovanni",), "vocal score"),
        ("Don Giovanni. Vocal score. English &amp; Italian", "", ("Don Giovanni",), "vocal score"),
        ("Don Giovanni", "<partName>Vocal score</partName>", ("Don Giovanni",), "vocal score"),
        ("Don Giovanni. Overture; arr.", "", ("Don Giovanni", "Overture"), "arrangement"),
        ("Sonatas, piano, K. 331, A major. Alla turca", "", ("Sonatas, piano, K. 331, A major", "Alla turca"), None),
        ("St. Paul, a story", "", ("St. Paul, a story",), None),
    ],
)
def test_a_uniform_title_in_one_piece_is_taken_apart(heading, part, levels, kind):
    (work,) = item(title("Title"), title(heading, part, type="uniform"), name("Mozart, W. A.")).contents
    assert (outline(work)[1:], work.arrangement and work.arrangement.kind) == (levels, kind)


def test_constituents_have_their_own_composers_performers_lengths_and_parts():
    def track(text, *more):
        return related(title(text), *more, type="constituent")

    long = "<physicalDescription><extent>4:05</extent></physicalDescription>"
    suite = track("Dolly", name("Fauré, Gabriel", "composer"), track("Berceuse"), track("Mi-a-ou"))
    solo = track("Syrinx", name("Tarn, Owen", "performer"), name("Debussy, Claude", "composer"), long)
    composers = name("Fauré, Gabriel", "composer"), name("Debussy, Claude", "composer")
    works = item(title("Recital"), *composers, track("Side A", suite, solo), kind="sound recording").contents
    assert list(map(outline, works)) == [
        ("Fauré, Gabriel", "Dolly", "Berceuse"),
        ("Fauré, Gabriel", "Dolly", "Mi-a-ou"),
        ("Debussy, Claude", "Syrinx"),
    ]
    assert (works[2].duration, [one for one, _ in named(works[2].performers)]) == (245, ["Tarn, Owen"])


def test_a_related_item_without_a_type_is_a_related_work():
    play = related(title("Othello"), name("Shakespeare, William"))
    (work,) = item(title("Otello"), title("Otello", type="uniform"), name("Verdi, Giuseppe"), play).contents
    assert [outline(one) for one in work.related] == [("Shakespeare, William", "Othello")]


def test_markup_that_was_pasted_into_a_title_is_dropped():
    assert item(title("&lt;i&gt;Nuages&lt;/i&gt; &amp;amp; Fêtes")).title == "Nuages & Fêtes"
