"""Names as they are compared: whatever their case, accents and punctuation."""

import re
import unicodedata

# Letters that Unicode does not take apart, and marks that join the parts of a word.
_PLAIN = (
    dict(zip("øłđðħıŧə", "olddhite", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th"}
    | dict.fromkeys("'`‘’ʻʼʽʾʿʹʺ\u00ad\u200b\u200c\u200d\ufeff", "")
)
_SPECIAL = re.compile(f"[{''.join(_PLAIN)}]")
# Accents, and the optional vowels of Hebrew and Arabic. The marks of other scripts are letters.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f\u0670]")
_BETWEEN_WORDS = re.compile("(?:[^\\w\u0900-\u0dff\u0e00-\u109f\u1780-\u17ff\u3099\u309a]|_)+")
_ASCII = bytes(code if chr(code).isalnum() and code < 128 else 32 for code in range(256))


def folded_name(text: str) -> str:
    """Lower-case words with one space between them: ``Saint-Étienne`` is ``saint etienne``."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.replace("´", "")).casefold())
        text = _SPECIAL.sub(lambda letter: _PLAIN[letter[0]], text)
        if not text.isascii():
            return _BETWEEN_WORDS.sub(" ", unicodedata.normalize("NFC", text)).strip()
    if text.isalpha():
        return text.lower()
    return b" ".join(text.encode().lower().translate(_ASCII, b"'`").split()).decode()
