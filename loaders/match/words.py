"""What the words of a title mean for comparing it: a form, a medium, mere filling, or something of its own."""

import re
from functools import lru_cache

from ...music.terms import GENRES, INSTRUMENTS, concepts_in


def _table(text: str) -> dict[str, str]:
    return {word: entry.split()[0] for entry in text.split(";") for word in entry.split()}


# Beside the common words: tempo marks, church and lute music, and the spellings of old manuscripts.
_MORE_FORMS = _table("""
    singspiel singspiele; terzet terzets terzett terzetto; ritornello ritournelle ritornelle ritornel;
    adagio adagios; allegretto; allegro allegros; andante andantes; andantino; finale; grave; larghetto; largo; lento;
    maestoso; moderato; presto; vivace; introduction introduzione einleitung; recitative recitatives recit recitativo;
    allemande alman almans almain almaine almains almande allmaine; aria ayre ayres aire; bourree bourrees boree;
    courante corant coranto corantos corranto courant; galliard galliards galliarda galiarda gagliarda gaillarde;
    pavane pauan pauana pavin pavian paven; prelude praeambulum preambulum; nocturne nocturn nokturn nocturno;
    fantasia fancy fantazia fantasye; symphony symfonie symfonia; concerto koncert koncerty; song pisen pisne piesni;
    quartet kvartet kvartety; sonata sonaty; mass mse; chant chants; service services; voluntary voluntaries; verset
    versets; lesson lessons; glee glees; catch catches; canzonet canzonets canzonett canzonetta canzonette; hornpipe
    hornpipes; ode odes; carol carols; round rounds; galop galops galopp; quadrille quadrilles; fanfare fanfares;
    interlude interludes; postlude postludes; ricercar ricercare; offertory offertories offertorium; gradual graduals
    graduale; antiphon antiphons antiphona; responsory responsories responsorium; hymn hymnus; litany litaniae
    lytaniae; vespers vesperae; pastorale pastorales pastoral pastorals pastorella; arietta ariettas ariette;
    contredanse contredanses; ecossaise ecossaises; landler; chaconne chacone chacoon; volta volte voltes lavolta;
    ground grounds; consort consorts; tune tunes; lament laments lamento; entree entrees entry; variation variatio;
    psalm psalme psalmes psalmus; partimento partimenti partimentos; potpourri potpourris; melody melodies melodie
""")
_MORE_MEDIA = _table("""
    violin housle; oboe hoboj; string smyccove smyccovy; organ varhany; flute fletna; orchestra orchestr;
    clarinet klarinet; chorus sbor; harpsichord hpcd; keyboard clav; hand 4hands; harp arp;
    keyboard keyboards keyb; harpsichord virginal virginals spinet; piano pf pfte fortepiano klavir; continuo bc;
    band; brass; ensemble; piccolo; alto altos contralto; organ org; orchestra orch; violin vl vln fiddle fiddles;
    cello vlc vc
""")
# The adjectives that titles are most often translated with, by their stems.
_ADJECTIVES = _table("""
    hungarian ungarisch hongrois ungheres; slavonic slawisch slave slav slovansk; spanish spanisch espagnol spagnol;
    italian italienisch italien; french franzosisch francais frances; english englisch anglais ingles; german deutsch
    tedesc; norwegian norwegisch norvegien norsk; polish polnisch; russian russisch russe russ; symphonic symphonisch
    sinfonisch symphonique sinfonic; lyric lyrisch lyrique lyrisk; little klein petit; military militar militaire;
    funeral funebre trauer; fantastic fantastisch phantastisch fantastique
""")
_ENDING = re.compile(r"(?:ne)?(?:e[nrs]?|[aios])?$")
_FILLING = """
    nastroje chamber
    a al alla am an and aus avec by con d da das de dei del della dem den der des di die du e ed ein eine el en et for
    from fuer fur i il im in l la le les lo los mit of on op per pour pro sur the to u un una und une von with y ye zu
    zum zur solo soli solos unaccompanied accompaniment acc instrument instruments mixed unspecified obligato
    obbligato major minor flat sharp dur moll no nos nr posth posthumous opus dr mr his signor sig complete untitled
    movement full slow quick etc assai brio espressivo fuoco ma meno molto moto non piu poco quasi sostenuto tanto
    troppo vivo agitato cantabile two three four five six seven eight nine ten twelve zwei drei vier funf sechs zwolf
    deux trois quatre cinq douze due tre quattro cinque sei otto dodici
"""
FILLING = frozenset(_FILLING.split())
ARTICLES = frozenset(_table("a an the ye yee der die das ein eine le la les il lo el"))
# Words that say what a title's manuscript or edition is, and are as often plain words of a sung text.
_ONLY_WITH_COMPANY = frozenset({"cor", "main", "mains", "mano", "mani", "vent", "vents", "corde", "viole"})

