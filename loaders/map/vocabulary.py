"""The words that say what kind of piece something is without saying which piece, all folded."""

import re
from functools import lru_cache

from ...music.text import fold, words


def _set(text: str) -> frozenset[str]:
    return frozenset(entry.strip() for entry in text.split(","))


_ENGLISH_FORMS = _set("""
    adagio, air, allegretto, allegro, allemande, almain, alman, almande, andante, andantino, anthem, antiphon, aria,
    arietta, ayre, bagatelle, ballad, ballade, ballet, ballett, barcarolle, bourree, canon, cantata, canticle,
    canzona, canzonet, capriccio, caprice, carol, catch, chaconne, chanson, chant, chorale, chorale prelude, chorus,
    composition, concertino, concerto, contredanse, corrente, courante, dance, divertimento, duet, duo, ecossaise,
    elegy, etude, exercise, fanfare, fantasia, fantasy, fragment, fugue, galliard, galop, gavotte, gigue, glee,
    gradual, hornpipe, hymn, impromptu, interlude, intermezzo, introit, invention, jig, larghetto, largo, lesson,
    litany, madrigal, march, mass, mazurka, melody, minuet, moderato, motet, movement, nocturne, nonet, octet, ode,
    offertory, opera, oratorio, overture, part song, partita, passacaglia, pastorale, pavan, pavane, piece, polka,
    polonaise, postlude, prelude, presto, psalm, quadrille, quartet, quintet, recitative, responsory, rhapsody,
    ricercar, romance, rondo, round, sarabande, scherzo, septet, serenade, service, sextet, sinfonia, sketch, solo,
    sonata, sonatina, song, study, suite, symphonic poem, symphony, toccata, trio, trio sonata, variation, verset,
    voluntary, waltz
""")
_OTHER_SINGULARS = _set("""
    concerto grosso, duett, duetto, fantaisie, fuga, fuge, hymnus, klavierstuck, koncert, konzert, kvartet, lied,
    marsch, menuet, menuett, menuetto, messa, minuetto, missa, offertorium, ouverture, pisen, praeludium, preambulum,
    preludio, preludium, quartett, quartetto, quatuor, quintett, rondeau, satz, sonate, stuck, valse
""")
# A word that is both singular and plural is here, because a missed merge is the lesser harm.
_OTHER_PLURALS = _set("""
    arie, arien, cantate, concerti, concerti grossi, duetti, dueta, fantasien, fugen, fugy, gesange, kantaten, kantaty,
    klavierstucke, koncerty, konzerte, kvartety, kvintety, lieder, madrigali, marsche, melodies, menuets, messe, messen,
    messes, morceaux, motetten, mottetti, mse, opern, opery, ouverturen, ouvertures, piesni, pisne, praludien,
    preludia, quartette, quartetti, quatuors, romansy, sinfonie, sinfonien, singspiele, sonaten, sonates, sonaty,
    stucke, suiten, symfonie, symphonie, symphonien, tanze, tria, valses, variationen, vespers, walzer
""")
_MINIATURES = _set("""
    adagio, air, allegretto, allegro, allemande, almain, alman, almande, andante, andantino, anthem, aria, ayre,
    bourree, canon, chant, chorale, contredanse, corrente, courante, dance, ecossaise, exercise, fantasia, fragment,
    fuga, fugue, galliard, gavotte, gigue, hornpipe, hymn, interlude, jig, larghetto, largo, lesson, march, menuet,
    minuet, moderato, movement, pavan, piece, polka, praeludium, preambulum, prelude, presto, sarabande, song, verset,
    voluntary, waltz
""")
# Conventional collective titles, in music and outside it.
_AGGREGATES = _set("""
    works, complete works, selected works, selections, collection, collections, anthology, werke, oeuvres, opere,
    obras, dila, skladby, dziela, music, musik, musique, musica, hudba, poems, plays, essays, novels, short stories,
    jazz, prose works, correspondence, speeches, librettos, laws etc, treaties etc
""")
_MEDIA = _set("""
    accordion, alto, band, baritone, bass, bassoon, brass, cello, cellos, chamber, choir, choral, clarinet, clavier,
    continuo, dramatic, electronic, ensemble, film, flute, flutes, guitar, hands, harp, harpsichord, horn, incidental,
    instr, instrument, instrumental, kammer, keyboard, klavier, klavir, lute, oboe, orchester, orchestra, orchestral,
    orchestre, organ, orgel, percussion, piano, pianoforte, pianos, recorder, sacred, saxophone, secular, soprano,
    stage, string, strings, tenor, trombone, trumpet, viol, viola, violin, violine, violino, violini, violins, violon,
    violoncello, viols, vocal, voci, voice, voices, wind, winds, woodwind, cembalo, basso, flauto, organo, corni,
    camera, chambre, chor, kirchen, orgue, streich, vokal
""")
_FILLERS = _set("""
    a, an, and, b, best, c, con, complete, d, da, de, del, der, des, di, die, du, due, dur, e, ed, eight, en, et, f,
    five, flat, for, four, fur, g, greatest, h, hits, i, ii, iii, in, iv, la, le, live, major, minor, mit, moll, new,
    nine, no, nos, nr, of, per, pour, pro, selected, seven, sharp, six, ten, the, three, tre, trois, twelve, two, und,
    v, vol, volume, with, zwei, drei, sechs, es, as, dance, late, early, short, little
""")
# How movements are headed: by tempo, by dance, or by their place in a larger work.
_MOVEMENTS = _set("""
    adagietto, adagio, affettuoso, agnus, air, aire, alla, allegretto, allegro, allemanda, allemande, almain, alman,
    almand, almande, amen, andante, andantino, aria, arietta, arioso, ayre, benedictus, bourree, cadenza, cantabile,
    chaconne, chorus, coda, corant, coranto, coro, corrente, courant, courante, credo, double, duet, duetto, epilogue,
    finale, fuga, fugato, fuge, fugue, gavot, gavott, gavotta, gavotte, giga, gigg, gigue, gloria, grave, grazioso,
    guigue, hornpipe, interlude, intermezzo, intrada, introduction, introduzione, jig, jigg, kyrie, langsam, larghetto,
    largo, lebhaft, lent, lento, maestoso, menuet, menuett, menuetto, minuet, minuetto, moderato, modere, molto,
    movement, overture, ouverture, passepied, poco, praeludium, prelude, preludio, prestissimo, presto, prologue,
    recit, recitative, recitativo, rigaudon, ritornello, rondeau, rondo, sanctus, saraband, sarabanda, sarabande,
    scherzando, scherzo, siciliana, siciliano, sinfonia, solo, sostenuto, spiritoso, tema, tempo, theme, trio, var,
    tranquillo, con, agitato, animato, energico, pesante, allo, introduttione, ritornelle, sehr, massig, schnell,
    variation, verse, vif, vivace, vivo, act, acte, akt, atto, scene, scena, tableau, satz, untitled
""")
_GATHERING = re.compile(
    r"\b(collections?|album|anthology|songbook|(song|lute|tune|music|manuscript|commonplace|part) book|miscellany|"
    r"best of|famous|greatest|favou?rites?|hits|highlights|recital|selected|selections?|classics|standards|and other|"
    r"works|sammlung|sammelband|recueil|choix|raccolta|sbornik|sbirka)\b"
)
_UNTITLED = re.compile(r"(untitled|without title|no title|ohne titel|sans titre|senza titolo|bez nazvu|bez tytulu)\b")
_OPUS_OR_CATALOGUE = re.compile(r"\b(op|opus|bwv|k|kv|hob|hwv|rv|woo) ?\d")
_ARTICLES = _set("a, an, the, der, die, das, ein, eine, le, la, les, un, une, il, lo, gli, el, los, las")
_NOT_AFTER_AN_ARTICLE = _set("flat, sharp, major, minor, dur, moll")


