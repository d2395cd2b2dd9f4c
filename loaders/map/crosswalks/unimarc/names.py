"""UNIMARC's name fields, and who among them is a composer."""

import re
from collections.abc import Iterable

from .....music.text import trim
from ....read.marc_record import Field, data_field
from ..marc_builder import Builder, Pairs
from .fields import plain, recoded


def _table(text: str) -> dict[str, str]:
    return {entry[:-3].strip(): entry[-3:] for entry in map(str.strip, text.split(";"))}


_RELATORS = _table("""
    005 act; 010 adp; 020 ann; 030 arr; 040 art; 060 asn; 065 auc; 070 aut; 075 wst; 080 win; 100 ant; 110 bnd;
    120 bdd; 130 bkd; 160 bsl; 170 cll; 190 cns; 195 cnd; 200 chr; 205 clb; 210 cmm; 212 cwt; 220 com; 230 cmp;
    233 ant; 236 cmp; 245 ccp; 250 cnd; 255 csl; 260 cph; 270 crr; 273 cur; 275 dnc; 280 dte; 290 dto; 300 drt;
    305 dis; 310 dst; 320 dnr; 330 dub; 340 edt; 350 egr; 360 etr; 370 flm; 390 fmo; 400 fnd; 420 hnr; 430 ilu;
    440 ill; 450 ins; 460 ive; 470 ivr; 475 isb; 480 lbt; 490 lse; 510 ltg; 520 lyr; 545 mus; 550 nrt; 557 orm;
    560 org; 570 oth; 580 ppm; 590 prf; 600 pht; 610 prt; 620 pop; 630 pro; 632 std; 633 prd; 650 pbl; 660 rcp;
    670 rce; 675 rev; 690 aus; 700 scr; 720 sgn; 721 sng; 723 spn; 727 ths; 730 trl; 750 tyg; 760 wde; 770 wam
""")
_COMPOSERS = ("230", "236")
NAME_TAGS = ("700", "701", "702", "710", "711", "712", "720", "721", "722")


def name_subfields(field: Field) -> Pairs:
    if field.tag[1] == "1":
        return recoded(field, {"a": "a", "b": "b", "c": "g", "d": "n", "e": "c", "f": "d"})
    name = ", ".join(filter(None, [trim(plain(field.first("a"))), trim(field.first("b"))]))
    return [("a", name), *recoded(field, {"d": "b", "c": "c", "g": "q", "f": "d"})]


def add_name(out: Builder, block: str, field: Field, rest: Pairs, second: str = " ") -> None:
    if field.tag[1] == "1":
        out.add(block + ("11" if field.indicators[:1] == "1" else "10"), "2" + second, [*name_subfields(field), *rest])
    else:
        first = "3" if field.tag[1] == "2" else "1" if field.first("b") or field.indicators[1:] == "1" else "0"
        out.add(block + "00", first + second, [*name_subfields(field), *rest])


def about(field: Field) -> Pairs:
    relators = [("4", _RELATORS.get(code.strip(), code)) for code in field.values("4")]
    return [*relators, *(("0", f"(isni){value[4:]}") for value in field.values("o") if value.startswith("ISNI"))]


def composers_in(fields: Iterable[Field]) -> list[Field]:
    """Each once, in order. Without a relator, those of primary and alternative responsibility count."""
    names = [field for field in fields if field.tag in NAME_TAGS]
    stated = [field for field in names if any(code in _COMPOSERS for code in field.values("4"))]
    found = stated or [field for field in names if field.tag[2] in "01" and not field.first("4")]
    return list({tuple(name_subfields(field)): field for field in reversed(found)}.values())[::-1]


def name_field(text: str) -> Field:
    """For a name that stands in one subfield, as `Ravel, Maurice (1875-1937)`."""
    dated = re.fullmatch(r"(.*?),? \(?(\d[^()]*)\)?\.?", text)
    return data_field("700", " 1", [("a", dated[1]), ("f", dated[2])] if dated else [("a", text)])
