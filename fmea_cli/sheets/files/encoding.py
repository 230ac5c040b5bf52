"""Turn the bytes of a text file into characters."""

import codecs
import re
import unicodedata
from collections.abc import Callable

from fmea_cli.model.errors import InputError, NoFmeaError
from fmea_cli.model.notes import Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = ("cp1252", "cp1250", "cp1254", "mac_roman", "cp850")
_OTHERS = ("cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r", "cp866")
_SAMPLE = 1 << 16


def decode(data: bytes, encoding: str | None, recognise: Callable[[str], float]) -> tuple[str, list[Note]]:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if known := encoding or marked or _unmarked_utf16(data):
        try:
            return data.decode(known).lstrip("\ufeff"), []
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"line {line} is not valid {known}. Name the right --encoding, or save the file as UTF-8."
            ) from None
    if _is_binary(data[:_SAMPLE].rstrip(b"\0")):
        raise NoFmeaError("this is not a spreadsheet. Give an xlsx, xls, ods, CSV or Markdown file.")
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        if mended := _mostly_utf8(data):
            message = "The file is UTF-8 but for a few bytes, which were read as cp1252. Save it again as UTF-8."
            return mended, [Note("guessed-encoding", "info", message)]
        guess = _guess(data, recognise)
    message = f"The file is not UTF-8, and was read as {guess}. If letters look wrong, pass --encoding."
    return data.decode(guess), [Note("guessed-encoding", "info", message)]


def _is_binary(head: bytes) -> bool:
    """Fixed-width exports pad their text with NUL, so that alone is no sign."""
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", head))
    return head.startswith(b"%PDF") or (b"\0" in head and (b"\n" not in head or 200 * controls > len(head)))


def _mostly_utf8(data: bytes) -> str | None:
    """Pasting from an older file leaves a stray byte in text that is otherwise sound."""
    text = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    foreign, bad = len(text) - len(text.encode("ascii", "ignore")), len(stray.findall(text))
    if 4 * bad > foreign:
        return None
    return stray.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:_SAMPLE]
    for name, line_end in (("utf-16-le", b"\n\0"), ("utf-16-be", b"\0\n")):
        ends = sum(match.start() % 2 == 0 for match in re.finditer(line_end, head))
        if len(data) % 2 == 0 and ends and ends * 2 > head.count(b"\n") and b"\0\0\0" not in head:
            return name
    return None


def _guess(data: bytes, recognise: Callable[[str], float]) -> str:
    """Prefer the encoding under which the header is recognised; statistics misjudge short files."""
    samples = {}
    for name in _WESTERN + _OTHERS:
        try:
            samples[name] = data.decode(name)[:_SAMPLE]
        except UnicodeDecodeError:
            continue
    scores = {name: _label_score(text, recognise) for name, text in samples.items()}
    best = [name for name in samples if scores[name] >= max(scores.values()) - 0.05]
    western = [name for name in best if name in _WESTERN]
    if len(best) == 1:
        return best[0]
    if western:
        likeliest = min(western, key=lambda name: _oddness(samples[name]))
        if len(western) == len(best) or _oddness(samples[likeliest]) < 0.25:
            return likeliest
        best = [name for name in best if name not in western]

    from charset_normalizer import from_bytes

    sample = data[: data.rfind(b"\n", 0, _SAMPLE) + 1 or _SAMPLE]
    match = from_bytes(sample, cp_isolation=best).best()
    return match.encoding if match and match.encoding in best else best[0]


def _label_score(text: str, recognise: Callable[[str], float]) -> float:
    cells = re.split(r"[,;\t|\r\n]", "\n".join(text.splitlines()[:25]))
    return sum(recognise(cell) for cell in cells[:400] if len(cell) > 1 and not cell.isascii())


def _oddness(text: str) -> float:
    """The share of non-ASCII characters that no Western word would hold where they stand."""
    odd = total = 0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        at, character = match.start(), match[0]
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        total += 1
        around = text[max(at - 3, 0) : at + 4]
        if not (before.isascii() or after.isascii()) or len(around.encode("ascii", "ignore")) < len(around) - 3:
            odd += 1
        elif character.isalpha():
            # Alone in a cell, Romanian Ţ is the Turkish Ş of a severity column.
            alone = character == "Ţ" and not (before.isalpha() or after.isalpha())
            odd += (character.isupper() and before.islower()) or character in "ƒˆªºðþýÐÞÝ" or alone
        elif character not in "’´–—\xa0…°":
            odd += before.isalpha() and (after.isalpha() or unicodedata.category(character) != "Pf")
    return odd / max(total, 1)