def _plural(form: str) -> str:
    if form.endswith("y"):
        return form[:-1] + "ies"
    return form + ("es" if form.endswith(("ch", "s", "z")) else "s")


_SINGULARS = _ENGLISH_FORMS | _OTHER_SINGULARS
_PLURALS = frozenset(map(_plural, _ENGLISH_FORMS)) | _OTHER_PLURALS
_MINIATURE_PLURALS = frozenset(map(_plural, _MINIATURES))
_COMMONPLACE = _SINGULARS | _PLURALS | _AGGREGATES | _MEDIA | _FILLERS
_COMPOUND = re.compile(r"(chor|instrumental|kammer|kirchen|klavier|orchester|orgel|streich|violin|vokal)(.+)")
_MUSIC_FOR = re.compile(r"(musique|musica|oeuvres|opere|obras|werke|skladby) (de|da|pour|per|para|fur|pro) ")
_MASS_MOVEMENTS = ("kyrie", "gloria", "credo", "sanctus", "benedictus", "agnus dei")

# RISM abbreviates instruments; these are the ones that its headings commonly use.
_ABBREVIATED_MEDIA = {
    "V": "voice", "S": "soprano voice", "A": "alto voice", "T": "tenor voice", "B": "bass voice", "Coro": "chorus",
    "b": "bass", "bc": "continuo", "cb": "double bass", "cemb": "harpsichord", "cl": "clarinet", "cor": "horn",
    "fag": "bassoon", "fl": "flute", "guit": "guitar", "keyb": "keyboard instrument", "ob": "oboe",
    "orch": "orchestra", "org": "organ", "pf": "piano", "timp": "timpani", "tr": "trumpet", "trb": "trombone",
    "clav": "keyboard instrument", "vl": "violin", "vla": "viola", "vlc": "cello",
}  # fmt: skip


