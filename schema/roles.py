"""Roles, as MARC relator terms, and the kind of node to which each one belongs."""

from functools import lru_cache

from ..music.text import fold

COMPOSER = "composer"
ARRANGER = "arranger"
AUTHOR = "author"
CREATOR = "creator"
PERFORMER = "performer"
UNKNOWN = "contributor"


def _table(text: str) -> dict[str, str]:
    """Term to relator code."""
    return {entry.strip()[4:]: entry.strip()[:3] for entry in text.split(";")}


CREATING = _table("""
    cmp composer; lyr lyricist; lbt librettist; aut author; cre creator; chr choreographer; arr arranger; adp adapter
""")
ARRANGING = frozenset({ARRANGER, "adapter"})
PERFORMING = _table("""
    prf performer; itr instrumentalist; sng singer; voc vocalist; cnd conductor; mus musician; msd musical director;
    act actor; dnc dancer; nrt narrator; spk speaker; stl storyteller; vac voice actor; ppt puppeteer
""")
EDITING = _table("edt editor; edc editor of compilation; trc transcriber")
_OTHER = _table("""
    ctb contributor; abr abridger; ann annotator; ard artistic director; art artist; asn associated name;
    att attributed name; auc auctioneer; aus screenwriter; ant bibliographic antecedent;
    bnd binder; bdd binding designer; bkd book designer; bsl bookseller; brd broadcaster; cll calligrapher; cns censor;
    cng cinematographer; clb collaborator; col collector; cmm commentator; cwt commentator for written text;
    com compiler; ccp conceptor; con conservator; csl consultant; cph copyright holder; crr corrector;
    crp correspondent; cst costume designer; cov cover designer; cur curator; dte dedicatee; dto dedicator;
    dpt depositor; dsr designer; drt director; dis dissertant; dst distributor; dnr donor; dub dubious author;
    eng engineer; egr engraver; etr etcher; evp event place; fmd film director; flm film editor; fmp film producer;
    fmo former owner; fnd funder; hnr honoree; hst host; his host institution; ilu illuminator; ill illustrator;
    ins inscriber; ive interviewee; ivr interviewer; isb issuing body; lse licensee; lgd lighting designer;
    ltg lithographer; mfr manufacturer; mcp music copyist; orm organizer; org originator; oth other; own owner;
    ppm papermaker; pat patron; pht photographer; plt platemaker; pre presenter; prt printer; pop printer of plates;
    prm printmaker; pro producer; prn production company; prd production personnel; pbl publisher; rcp addressee;
    rce recording engineer; rcd recordist; rps repository; res researcher; rev reviewer; scr scribe; sll seller;
    std set designer; sgn signer; sds sound designer; spn sponsor; sgd stage director; tch teacher;
    ths thesis advisor; trl translator; tyg typographer; vdg videographer; wde wood engraver;
    wam writer of accompanying material; wac writer of added commentary; wal writer of added lyrics;
    wat writer of added text; win writer of introduction; wpr writer of preface;
    wst writer of supplementary textual content
""")
CODES = CREATING | PERFORMING | EDITING | _OTHER

# RDA designators, older abbreviations, and the terms of catalogues in other languages.
_SYNONYMS = {
    COMPOSER: "komponist, komponistin, compositeur, compositrice, compositore, compositor, skladatel, kompozytor",
    ARRANGER: "arranger of music, arrangeur, arrangiatore, arreglista, aranzer, orchestrator, bearbeiter",
    AUTHOR: "joint author, jt author, verfasser, verfasserin, auteur, autore, autor",
    "lyricist": "textdichter, parolier, paroliere, author of lyrics, text author, poet",
    "librettist": "librettiste, librettista, libretista",
    PERFORMER: "interpret, interprete, ausfuhrender, perf, soloist, ensemble, orchestra, choir, chorus, band",
    "instrumentalist": "pianist, violinist, organist, cellist, guitarist, accompanist, instrumentalmusiker",
    "singer": "sanger, sangerin, chanteur, chanteuse, cantante, soprano, mezzo soprano, alto, tenor, baritone",
    "conductor": "dirigent, dirigentin, chef dorchestre, direttore, instrumental conductor, choral conductor, cond",
    "editor": "ed, eds, joint ed, joint editor, herausgeber, herausgeberin, hrsg, editeur scientifique, curatore",
    "translator": "tr, trans, joint tr, jt translator, ubersetzer, traducteur, traduttore",
    "compiler": "comp, joint comp",
    "illustrator": "illus",
    "writer of introduction": "aui, author of introduction, author of introduction etc",
    "scribe": "copyist",
    "former owner": "previous owner",
    "binder": "bookbinder, binders",
    "patron": "commissioning body",
}
_BY_SPELLING = {code: term for term, code in CODES.items()} | {term: term for term in CODES}
_BY_SPELLING |= {spelling: term for term, spellings in _SYNONYMS.items() for spelling in spellings.split(", ")}


@lru_cache(maxsize=2_000)
def parse_role(text: str) -> str | None:
    """The relator term for a code, a term or a relator URI, or None if it is none of them."""
    last_segment = text.strip().rstrip("/").rpartition("/")[2]
    return _BY_SPELLING.get(fold(last_segment.partition("(")[0]))