COUNTS = _table("""
    1 one; 2 two zwei deux due; 3 three drei trois tre; 4 four vier quatre quattro; 5 five funf cinq cinque;
    6 six sechs sei; 7 seven sieben sept sette; 8 eight acht huit otto; 9 nine neun neuf nove; 10 ten zehn dix dieci;
    12 twelve zwolf douze dodici
""")

# One composer may have written many of these in one key, and editions number them as they please.
SMALL_FORMS = frozenset(
    _table("""
    adagio allegretto allegro allemande andante andantino anthem aria bourree canon catch chant chorale contredanse
    courante dance ecossaise exercise fantasia fugue galliard gavotte gigue glee hornpipe hymn interlude larghetto
    largo lesson march minuet moderato pavane piece polka presto round sarabande song verset voluntary duet tune volta
    ground entree
""")
)
# A piano quartet is not for piano alone, and a violin sonata is mostly with piano.
ENSEMBLE_FORMS = frozenset({"trio", "quartet", "quintet", "sextet", "septet", "octet", "nonet"})
# Composers number these for each medium apart: there is a first piano sonata and a first violin sonata.
NUMBERED_BY_MEDIUM = ENSEMBLE_FORMS | {"sonata", "sonatina", "concerto", "suite", "partita", "duet"}
# Liturgical texts, which name a work no better than `Sonata` does.
_TEXTS = """
    agnus dei, alleluia, alma redemptoris, alma redemptoris mater, ave maria, ave maris stella, ave regina, ave regina
    caelorum, ave verum, ave verum corpus, beatus vir, benedictus, cantate domino, confitebor, credo, de profundis,
    dixit, dixit dominus, evening service, gloria, gloria patri, jubilate, jubilate deo, kyrie, kyrie eleison, laudate
    dominum, laudate pueri, libera, libera me, litaniae lauretanae, magnificat, magnificat and nunc dimittis,
    miserere, missa brevis, missa pastoralis, missa solemnis, morning service, nisi dominus, nunc dimittis, o
    salutaris, o salutaris hostia, pange lingua, pater noster, regina caeli, regina coeli, salve regina, sanctus,
    sanctus and benedictus, stabat mater, sub tuum praesidium, tantum ergo, te deum, te deum laudamus, veni creator,
    veni creator spiritus, veni sancte spiritus
"""
COMMON_TEXTS = frozenset(" ".join(text.split()) for text in _TEXTS.split(","))

_RESPELLINGS = (("ph", "f"), ("ck", "c"), ("ae", "e"), ("oe", "o"), ("ue", "u"), ("tz", "z"), ("ou", "o"), ("ow", "o"))
_LETTERS = str.maketrans("vjyk", "uiic", "h")
_PAST_TENSE = re.compile(r"(?<=[^aeiou])e?d$")  # `capped`, `capp'd` and `cap't`
_DOUBLED = re.compile(r"([a-z])\1+")
_CONTRACTIONS = {"ye": "the", "yt": "that", "oh": "o", "st": "saint", "und": "and", "et": "and", "ed": "e"}


@lru_cache(maxsize=50_000)
def meanings(word: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The forms and the media that a folded word names. `klavierkonzert` names one of each."""
    if word in _MORE_FORMS:
        return (_MORE_FORMS[word],), ()
    if word in _MORE_MEDIA:
        return (), (_MORE_MEDIA[word],)
    concepts = () if word in _ONLY_WITH_COMPANY else concepts_in(word)
    return tuple(one for one in concepts if one in GENRES), tuple(one for one in concepts if one in INSTRUMENTS)


def is_form(word: str) -> bool:
    return bool(meanings(word)[0])


def is_own(word: str) -> bool:
    """Whether the word could tell one title from another of the same form."""
    return len(word) > 1 and word not in FILLING and not word.isdecimal() and meanings(word) == ((), ())


@lru_cache(maxsize=50_000)
def sense(word: str) -> str:
    """The same for `Ungarische`, `hongroises` and `Hungarian`. Any other word is only respelled."""
    stems = (word, word.removesuffix("s"), _ENDING.sub("", word, count=1))
    return next((_ADJECTIVES[stem] for stem in stems if stem in _ADJECTIVES), None) or respelled(word)


@lru_cache(maxsize=50_000)
def respelled(word: str) -> str:
    """Without what scribes and spelling reforms vary: `floury` and `flowry`, `Occhj` and `Occhi`, `mee` and `me`."""
    word = _CONTRACTIONS.get(word, word)
    if not word.isalpha():
        return word
    plain = word.translate({ord("v"): "u"})
    for old, new in _RESPELLINGS:
        plain = plain.replace(old, new)
    plain = _PAST_TENSE.sub("t", plain) if len(plain) > 4 else plain
    plain = _DOUBLED.sub(r"\1", plain.translate(_LETTERS))
    return (plain[:-1] if len(plain) > 2 and plain.endswith("e") else plain) or word
