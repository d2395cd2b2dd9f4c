"""The IRIs that DOREMUS publishes for keys, and for IAML's genres and media of performance.

A label is linked only where it names the concept and nothing more: `Sonatas (Piano)` is a sonata, and
`Piano music` is no genre of the list.
"""

import re
from functools import lru_cache

from pyoxigraph import NamedNode

from ...music.text import fold

_VOCABULARIES = "http://data.doremus.org/vocabulary/"
_QUALIFIER = re.compile(r"\s*\(.*|\s+--\s.*|\s+(?:\d+|[IVX]+|solo|\d ?hands)$|^\d+\s+")


def _table(text: str) -> dict[str, str]:
    """From each name to its code. Entries are `code name, other name`."""
    entries = (entry.strip().partition(" ") for entry in text.split(";"))
    return {name: code for code, _, names in entries for name in names.split(", ")}


KEYS = frozenset(
    {"c", "cb", "cx", "d", "db", "e", "eb", "f", "fx", "g", "gb", "a", "ab", "b", "bb"}
    | {"cm", "cxm", "dm", "dxm", "em", "ebm", "fm", "fxm", "gm", "gxm", "am", "abm", "axm", "bm", "bbm"}
)
GENRES = _table("""
    an anthem; ant antiphon; bar barcarole, barcarolle; bbp bebop, bop; bd ballad; bg bluegrass, bluegrass music;
    bl blues; blo ballad opera; bt ballet; bwg boogie woogie; cch catch; ccl canticle; ch chorale;
    chp character piece; chs childrens song; cl chorale prelude; cmm communion; cn canon; co concerto; cr carol;
    crt courante; cst cassation; ct cantata; ctd contredanse; cy country music; cyd country dance;
    dix dixieland, dixieland music; ely elegy; faf fanfare; fg fugue; fm folk music; fnk funk; fox foxtrot;
    frj free jazz; fso folk song; fum funeral march; gai galliard; gal galop; glo gloria; gm gospel music;
    gra gradual; hpp hornpipe; hy hymn; inm incidental music; inv invention; iru interlude; itt introit; jig jig;
    jz jazz; lam lament; lby lullaby; lmz lamentations; lty litany; md madrigal; mi minuet; mo motet;
    mp motion picture music, film music; mqu masque; mr march; ms mass; mut musical; mym military music; mz mazurka;
    nat national anthem; noe christmas music; non nonet; oct octet; ode ode; off offertory; op opera; or oratorio;
    orm organ mass; ov overture; pf prelude and fugue, preludes and fugues; pg program music; plk polka;
    plu postlude; pm passion music; po polonaise; pot potpourri; pp popular music; prd prelude; psa psalm;
    pt part song, partsong; pv pavan; qdl quadrille; qua quartet; qui quintet; rap rap; rc rock music;
    rec recitative; ree reel; rev revue; rg ragtime, ragtime music; rgg reggae, reggae music;
    rhb rhythm and blues, rhythm and blues music; rp rhapsody; rq requiem; rum rumba; scc sacred cantata;
    scs sacred song; seq sequence; sex sextet; sg song; sls salsa; smb samba; sn sonata; snd serenade;
    sou soul music; sp symphonic poem; spi spiritual; spt septet; st study, etude, studies and exercises;
    sth schottische; sts strathspey; su suite; swi swing; sww song without words, songs without words; sy symphony;
    tng tango; tra tract; tri trio; ts trio sonata; vly voluntary; voc vocalise; vr variation; vsp vespers;
    wom world music; wsg war song; wz waltz
""")
MEDIA = _table("""
    bco cornet; bct cornett; beu euphonium; bho horn; bop ophicleide; bse serpent; btb trombone;
    btbf bass trombone; btr trumpet; btu tuba; bun brass; bvbb flugelhorn; cch childrens choir, childrens chorus;
    cme mens choir, mens chorus; cmi mixed choir, mixed chorus; cun choir, chorus; cve vocal ensemble;
    cwo womens choir, womens chorus; esy synthesizer; eth theremin; kac accordion; kce celesta; kcl clavichord;
    kfp fortepiano; kgl glockenspiel; khm harmonium; khp harpsichord; kor organ; kpf piano; kst spinet;
    kun keyboard, keyboard instrument; kvg virginal; mco continuo, basso continuo; mha harmonica; mhg hurdy gurdy;
    mpp player piano; oba band; obi big band; obr brass band; och chamber orchestra; odo dance orchestra;
    oie instrumental ensemble; oja jazz band; ost string orchestra; oun orchestra; pbd bass drum; pcy cymbal;
    pdr drum; pmb marimba; pti timpani; ptl triangle; ptr tambourine; pun percussion; pvi vibraphone; pxy xylophone;
    sar arpeggione; sba baryton; sdb double bass; sun strings; sva viola; svc cello, violoncello; sve violone;
    svg viol, viola da gamba; svl violin; tal archlute; tbj banjo; tci cittern; tgu guitar; tha harp; tlu lute;
    tma mandolin; tth theorbo; tuk ukulele; tzi zither; val alto, alto voice; vbr baritone, baritone voice;
    vbs bass voice; vct countertenor, countertenor voice; vms mezzo soprano, mezzo soprano voice;
    vso soprano, soprano voice; vte tenor, tenor voice; vun voice; vunj high voice; vunk medium voice;
    vunl low voice; wba bassoon; wbh basset horn; wbp bagpipe; wcl clarinet; wclf bass clarinet; wdb contrabassoon;
    weh english horn; wfg flageolet; wfi fife; wfl flute; woa oboe damore; wob oboe; wpi piccolo; wre recorder;
    wsa saxophone; wun woodwind
""")


@lru_cache(maxsize=100)
def key_iri(key: str) -> NamedNode | None:
    code = key.lower().replace("-flat", "b").replace("-sharp", "x").replace(" major", "").replace(" minor", "m")
    return NamedNode(f"{_VOCABULARIES}key/{code}") if code in KEYS else None


@lru_cache(maxsize=5_000)
def genre_iri(label: str) -> NamedNode | None:
    return _look_up(GENRES, "iaml/genre/", label)


@lru_cache(maxsize=5_000)
def medium_iri(label: str) -> NamedNode | None:
    return _look_up(MEDIA, "iaml/mop/", label)


def _look_up(table: dict[str, str], folder: str, label: str) -> NamedNode | None:
    name = fold(_QUALIFIER.sub("", label))
    singulars = (name, name.removesuffix("s"), name.removesuffix("es"), re.sub("ies$", "y", name))
    return next((NamedNode(_VOCABULARIES + folder + table[one]) for one in singulars if one in table), None)
