"""The words of title pages that are not names, all folded. Those of music come from its vocabulary."""

from ...music import vocabulary
from ...music.tables import Doubt, Inflection, Table


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _roles(things: bool) -> dict[str, str]:
    entries = (entry for entry in vocabulary.CREDITS if ("thing" in entry.traits) == things)
    return {word: entry.broader or entry.name for entry in entries for word in vocabulary.CREDITS.words(entry.name)}


def _small(table: Table, *names: str) -> frozenset[str]:
    """Only in the languages whose title pages the parser knows. Elsewhere `Egy` or `Och` may be a surname."""
    found = table.words(*names, doubt=Doubt.FALSE_FRIEND, languages=("en", "de", "fr", "it"))
    return found - {"d", "i", "l", "o", "u", "ye", "yee"}  # initials and surnames


# What was made: "Words by". An act that follows overrules it, as in "music arranged by".
THINGS = _roles(things=True)
ACTS = _roles(things=False)
# What a performer plays or sings. An English plural is found by its singular, and others are surnames: Horner.
MEDIA = vocabulary.CUES.words("player") | {
    one.folded
    for medium in vocabulary.MEDIA.without("group")
    if medium.name not in ("hand", "string", "wind")
    for one in medium.spellings
    if one.inflection is Inflection.SINGULAR and one.language != "abbr" and (not one.doubt or one.language == "en")
}
_GROUP_WORDS = vocabulary.MEDIA.words(*vocabulary.MEDIA.having("group"))
_GROUP_WORDS |= vocabulary.FORMS.words(*vocabulary.FORMS.having("ensemble"))
ENSEMBLES = frozenset(word for word in _GROUP_WORDS if not vocabulary.FORMS.is_plural(word)) | _set("""
    philharmonic philharmonia philharmoniker philharmonie symphoniker sinfoniker sinfonietta symphony staatskapelle
    kapelle chorale kantorei singers consort players soloists solisti musici virtuosi camerata collegium capella
    cappella academy akademie accademia singverein minstrels serenaders troupe brothers sisters boys opera staatsoper
    group stars compagnia teatro quartette quintette
""")
GROUPS = ENSEMBLES | _set("""
    society verein club family bros company co cie inc ltd sons sohne theatre records films pictures productions press
    verlag association committee institute department laboratory survey foundation council corporation
""")
GROUP_ENDINGS = ("orchester", "chor", "quartett", "kapelle", "ensemble", "verein")  # of German compounds
NOBLE_TITLES = _set("earl duke duchess dutchess countess marquis marchioness viscount prince princess")
HONORIFICS = (NOBLE_TITLES - {"earl", "duke"}) | _set("""
    mr mrs miss ms messrs master dr doctor doct prof professor rev revd reverend very right rt hon honble honourable sir
    dame lady lord capt captain col colonel gen genl general lieut lt lieutenant maj major sgt sergeant father bishop
    cardinal archbishop archdeacon marchese made
    count countess baron baroness herr herrn hr hrn frau fraulein frl graf grafin freiherr kapellmeister monsieur mons
    monsr mon mme mde madame madam mlle mdlle melle mademoiselle abbe comte comtesse chevalier sieur sig sigr sigre
    sigra sign signr signor signore signora signorina maestro mo mro cav cavaliere conte contessa padre senor senora
""")
DEGREES = _set("esq esqr esqre mus musd musb musdoc musbac doc bac oxon cantab phd dd lld frco obe cbe")
GENERATIONS = _set("jr jun junr junior jnr sr sen senr senior snr ii iii iv fils pere")
PARTICLES = _set("""
    van von vom zu zur der den ten ter de del dell della delle dello dei degli di da dal dalla dall des du do dos das
    la le les lo el al y af av non
""")
BY = _small(vocabulary.PARTICLES, "by")
BY |= vocabulary.PARTICLES.words("by", doubt=Doubt.FALSE_FRIEND, languages=("es", "nl"))
AND = _small(vocabulary.PARTICLES, "and", "or")
ARTICLES = _small(vocabulary.ARTICLES) - BY
# What follows these is a medium, a place or a title more often than a person.
_PLACING = _small(vocabulary.PARTICLES, "of", "for", "from", "in", "on", "to", "at")
PREPOSITIONS = _PLACING - BY - {"dei", "degli", "delle", "dall"} | {"para"}
WITH = _small(vocabulary.PARTICLES, "with")
AFTER = _small(vocabulary.PARTICLES, "after") - {"secondo"}
HEDGES = vocabulary.CUES.words("hedge")
PLACES = _set("""
    college colleges university school cathedral church chapel abbey hall library museum street conservatory
    conservatoire festival hochschule universitat
""")
# Other words that a title page may give a capital: praise, nations, forms, dates and notes.
ORDINARY = HEDGES | _set("""
    distinguished celebrated eminent famous popular favorite favourite great greatest late renowned talented well known
    beloved original originally new newly respectfully affectionately most expressly specially especially carefully
    kapellmeister hofkapellmeister hofcapellmeister accademico filarmonico
    partly chiefly mostly also all both some several many other others various divers diverse
    additional extra special complete full entire general assisted based taken founded together including includes
    permission applause success unbounded immense friend pupil amateur gentleman gentlemen ladies member members
    beruhmten beruhmte celebre celebres illustre verschiedene verschiedenen vari autori auteurs artists musicians
    american english british irish scottish scotch welsh french german italian spanish russian swedish latin greek negro
    deutsch deutsche deutscher deutschen englische francais francaise anglaise italiano italiana italienischen
    anon anonymous anonym anonyme anonimo anonymus unknown unidentified unnamed unattributed illegible unbekannt inconnu
    ignoto trad traditional traditionel traditionnel traditionell tradizionale folk folksong volkslied volksweise
    song songs ballad ballads hymn hymns psalm psalms anthem carol spiritual waltz polka galop sonata concerto
    overture suite theme themes variations variation aria lied lieder chanson romance duet solo solos score scores part
    parts version versions notes note commentary title manuscript copy volume vol op opus no nos nr number numbers
    track tracks side disc act movement cover design series collection recorded recording live cast presents present
    production string strings wind winds electric acoustic double mixed male female military orchestral choral
    instrumental musical partitur stimmen ausgabe fassung partition edizione bible testament gospel
    january february september october november december feb febr apr oct nov dec decbr christmas
    rondo sonnet quickstep schottische mazurka cavatina madrigal motet englischen franzosischen russischen
    collaborators jazz first second third last next one two three four five six scene ode chapter page
    this that these it is was are were not but etc same ditto idem sic
""")
MONTHS = vocabulary.MONTHS.words(languages=("en", "abbr"))
# Words from the lists above that are also borne as names: Charles E. Horn, Ed Bickert.
ALSO_NAMES = _set("""
    bass horn singer reed harp viola alto organ drum lute conga sax piccolo cornet brass french english german welsh
    irish new friend song carol story roman ed chant weise basso grave book play dance cover side part full well
    gamba lant luta kornet hoorn klaver harpe sello
    nell su con per una page tune melody aria cree hall church street abbey chapel
""")
ONLY_PLACES = PLACES - ALSO_NAMES
