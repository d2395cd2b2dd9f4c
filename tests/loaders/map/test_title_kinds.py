"""What kind of title the mapping takes a title for, in the languages of the vocabulary."""

import pytest

from opusgraph.loaders.map import vocabulary
from opusgraph.music.vocabulary import FORMS


def test_no_spelling_of_a_form_is_a_distinctive_title():
    spellings = [one for form in FORMS if "rare" not in form.traits for one in form.spellings if not one.doubt]
    assert [one.written for one in spellings if vocabulary.is_distinctive(one.written)] == []


@pytest.mark.parametrize("title", ["Requiem", "Wassermusik", "Fire dance", "La mer"])
def test_titles_of_their_own(title):
    assert vocabulary.is_distinctive(title)


@pytest.mark.parametrize(
    ("title", "several"), [("Ariette con arpa", True), ("Tre sonater", True), ("Sonate für Klavier", False)]
)
def test_plurals(title, several):
    assert vocabulary.names_several(title) is several


@pytest.mark.parametrize(("title", "movement"), [("Ciacona", True), ("Duetto", True), ("Duo for violin", False)])
def test_movements(title, movement):
    assert vocabulary.is_movement(title) is movement
