"""Surnames: their romanizations, their endings in other cases, and which of them many people bear. All are folded."""

import re
from functools import lru_cache

from anyascii import anyascii

_GREEK_OR_CYRILLIC = re.compile("[\u0370-\u052f\u1f00-\u1fff]+")
# Each language writes ч, ш, ж, х and ц with other letters, and a scholar's č or š folds to c or s.
_RESPELLINGS = [
    (re.compile(pattern), letters)
    for pattern, letters in [
        (r"(?<=[aou])e", ""),
        (r"^mac(?=...)", "mc"),
        (r"ph|[vw]", "f"),
        (r"(?:t?[cskqxz]h*|(?<=[aeiou])h|^h(?=[flr]))+", "k"),
        (r"(?<=.)h|d(?=t)|o(?=u)", ""),
        (r"[jy]", "i"),
        (r"i+(?=e)", ""),
        (r"(.)\1+", r"\1"),
    ]
]
_ENDING = re.compile(r"(?<=...)(?:(?:ego|ogo|eho)|[aeijosuyz]+)$")
# Mozarts, Dvořáka, Čajkovskogo, Lassi, Palestrinae, Gallonis
_GENITIVES = [("", "s"), ("", "a"), ("", "i"), ("", "ii"), ("", "is"), ("o", "i"), ("us", "i"), ("a", "ae")]
_GENITIVES += [("a", "y"), ("a", "i"), ("o", "onis"), ("es", "is"), ("i", "iego"), ("y", "eho"), ("ek", "ka")]
_GENITIVES += [(ending, "ogo") for ending in ("ii", "ij", "iy", "y")]
_SHORTEST_STEM = 4
_SHORTEST_TELLING = 6  # `Bach` and `Back` have one outline

