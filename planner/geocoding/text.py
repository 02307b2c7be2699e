"""Names as they are compared: whatever their case, accents and punctuation."""

import re
import unicodedata

# Letters that Unicode does not take apart, and marks that join the parts of a word.
_PLAIN = str.maketrans(
    dict(zip("øłđðħıŧə", "olddhite", strict=True))
    | {"æ": "ae", "œ": "oe", "þ": "th"}
    | dict.fromkeys("'`´‘’ʻʼʽʾʿʹʺ\u00ad\u200b\u200c\u200d\ufeff")
)
# Accents, and the optional vowels of Hebrew and Arabic. The marks of other scripts are letters.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f\u0670]")
_BETWEEN_WORDS = re.compile("[^\\w\u0900-\u0dff\u0e00-\u109f\u1780-\u17ff\u3099\u309a]+|_")
_ASCII = bytes(code if chr(code).isalnum() and code < 128 else 32 for code in range(256))


def folded_name(text: str) -> str:
    """Lower-case words with one space between them: ``Saint-Étienne`` is ``saint etienne``."""
    if text.isascii():
        return " ".join(text.lower().encode().translate(_ASCII, b"'`").decode().split())
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.translate(_PLAIN)).casefold())
    return " ".join(_BETWEEN_WORDS.sub(" ", unicodedata.normalize("NFC", plain).translate(_PLAIN)).split())
