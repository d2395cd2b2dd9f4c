"""Forenames, and the ways in which title pages shorten and translate them. All are folded."""

from functools import lru_cache

# Each group is one name: as other languages have it, as old print contracts it, and as friends say it.
_GROUPS = """
    abraham abe abm abram; adolph adolf adolphe adolfo adolphus; albert alberto albrecht bert al;
    alexander alexandre alessandro aleksandr alexandr alejandro alex alec alexr sandy; alfred alfredo alf fred al;
    alphonse alfonso alphonso alfons; andrew andreas andre andrea andres andrei andrey andrzej andy andw;
    ann anne anna annie nancy; anthony antony anton antoine antonio antonin antoni antonius tony anto; archibald archie;
    arthur arturo artur art artie; august auguste augustus augusto gus; benjamin ben benny bennie benjn;
    bernard bernhard bernardo bernie barney; caesar cesar cesare;
    catherine katherine katharine catharine kathryn kate katie kitty; charles carl karl carlo carlos karel karol chas
    chs charlie charley chuck; christopher christoph christophe cristoforo chris; claude claudio claudius;
    daniel daniele dan danny danl; david davide dave davy; dmitri dmitry dmitrii dimitri; dominic domenico dominique;
    donald don; dorothy dorothea dolly dot; edmund edmond edmondo; edward eduard edouard edoardo eduardo edvard edwd
    ed eddie eddy ned ted teddy; edwin ed eddie; eleanor ellen helen nell nellie; elizabeth elisabeth elisabetta eliza
    lizzie bess bessie betty beth; emil emile emilio; ernest ernst ernesto ernie; eugene eugen eugenio gene;
    ferdinand ferdinando fernando ferd; frances fanny fannie; francis franz francois francesco francisco frantisek
    franciszek ferenc frank fras franco; franklin frank; frederick frederic friedrich fredrick federico frideric
    fryderyk bedrich fritz fred freddie freddy fredk fredc; gabriel gabriele; george georg georges giorgio jorge jiri
    geo; gerald jerry gerry; gregory gregor gregorio greg; gustav gustave gustavo gustavus gustaf gus; harold harry hal;
    henry heinrich henri enrico henryk enrique hendrik harry hank hy; herbert herb bert; herman hermann;
    ignaz ignace ignazio ignacy ignatius; isaac isaak ike; jacob jakob jacobus iacobus jacques giacomo jacopo jake;
    james jas jim jimmy jimmie; jeremiah jerry; jerome jerry girolamo; john johann johannes ioannes joannes iogann jean
    giovanni juan jan johan joh hans ivan jno jack johnny johnnie; joseph jos josef giuseppe jose jozef josephus joe;
    julius jules giulio julio; kenneth ken kenny; lawrence laurence lorenz lorenzo laurent larry; leonard leonardo
    leonhard len lenny; louis lewis ludwig luigi luis lodovico ludovico lou lew; margaret margarethe marguerite maggie
    meg peggy; mark marc marco marcus markus; martin martino marty; mary marie maria mamie molly polly; matthew matthias
    mathias matteo mathieu matt; maurice moritz maurizio morris; michael michel michele miguel mikhail michal mike
    michl; nathaniel nathan nat nathl; nicholas nicolas nikolaus nicola niccolo nicolo nikolai nikolay nicolai nick;
    oscar oskar; patrick pat paddy; paul paolo pablo pavel; peter petrus pjotr pierre pietro pedro petr piotr pyotr
    pete; philip phillip philipp philippe filippo felipe phil; raymond ray; richard riccardo ricardo richd dick; robert
    roberto robt bob bobby; ronald ron ronnie; rudolph rudolf rodolphe rodolfo rudy; samuel sam sammy saml; sarah sara
    sally sadie; sebastian sebastien sebastiano; sergei sergey sergej serguei serge sergio; sidney sydney sid; solomon
    salomon sol; stephen steven stephan stefan stefano etienne steve; susan susanna suzanne sue susie; theodore theodor
    teodoro fedor fyodor fjodor feodor theo ted teddy; thomas tommaso tomaso tomas thos tom tommy; timothy tim; victor
    viktor vittorio vic; vincent vincenzo vinzenz vicente; walter walther walt wally; william wilhelm guillaume
    guglielmo willem guillermo wm willm will willie willy bill billy billie
"""
_OTHERS = """
    aaron ada adam adelaide adrian agnes alan alban alice allan allen alma amadeus amelia amy angelo arcangelo arnold
    aubrey barbara basil battista beatrice bela benedetto bertha blanche brian bruce bruno camille caroline carrie cecil
    charlotte chester christian christina christine clara clarence clement clifford clyde colin conrad cyril denis
    dennis dietrich douglas dudley edgar edith egbert ella elmer emanuel emily emma emmanuel eric erich erik ethel eva
    felice felix florence gaetano gary geoffrey gerard gerhard gertrude gilbert gioacchino gioachino giambattista glenn
    gordon gottfried gottlieb grace guido guy harriet harvey hector hilda horace horatio howard hubert hugh hugo ian
    ida igor ira irene irving isabel isidore jane janet jennie jenny jessie joachim joan jonathan josephine joshua julia
    julian keith kurt laura leo leon leopold leslie lester lillian lionel lloyd louisa louise luca lucy mabel malcolm
    manuel marcel marian marion martha maud maude max maximilian milton muzio neil noel norman olive oliver olivier
    orlando otto owen percy ralph raphael reginald rene robin roger roland rose roy rupert russell ruth septimus
    sigmund silas simon sophia stanley stuart theophile valentine vernon virginia wallace warren wilfred wolfgang
"""
_FEMININE_NAMES = """
    ann catherine dorothy eleanor elizabeth frances margaret mary sarah susan ada adelaide agnes alice alma amelia amy
    barbara beatrice bertha blanche camille caroline carrie charlotte christina christine clara edith ella emily emma
    ethel eva florence gertrude grace harriet hilda ida irene isabel jane janet jennie jenny jessie joan josephine julia
    laura leslie lillian louisa louise lucy mabel marian marion martha maud maude olive rose ruth sophia virginia
"""
_FEMININE = frozenset(_FEMININE_NAMES.split())
_COMMONEST = frozenset({"john", "william", "charles", "james", "george", "henry", "joseph", "mary"})

