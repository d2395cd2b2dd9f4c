"""The words of title pages that are not names, in English, German, French and Italian. All are folded."""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _roles(**spellings: str) -> dict[str, str]:
    return {word: role.replace("_", " ") for role, text in spellings.items() for word in text.split()}


# What was made: "Words by". An act that follows overrules it, as in "music arranged by".
THINGS = _roles(
    composer="music musick musique musik musica tune melody melodie melodia air setting settings weise vertonung",
    lyricist="""words word lyrics lyric poem poems poetry text texts verse verses worte gedicht gedichte dichtung texte
        paroles poesie poesies poeme poemes parole testo testi poesia versi letra""",
    librettist="libretto book livret textbuch",
    author="novel play story roman",
    arranger="accompaniment accompaniments accomp accompt acct accompagnement begleitung accompagnamento satz",
    writer_of_introduction="introduction einleitung einfuhrung introduzione",
    writer_of_preface="preface foreword vorwort prefazione",
)
ACTS = _roles(
    composer="""composed composer composers compos composd comp set sett komponiert komponirt componirt componiert
        komponist vertont compose composee composes composees compositeur composto composta composte composti
        compositore musicato musicata compuesto compuesta compuestas composition compositions""",
    lyricist="lyricist lyricists lyrist poet textdichter gedichtet parolier paroliere",
    librettist="librettist librettiste librettista",
    author="written author authors writer verfasst verfasser geschrieben ecrit ecrite auteur scritto scritta autore",
    arranger="""arr arrd arrgd arrt arranged arranger arrangers arrangement arrangements harmonized harmonised
        harmonization harmonisation orchestrated orchestration orchestrations scored reduction reduced realized
        realised realization realisation bearbeitet bearb bearbeitung bearbeiter arrangiert arrangirt eingerichtet
        gesetzt instrumentiert klavierauszug ubertragen arrange arrangee arranges arrangees arrangeur harmonise
        harmonisee orchestree reduit reduite transcrit transcrite ridotto ridotta riduzione trascritto trascritta
        trascrizione arrangiamento elaborazione arreglado arreglada arreglados arregladas arregga""",
    adapter="adapted adaptation adapter adapte adaptee adattamento adattato",
    transcriber="transcribed transcription transcriptions transcriber",
    editor="""ed eds edited editor editors edition revised revision fingered fingering herausgegeben hrsg hg
        herausgeber revidiert durchgesehen edite editee editeur revu revue revise revisee cura curatore revisione
        riveduto riveduta""",
    translator="""tr trans transl translated translation translations translator translators ubersetzt ubersetzung
        uebersetzt uebersetzung ubers ubersetzer traduit traduite traduction traducteur
        tradotto tradotta traduzione traduttore""",
    compiler="compiled compiler collected selected gesammelt ausgewahlt zusammengestellt recueilli recueillis raccolti",
    performer="""performed performer performers sung played introduced featured featuring starring accompanied soloist
        soloists gesungen gespielt vorgetragen chante chantee interprete interpretee cree creee joue cantato cantata
        eseguito eseguita interpretato""",
    conductor="""conducted conductor conductors conducting cond dirigent dirigiert leitung dirige dirigee direction
        chef dorchestre direttore diretto diretta direzione chorusmaster""",
    director="directed director directors dir regie regia",
    producer="produced producer producers produzent producteur produttore",
    recording_engineer="engineer engineers engineered tonmeister",
    narrator="narrated narrator narrators sprecher recitant narratore",
    dancer="danced dancer dancers",
    choreographer="choreography choreographed choreographer choreographie coreografia",
    engraver="engraved engraver engr engd sculp sculpsit gestochen stich grave gravee graveur inciso incisa incisore",
    lithographer="lith litho lithographed lithograph lithographer lithographie litografia",
    illustrator="illustrated illustrations illustrator illustriert illustre illustrato",
    photographer="photographs photography photographer",
    dedicatee="""dedicated inscribed dedicatee gewidmet zugeeignet dedie dediee dedies dediees dedicato dedicata
        dedicati dedicate""",
    publisher="published publisher verlegt publie publiee pubblicato",
    printer="printed printer gedruckt imprime stampato",
    scribe="copied copyist",
    attributed_name="attributed attrib attr ascribed zugeschrieben attribue attribuito",
)
# What a performer plays or sings. A plural is found by its singular.
MEDIA = _set("""
    accordion alto bandoneon banjo baritone bass bassoon bongo brass celesta cello clarinet clavichord conga continuo
    contralto cornet countertenor drum dulcimer fiddle flugelhorn flute fortepiano guitar harmonica harmonium harp
    harpsichord horn keyboard lute mandolin marimba mezzo mezzosoprano oboe organ percussion piano pianoforte piccolo
    recorder reed sax saxophone sitar soprano synthesizer tabla tenor theorbo timbales timpani treble trombone trumpet
    tuba ukulele vibes vibraphone viol viola violin violoncello vocal voice woodwind xylophone pianist violinist cellist
    organist guitarist singer vocalist accompanist bariton bratsche cembalo fagott flote geige gesang gitarre harfe
    klarinette klavier laute orgel posaune schlagzeug sopran trompete violine baryton basse batterie chant clarinette
    clavecin contrebasse guitare harpe hautbois luth orgue trompette violon violoncelle voix arpa baritono basso
    chitarra clarinetto clavicembalo corno fagotto flauto liuto organo tenore tromba violino voce
""")
ENSEMBLES = _set("""
    orchestra orchestre orchester orquesta orkest orchestr philharmonic philharmonia philharmoniker philharmonie
    symphoniker sinfoniker sinfonietta symphony staatskapelle kapelle choir chorus chor choeur choeurs coro chorale
    kantorei singers ensemble band trio quartet quartett quartetto quatuor quintet quintett quintette quintetto sextet
    septet octet consort players soloists solisti musici virtuosi camerata collegium capella cappella academy akademie
    accademia singverein minstrels serenaders troupe brothers sisters boys opera staatsoper group stars compagnia teatro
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
BY = _set("by von vom par de du des di da dal dalla del dell della per por door")
AND = _set("and und et e ed or oder ou")
ARTICLES = _set("""
    a an the his her their its der die das dem den ein eine einem einer eines seinem seiner ihrem le la les un une son
    sa il lo gli una uno suo sua
""")
# What follows these is a medium, a place or a title more often than a person.
PREPOSITIONS = _set("""
    of for from in on at to upon into as fur aus im auf an zu zum zur bei pour sur dans en au aux a su sul sulla nel
    nell nella al all alla para
""")
WITH = _set("with mit avec con")
AFTER = _set("after nach dapres")
HEDGES = _set("probably possibly perhaps")
PLACES = _set("""
    college colleges university school cathedral church chapel abbey hall library museum street conservatory
    conservatoire festival hochschule universitat
""")
# Other words that a title page may give a capital: praise, nations, forms, dates and notes.
ORDINARY = _set("""
    distinguished celebrated eminent famous popular favorite favourite great greatest late renowned talented well known
    beloved original originally new newly respectfully affectionately most expressly specially especially carefully
    kapellmeister hofkapellmeister hofcapellmeister accademico filarmonico
    partly chiefly mostly probably possibly perhaps also all both some several many other others various divers diverse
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
MONTHS = _set("jan feb mar march apr april may june july aug august sep sept oct nov dec")
# Words from the lists above that are also borne as names: Charles E. Horn, Ed Bickert.
ALSO_NAMES = _set("""
    bass horn singer reed harp viola alto organ drum lute conga sax piccolo cornet brass french english german welsh
    irish new friend song carol story roman ed chant weise basso grave book play dance cover side part full well
    nell su con per una page tune melody aria cree hall church street abbey chapel
""")
ONLY_PLACES = PLACES - ALSO_NAMES
