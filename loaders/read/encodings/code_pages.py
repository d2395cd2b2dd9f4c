"""Telling Windows-1252 from other code pages, by whether it gives words that a Western language could have.

No file says that it is in Windows-1252, and every code page decodes nearly any byte. But Czech read that way
gives `Dvoøák`, Polish `Lutos³awski` and Russian `Ìîñêâà`, and no one language has such letters together.
"""

import re
from dataclasses import dataclass

WINDOWS_1252 = "cp1252"
ADVICE = "If the file is in another encoding, name it with --encoding"

_ALPHABETS = [
    frozenset(letters)
    for letters in (
        "äöüßéëï",  # German, Dutch
        "àâæçéèêëîïôœùûüÿ",  # French
        "áéíñóúü",  # Spanish
        "áàâãçéêíóôõúü",  # Portuguese
        "àèéìíòóùúïüç",  # Italian, Catalan
        "æøåé",  # Danish, Norwegian
        "åäöé",  # Swedish
        "áéíóúýðþæö",  # Icelandic
        "šžäöõü",  # Finnish, Estonian
        "šžáéíóúýôä",  # Czech and Slovak names, as far as the code page has their letters
    )
]
_SIGNS = "\xa0\xad¡¢£¥§©ª«¬®°±²³´µ¶·¹º»¼½¾¿×÷€‚„…†‡‰‹›‘’“”•–—™"
_SIGN_IN_A_WORD = re.compile(r"[^\W\d_][¢£¥§©±²³µ¶¹¼½¾¿¡÷€‚„†‡‰‹›•™“”][a-z]")
_WORD = re.compile(rb"(?<![\x1f$])[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")  # without a subfield code
_CAPITAL_IN_A_WORD = re.compile(r"[a-z][À-ÖØ-ÞŒŠŽŸ]")
_RUN = re.compile(r"[À-ÖØ-öø-ÿ]{4}")
_TOLERATED = 0.1
# UTF-8 that was once opened in one of these code pages and saved again has `Ã¶` or `√∂` for `ö`.
_TAILS = {name: re.escape(bytes(range(0x80, 0xC0)).decode(name, "ignore")) for name in (WINDOWS_1252, "mac_roman")}
_SCRAMBLED = re.compile(
    rf"(?P<cp1252>(?:Ã|(?<=[a-z])[ÂÄÅ]|â€)[{_TAILS[WINDOWS_1252]}])|(?P<mac_roman>(?:√|‚Ä)[{_TAILS['mac_roman']}])"
)


@dataclass(slots=True)
class Windows1252:
    """The words that one file has shown so far. A file is in one code page, so they are judged together."""

    words: int = 0
    odd: int = 0
    announced: bool = False

    def hear(self, data: bytes) -> None:
        verdicts = [_is_western(word) for word in _WORD.findall(data)]
        self.words += len(verdicts)
        self.odd += verdicts.count(False)

    def accepts(self, data: bytes) -> bool:
        self.hear(data)
        return self.odd <= _TOLERATED * self.words and "\ufffd" not in data.decode(WINDOWS_1252, "replace")

    def warnings(self, data: bytes) -> list[str]:
        """Once for the file, and again for each record with a word that looks wrong."""
        words = _WORD.findall(data)
        shown = next(
            (word for word in words if not _is_western(word)), None if self.announced else next(iter(words), None)
        )
        self.announced = True
        if shown is None:
            return []
        example = shown.decode(WINDOWS_1252)
        return [f"its encoding is not what the file states, and was taken for Windows-1252: “{example}”. {ADVICE}"]


def scrambling_in(text: str) -> str | None:
    """A warning, if some of the text was encoded twice."""
    if text.isascii() or not any(start in text for start in "ÃÂÄÅ€√") or not (found := _SCRAMBLED.search(text)):
        return None
    return f"has letters that were encoded twice, such as “{found[0]}”; it was read as “{unscrambled(found[0])}”"


def unscrambled(text: str) -> str:
    return _SCRAMBLED.sub(lambda found: found[0].encode(found.lastgroup or WINDOWS_1252).decode(), text)


def is_western(data: bytes) -> bool:
    return all(map(_is_western, _WORD.findall(data)))


def is_mostly_utf8(data: bytes) -> bool:
    """Text in a code page is all but never valid UTF-8, so a few bad bytes among good ones are damage."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd") - data.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", errors="ignore")) - bad >= bad


def _is_western(word: bytes) -> bool:
    text = word.decode(WINDOWS_1252, "replace")
    if _SIGN_IN_A_WORD.search(text) or _CAPITAL_IN_A_WORD.search(text) or _RUN.search(text):
        return False
    letters = {letter.lower() for letter in text if not letter.isascii() and letter not in _SIGNS}
    return any(letters <= alphabet for alphabet in _ALPHABETS)