def is_untitled(title: str) -> bool:
    return not title or _UNTITLED.match(fold(title)) is not None


def is_form(title: str) -> bool:
    """`Sonatas`, `Minuet`, `Keyboard piece`, `3 Masses`: a type of composition and no more."""
    return _head(title) in _SINGULARS or is_collective(title)


def is_collective(title: str) -> bool:
    """`Works`, `Piano music`, `Songs`: many works at once, unless a number or key singles one out."""
    head = _head(title)
    return head in _PLURALS or head in _AGGREGATES


def is_miniature(title: str) -> bool:
    """A form of which one composer may have written many in the same key."""
    return _head(title) in _MINIATURES or _head(title) in _MINIATURE_PLURALS


def is_aggregate(title: str) -> bool:
    """`Works` or `Piano music`, which no number or key can turn into one composition."""
    return _head(title) in _AGGREGATES


def is_distinctive(title: str) -> bool:
    """Whether a title as printed could belong to only one of a composer's works."""
    if is_untitled(title):
        return False
    own_words = (word for word in _plain_words(title) if word not in _COMMONPLACE and not word.isdecimal())
    return any(own_words) or has_work_number(title)


def is_movement(title: str) -> bool:
    """`Allegro con brio`, `Minuet and trio`, `Act 2`. With an opus number it is a work in its own right."""
    first = next(iter(words(title)), "")
    return first in _MOVEMENTS and not has_work_number(title)


def has_work_number(title: str) -> bool:
    return _OPUS_OR_CATALOGUE.search(fold(title)) is not None


def names_several(title: str) -> bool:
    """`Six songs`, `Preludes for piano`, `A cycle`."""
    return any(word in _PLURALS or word in ("cycle", "cyklus", "zyklus", "set") for word in _plain_words(title))


def names_one(title: str) -> bool:
    """`Quartet for oboe and strings`."""
    return not names_several(title) and any(word in _SINGULARS for word in _plain_words(title))


def is_gathering(title: str) -> bool:
    """A title as printed that announces many separate works: `Collection of airs`, `Greatest hits`."""
    return is_aggregate(title) or _GATHERING.search(fold(title)) is not None


def sounds_classical(title: str) -> bool:
    folded = fold(title)
    return re.search(r"\b(symphon|concerto|sonata|quartets|cantata|requiem|op \d)", folded) is not None


def filing_words(title: str) -> str:
    """Folded, and without the initial article that old rules drop and new ones keep."""
    parts = words(re.sub(r"^\W*[Ll]['’]\s*", "", title))
    if len(parts) > 1 and parts[0] in _ARTICLES and parts[1] not in _NOT_AFTER_AN_ARTICLE:
        parts = parts[1:]
    return " ".join(parts)


def customary_position(title: str) -> int | None:
    """The movements of a mass have an order that no heading states."""
    folded = fold(title)
    return _MASS_MOVEMENTS.index(folded) + 1 if folded in _MASS_MOVEMENTS else None


def spell_out_medium(medium: str) -> str:
    """`vl (2)` is `violin (2)`."""
    if match := re.fullmatch(r"(\d+ )?(\w+)( \(.*| \d.*)?", medium):
        count, name, rest = match.groups("")
        if name in _ABBREVIATED_MEDIA:
            return _ABBREVIATED_MEDIA[name] + (f" ({count.strip()})" if count else "") + rest
    return (
        medium[0].lower() + medium[1:]
        if medium[1:2].islower() and not medium.startswith(("English", "French"))
        else medium
    )


@lru_cache(maxsize=1_000)
def _head(title: str) -> str:
    """The title without a qualifier in brackets, a count, or a medium before the form."""
    parts = _plain_words(re.sub(r"\((instr|voc|sketch|\d)[^)]*\)", "", title, flags=re.IGNORECASE))
    if _MUSIC_FOR.match(" ".join(parts)) and all(word in _COMMONPLACE for word in parts):
        return parts[0]
    while len(parts) > 1 and (parts[0] in _MEDIA or parts[0] in ("and", "the") or parts[0].isdecimal()):
        del parts[0]
    return " ".join(parts)


def is_filler(word: str) -> bool:
    return word in _FILLERS


def is_medium(text: str) -> bool:
    return any(word in _MEDIA or word.removesuffix("s") in _MEDIA for word in words(text))


def _plain_words(title: str) -> list[str]:
    """With German compounds such as `Klaviermusik` taken apart."""
    found: list[str] = []
    for word in words(title):
        compound = _COMPOUND.fullmatch(word)
        found += compound.groups() if compound and compound[2] in _COMMONPLACE and len(compound[2]) > 3 else [word]
    return found