_COMMON_NAMES = """
    smith johnson williams jones brown davis davies miller wilson moore taylor anderson thomas jackson white harris
    martin thompson thomson robinson clark clarke lewis lee walker hall allen young king wright hill scott green greene
    adams baker nelson carter mitchell roberts turner phillips campbell parker evans edwards collins stewart stuart
    morris rogers reed reid cook cooke morgan bell murphy bailey cooper richardson cox howard ward peterson gray grey
    james watson brooks kelly sanders price bennett wood woods barnes ross henderson coleman jenkins perry powell long
    patterson hughes washington butler simmons foster bryant alexander russell griffin hayes myers ford hamilton graham
    sullivan wallace cole west jordan owen owens reynolds fisher ellis harrison gibson mcdonald macdonald marshall
    murray freeman wells webb simpson stevens stephens tucker porter hunter hicks crawford henry boyd mason kennedy
    warren dixon burns gordon shaw holmes rice robertson hunt black daniels palmer mills nichols grant knight ferguson
    rose stone hawkins dunn perkins hudson spencer gardner payne pierce berry matthews arnold willis ray watkins olson
    carroll duncan hart cunningham bradley lane andrews harper fox riley armstrong carpenter weaver lawrence elliott
    chambers sims austin peters franklin lawson fields ryan carr chapman oliver richards williamson johnston banks
    bishop morrison harvey little burton stanley george jacobs fuller lynch dean gilbert garrett welch day fowler
    pearson may holland douglas fleming hopkins newman barker fletcher lloyd griffiths wilkinson saunders holt page
    muller mueller schmidt schmid schmitt schmitz schneider fischer weber meyer meier maier mayer mayr wagner becker
    schulz schultz schulze hoffmann hofmann hoffman schafer koch bauer richter klein wolf wolff schroder neumann
    schwarz schwartz zimmermann braun kruger hartmann lange lang werner krause kraus lehmann kohler herrmann hermann
    konig walter huber kaiser fuchs scholz moller weiss jung hahn vogel friedrich keller gunther frank franck berger
    winkler roth beck lorenz baumann albrecht schuster simon ludwig bohm winter kramer vogt stein jager otto sommer
    gross seidel heinrich brandt haas schreiber graf dietrich ziegler kuhn pohl engel horn busch bergmann voigt sauer
    gruber steiner moser berg hess
    bernard dubois robert richard petit durand leroy roy moreau laurent lefebvre lefevre michel david bertrand roux
    vincent fournier morel girard andre mercier dupont lambert bonnet francois legrand garnier rousseau blanc guerin
    roussel nicolas perrin morin mathieu clement gauthier gautier dumont fontaine chevalier robin masson gerard boyer
    denis lemaire duval joly roger roche noel meunier marchand dufour blanchard marie barbier brun leclerc lemoine
    rossi russo ferrari esposito bianchi romano colombo ricci marino greco bruno gallo galli conti luca mancini costa
    giordano rizzo lombardi moretti barbieri fontana mariani rinaldi caruso ferrara martini leone longo gentile
    martinelli marini bianco villa conte ferri fabbri grassi pellegrini valentini
    garcia rodriguez gonzalez fernandez lopez martinez sanchez perez gomez jimenez ruiz hernandez diaz moreno munoz
    alvarez romero alonso gutierrez navarro torres dominguez vazquez ramos ramirez serrano blanco molina morales ortiz
    ortega delgado castro flores rivera cruz reyes silva santos ferreira pereira oliveira rodrigues martins sousa souza
    jong jansen janssen vries dijk bakker visser smit meijer boer mulder groot peeters
    novak svoboda novotny dvorak cerny prochazka kucera vesely horak nemec pokorny marek pospisil hajek jelinek kral
    ruzicka benes fiala nowak kowalski wisniewski wojcik kowalczyk kaminski lewandowski zielinski
    nagy kovacs toth szabo horvath varga kiss molnar nemeth farkas balogh papp
    ivanov smirnov kuznetsov popov sokolov lebedev kozlov novikov morozov petrov volkov vasilev pavlov
    andersson johansson karlsson nilsson eriksson larsson olsson persson svensson jensen nielsen hansen pedersen
    petersen andersen christensen larsen sorensen rasmussen olsen johansen korhonen virtanen
    wang li zhang liu chen yang huang zhao wu zhou xu sun ma lin chang wong chan kim park choi kang cho nguyen tran
    sato suzuki takahashi tanaka watanabe ito yamamoto nakamura kobayashi kato singh kumar khan sharma patel ali cohen
"""
_COMMON = frozenset(_COMMON_NAMES.split())


def is_common(surname: tuple[str, ...]) -> bool:
    """Two letters or one are initials, or a name of East Asia."""
    return len(joined := "".join(surname)) < 3 or joined in _COMMON


def romanized(name: str) -> str:
    """Greek and Cyrillic only. In other scripts the letters do not give the sound, or many names share one."""
    return name if name.isascii() else _GREEK_OR_CYRILLIC.sub(lambda found: anyascii(found[0]), name)


@lru_cache(maxsize=50_000)
def outline(word: str) -> str:
    """Equal for `Shchedrin`, `Ščedrin` and `Schtschedrin`, and for many a pair of other names."""
    for pattern, letters in _RESPELLINGS:
        word = pattern.sub(letters, word)
    return word


def stem_outline(word: str) -> str:
    """Also equal for the cases of one name."""
    return outline(_ENDING.sub("", re.sub(r"(?<=[aou])e", "", word)))


def are_romanized_alike(one: str, other: str) -> bool:
    """French adds a silent e: `Scriabine`."""
    ours, theirs = (outline(word.removesuffix("e") if word.endswith("ine") else word) for word in (one, other))
    return ours == theirs and len(ours) >= _SHORTEST_TELLING


def is_genitive(word: str, of: str) -> bool:
    stems = ((of.removesuffix(plain), ending) for plain, ending in _GENITIVES if of.endswith(plain))
    return any(word == stem + ending for stem, ending in stems if len(stem) >= _SHORTEST_STEM)