_GROUPS_OF: dict[str, set[int]] = {}
for _number, _group in enumerate(_GROUPS.split(";")):
    for _name in _group.split():
        _GROUPS_OF.setdefault(_name, set()).add(_number)
FORENAMES = frozenset(_GROUPS_OF) | frozenset(_OTHERS.split())
_BEGINNINGS = frozenset(name[:length] for name in FORENAMES for length in range(2, min(len(name), 8)))
_CUT_SHORT = frozenset(name[:length] + name[-1] for name in FORENAMES for length in range(3, len(name) - 2))
_CONTRACTED = "abm alexr andw benjn chas chs danl edwd fras fredc fredk jas jno michl nathl richd robt saml thos willm"
_CONTRACTIONS = frozenset(_CONTRACTED.split())


def may_be_shortened(word: str) -> bool:
    """Whether a full stop after the word may mark a forename cut short (`Sep.`, `Chas.`) and not a sentence's end."""
    return len(word) <= 2 or word in _BEGINNINGS or is_contraction(word) or not set(word) & set("aeiouy")


def is_contraction(word: str) -> bool:
    """`Chas.`, or a beginning with the last letter added: `Walr.`"""
    return word in _CONTRACTIONS or (word in _CUT_SHORT and word not in FORENAMES)


def are_one_forename(one: str, other: str) -> bool:
    return not _GROUPS_OF.get(one, set()).isdisjoint(_GROUPS_OF.get(other, ()))


@lru_cache(maxsize=5_000)
def forms_of(forename: str) -> frozenset[str]:
    return frozenset({forename} | {name for name in _GROUPS_OF if are_one_forename(name, forename)})


def is_masculine(forename: str) -> bool:
    return forename in FORENAMES and forms_of(forename).isdisjoint(_FEMININE)


def is_commonest(forename: str) -> bool:
    """An initial, or a form of John, William and their like."""
    return len(forename) == 1 or not forms_of(forename).isdisjoint(_COMMONEST)


def share_of_people(forename: str) -> float:
    """Roughly how many of the people in a Western catalogue have a forename, or an initial."""
    if len(forename) == 1:
        return 0.13 if forename == "j" else 0.07 if forename in "acefghmrw" else 0.035
    if is_commonest(forename):
        return 0.04
    if forename in _GROUPS_OF or len(forename) == 2:
        return 0.012
    return 0.004 if forename in FORENAMES or forename in _BEGINNINGS else 0.0015
