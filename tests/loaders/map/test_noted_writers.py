"""The writers that notes give to the pieces of a contents note."""

import pytest

from support import record, says

ALBUM = "100 1#$aHale, Ida$4prf\n245 10$aMorning\n505 0#$aDawn chorus -- Low tide -- Sent by post -- Lanterns.\n"
HALE, REED, LEE = "Hale, Ida", "Reed, Tom", "Lee, Ann"


@pytest.mark.parametrize(
    ("note", "composers"),
    [
        ("500 ##$aAll compositions by Ida Hale.", [HALE] * 4),
        ('500 ##$a"All songs written, arranged and produced by Tom Reed."', [REED] * 4),
        ("508 ##$aWords and music by Tom Reed ; produced by Ann Lee.", [REED] * 4),
        ("500 ##$aAlle Kompositionen von Ida Hale.", [HALE] * 4),
        ("500 ##$aAll compositions by Hale, except where noted.", [HALE] * 4),
        ("500 ##$aAll compositions by Ida Hale, except 'Low Tide' by Tom Reed.", [HALE, REED, HALE, HALE]),
        (
            '500 ##$aAll tunes by Ida Hale except "Sent by post" by Tom Reed and "Lanterns" by Ann Lee.',
            [HALE, HALE, REED, LEE],
        ),
        ('500 ##$aAll tunes by Ida Hale except "Low tide" and "Lanterns" by Tom Reed.', [HALE, REED, HALE, REED]),
        ("500 ##$aComposed by Ida Hale (except tracks 2-3).", [HALE, None, None, HALE]),
        ('500 ##$a"Lanterns" composed by Ann Lee.', [None, None, None, LEE]),
        ("500 ##$aTracks 1, 3 written by Ann Lee ; track 2 written by Tom Reed.", [LEE, REED, LEE, None]),
        ("500 ##$aAll compositions by Ida Hale, except two standards.", [None] * 4),
        ("500 ##$aAll songs arranged by Tom Reed.", [None] * 4),
        ("500 ##$aAll songs performed by Tom Reed.", [None] * 4),
        ("500 ##$aProgram notes written by Tom Reed.", [None] * 4),
        ("500 ##$aAll compositions by various composers.", [None] * 4),
    ],
)
def test_a_note_gives_pieces_their_composers(note, composers):
    item = says(record("1", f"{ALBUM}{note}\n650 #0$aJazz.", "j"))
    assert [one.heading.creator and one.heading.creator.name for one in item.contents] == composers
