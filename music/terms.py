"""The common words for genres and instruments in English, German, French and Italian, singular and plural."""

from functools import lru_cache


def _table(text: str) -> dict[str, tuple[str, ...]]:
    """Each entry lists the folded words for one thing. The first is its name."""
    entries = [tuple(entry.split()) for entry in text.split(";")]
    return {entry[0]: entry for entry in entries}


GENRES = _table("""
    allemande allemandes allemanda allemanden almand; anthem anthems; aria arias arie arien air airs;
    bagatelle bagatelles bagatellen bagatella; ballade ballades balladen ballad ballads ballata ballate;
    ballet ballets ballett ballette balletto balletti; barcarolle barcarolles barcarole barcaroles barcarola;
    canon canons kanon kanons canone canoni; cantata cantatas kantate kantaten cantate cantates cantaten;
    capriccio capriccios capricci caprice caprices capricen; chaconne chaconnes ciaccona ciacona ciaccone chacony;
    chorale chorales choral chorals corale corali; concerto concertos concerti konzert konzerte concert concerts;
    concertino concertinos concertini; courante courantes corrente correnti;
    dance dances tanz tanze taenze danse danses danza danze; divertimento divertimentos divertimenti divertissement;
    duet duets duett duette duetto duetti duo duos; elegy elegies elegie elegien elegia;
    etude etudes etuden etuede etueden study studies studie studien studio studi;
    exercise exercises ubung ubungen exercice exercices esercizio esercizi;
    fantasia fantasias fantasy fantasies fantasie fantasien phantasie phantasien phantasy fantaisie fantaisies;
    fugue fugues fuge fugen fuga fughe; gavotte gavottes gavotten gavotta; gigue gigues giga gighe jig jigs;
    humoresque humoresques humoreske humoresken umoresca; hymn hymns hymne hymnen hymnes inno inni;
    impromptu impromptus improvviso improvvisi; intermezzo intermezzos intermezzi;
    invention inventions inventionen invenzione invenzioni; litany litanies litanei litaneien litanie litania;
    lullaby lullabies wiegenlied wiegenlieder berceuse berceuses; madrigal madrigals madrigale madrigaux madrigali;
    march marches marsch marsche maersche marche marcia marce; mass masses messe messen messes messa missa missae;
    mazurka mazurkas mazurken mazourka mazourkas mazurca mazurche;
    minuet minuets menuett menuette menuet menuets minuetto minuetti menuetto;
    motet motets motette motetten mottetto mottetti motetto motetti;
    nocturne nocturnes nocturnen notturno notturni nokturne; nonet nonets nonett nonette nonetto;
    octet octets oktett oktette octuor octuors ottetto ottetti; opera operas oper opern opere;
    operetta operettas operette operetten operettes; oratorio oratorios oratorium oratorien oratori;
    overture overtures ouverture ouvertures ouverturen ouvertuere; partita partitas partiten partite;
    passacaglia passacaglias passacaille passacaglie; passion passions passionen passione passioni;
    pavane pavanes pavan pavans pavana pavanen; piece pieces stuck stucke stueck stuecke morceau morceaux pezzo pezzi;
    polka polkas polca polche; polonaise polonaises polonaisen polacca polacche;
    prelude preludes praludium praludien praeludium praeludien preludium preludio preludi vorspiel vorspiele;
    psalm psalms psalmen psaume psaumes salmo salmi;
    quartet quartets quartett quartette quatuor quatuors quartetto quartetti;
    quintet quintets quintett quintette quintettes quintetto quintetti; requiem requiems;
    rhapsody rhapsodies rhapsodie rhapsodien rapsodie rapsodies rapsodia;
    romance romances romanze romanzen romanza; rondo rondos rondi rondeau rondeaux;
    sarabande sarabandes sarabanden sarabanda saraband; scherzo scherzos scherzi;
    septet septets septett septette septuor septuors settimino; serenade serenades serenaden serenata serenate;
    sextet sextets sextett sextette sextuor sextuors sestetto sestetti; sonata sonatas sonate sonaten sonates;
    sonatina sonatinas sonatine sonatinen sonatines; song songs lied lieder chanson chansons canzone canzoni;
    suite suites suiten; symphony symphonies symphonie symphonien sinfonie sinfonien sinfonia sinfonias symphonia
    sinfony;
    tarantella tarantellas tarantelle tarantelles; toccata toccatas toccaten toccate tokkata; trio trios trii;
    variation variations variationen variazione variazioni; vespers vesper vespern vepres vespro vespri;
    waltz waltzes walzer valse valses valzer
""")
INSTRUMENTS = _table("""
    accordion accordions akkordeon accordeon fisarmonica; baritone baritones bariton baryton baritono;
    bass basses basse basso bassi; bassoon bassoons fagott fagotte basson bassons fagotto fagotti;
    cello cellos celli violoncello violoncellos violoncelli violoncelle violoncelles violoncell;
    chorus choruses choir choirs chor chore choeur choeurs coro cori;
    clarinet clarinets klarinette klarinetten clarinette clarinettes clarinetto clarinetti;
    contrabass contrabasses kontrabass kontrabasse contrebasse contrebasses contrabbasso contrabbassi contrabasso;
    flute flutes flote floten floete floeten flauto flauti; guitar guitars gitarre gitarren guitare guitares chitarra
    chitarre; hand hands hande handen haende haenden main mains mano mani; harp harps harfe harfen harpe harpes arpa
    arpe; harpsichord harpsichords cembalo cembali clavecin clavecins clavicembalo clavicembali;
    horn horns horner cor cors corno corni; lute lutes laute lauten luth luths liuto liuti;
    mandolin mandolins mandoline mandolinen mandolines mandolino mandolini; oboe oboes oboen hautbois oboi;
    orchestra orchestras orchester orchestre orchestres; organ organs orgel orgeln orgue orgues organo organi;
    percussion percussions schlagzeug percussione percussioni;
    piano pianos pianoforte pianofortes pianoforti klavier klaviere clavier;
    recorder recorders blockflote blockfloten; saxophone saxophones saxophon saxofon sassofono sassofoni;
    soprano sopranos sopran soprani; string strings streicher streich corde cordes archi;
    tenor tenors tenore tenori; timpani pauke pauken timbales;
    trombone trombones posaune posaunen tromboni; trumpet trumpets trompete trompeten trompette trompettes tromba
    trombe; tuba tubas tuben; viol viols gambe gamben gamba; viola violas bratsche bratschen viole violen;
    violin violins violine violinen geige geigen violon violons violino violini;
    voice voices stimme stimmen singstimme singstimmen voix voce voci; wind winds blaser vent vents fiati
""")
CONCEPTS = {word: name for table in (GENRES, INSTRUMENTS) for name, spellings in table.items() for word in spellings}

_SHORTEST_PIECE = 4


@lru_cache(maxsize=100_000)
def concepts_in(word: str) -> tuple[str, ...]:
    """What a folded word names: one thing, both halves of a German compound (`klavierkonzert`), or nothing."""
    if word in CONCEPTS:
        return (CONCEPTS[word],)
    for cut in range(_SHORTEST_PIECE, len(word) - _SHORTEST_PIECE + 1):
        if word[:cut] in CONCEPTS and word[cut:] in CONCEPTS:
            return CONCEPTS[word[:cut]], CONCEPTS[word[cut:]]
    return ()
