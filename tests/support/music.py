"""Small scores and incipits for the searches by the music. The tunes are traditional; the words are made up."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from opusgraph.content.index import ContentIndex
from opusgraph.media import attaching
from opusgraph.media.notation import library
from opusgraph.schema.files import Access
from support import files, record

# Two voices. The upper has an English verse and its German translation.
DUET = "\n".join(
    "\t".join(row.split())
    for row in """
    **kern   **text  **kern     **text   **text
    *I"Bass  *       *I"Soprano *        *
    *clefF4  *       *clefG2    *        *
    *M4/4    *       *M4/4      *        *
    =1       =1      =1         =1       =1
    2C       Hark,   4e         The      Die
    .        .       4e         night-   Nach-
    2D       hark,   4f         -in-     -ti-
    .        .       4g         -gale    -gall
    =2       =2      =2         =2       =2
    2E       the     4g         ate      aß
    .        .       4f         the      das
    2G       bell    4e         bit-     bitt-
    .        .       4d         -ter     -re
    =3       =3      =3         =3       =3
    2A       is      4c         bread    Brod
    .        .       4c         by       an
    2F       near    4d         the      der
    .        .       4e         light    Thür
    =4       =4      =4         =4       =4
    2G       to      4.e        of       im
    .        .       8d         the      Mon-
    2GG      you.    2d         moon.    -de.
    ==       ==      ==         ==       ==
    *-       *-      *-         *-       *-
    """.strip().splitlines()
).encode()
JOY = "E4 E4 F4 G4 G4 F4 E4 D4 C4 C4 D4 E4"
TUNES = b"""X:1
T:The first
M:4/4
L:1/4
K:C
CCGG|AAG2|FFEE|DDC2|GGFF|EED2|]

X:2
T:The second
M:6/8
L:1/8
K:G
|:B2d gfe|dBG A2c|B2d gab|afd g3:|
"""
_INCIPIT = "031 ##$a1$b1$c1$gG-2$n{}$o4/4$p{}$t{}$2pe\n"
RECORDS = (
    record("duet", "100 1#$aLarch, Ada,$ecomposer.\n240 10$aNightingale\n245 10$aNightingale"),
    record("tunes", "245 00$aA book of tunes"),
    record(
        "known",
        _INCIPIT.format("bB", "'4FAB''C/8DCDE2F/4C'A2G", "Laudate pueri")
        + "100 1#$aAlder, Ben,$ecomposer.\n240 10$aLaudate\n245 10$aLaudate",
    ),
    record(
        "nameless", _INCIPIT.format("xF", "'4GB''CD/8EDEF2G/4D'B2A", "Dixit Dominus") + "130 0#$aDixit\n245 00$aDixit"
    ),
)


@cache
def scores(data, format):
    with TemporaryDirectory() as folder:
        (path := Path(folder, "score")).write_bytes(data)
        return library.read(path, format).scores


def set_access(catalogue, number, access):
    id = catalogue.container(number)["id"]
    catalogue.store.write("Tester", "Set access", lambda unit: attaching.set_access(unit, id, access))


def stock(catalogue):
    """The duet is public, and the book of tunes is for those who have signed in. Returns the media's ids, by name."""
    catalogue.load(*RECORDS)
    media = files.attach(catalogue, catalogue.container("duet")["id"], {"duet.krn": DUET})
    media |= files.attach(catalogue, catalogue.container("tunes")["id"], {"tunes.abc": TUNES})
    set_access(catalogue, "duet", Access.PUBLIC)
    assert catalogue.store.service(ContentIndex).catch_up() == []
    return media
