"""Evening out the characters that keyboards, word processors and spreadsheets put in a value."""

import re
import unicodedata

from ....engine.errors import InputError

# No value is this long. The cap also bounds the work of every pattern in this package.
_LONGEST_VALUE = 100

_PLAIN = str.maketrans(
    {chr(wide): chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}  # full-width ASCII
    | dict.fromkeys("º˚⁰ᵒ∘", "°")
    | dict.fromkeys("’‘′´`ʹʼ", "'")
    | dict.fromkeys("”“″ʺ", '"')
    | dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad", "")
    | {"℃": "°C", "℉": "°F"}
)
DITTO = "〃"
_DITTOS = frozenset(
    (DITTO, '"', "''", ",,", "„", "»", '-"-', "do", "do.", "ditto", "dito", "idem", "id.", "same")
)


def clean(text: str) -> str:
    """The text with plain signs and single spaces. Overlong text comes back as a mark that nothing reads."""
    if not text.isascii():
        text = text.replace("Â°", "°").translate(_PLAIN)  # Â° is UTF-8 that Excel took for a code page
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_VALUE else "\ufffd"


def words(text: str) -> list[str]:
    """The letters and digits of a name, in lower case and without accents."""
    text = clean(text).casefold()
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", text)


def decimal(figures: str) -> float:
    return float(figures.replace(",", ".").replace(" ", ""))


def shown(text: str) -> str:
    """A user's text, quoted for a message: short, and with no character that a terminal would obey."""
    text = text.strip()
    visible = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:40])
    return f'"{visible}{"..." if len(text) > 40 else ""}"'


def refusal(text: str, what: str, expected: str) -> InputError:
    """The error for text that is not the kind of value wanted."""
    return InputError(f"{shown(text) if text.strip() else 'A blank'} is not {what}; expected {expected}.")


def is_ditto(text: str) -> bool:
    return len(text) < 6 and clean(text).lower() in _DITTOS
