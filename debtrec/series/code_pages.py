"""Tell which language's encoding a download has, if it is not Unicode."""

import codecs
import re

# What Windows, and so Excel and most publishers, write in each part of the world.
_WESTERN = "cp1252"
_LATIN = [_WESTERN, "cp1250", "cp1254"]
_NOT_LATIN = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "big5", "cp949"]
# A few headings are slim evidence, and a lone £ is as good a Polish Ł.
_ODDS_TO_BEAT_WESTERN = 2
# Half of these end in an ASCII byte, so chardet rules out Japanese where they are many.
_KANA = re.compile(rb"(?:\x83[\x40-\x96]){3}")
_SAMPLE_BYTES = 2_000_000


def foreign_code_page(data: bytes) -> str | None:
    """Return the likeliest code page, or None if the text is mostly UTF-8, or Western."""
    sample = data[:_SAMPLE_BYTES]
    if sample.isascii() or sample.startswith(codecs.BOM_UTF8) or b"\0" in sample[:400]:
        return None
    # Numbers, and labels that recur in every row, would drown the headings.
    unnumbered = dict.fromkeys(sample.translate(None, b"0123456789").splitlines())
    lines = [line for line in unnumbered if not line.isascii()]
    strays = [line for line in lines if line.decode(errors="ignore").encode() != line]
    if 2 * len(strays) <= len(lines):
        return None
    if _KANA.search(words := b"\n".join(lines)):
        return "cp932"
    import chardet

    # Accents come singly, and the letters of other scripts in runs.
    pages = _LATIN + _NOT_LATIN if re.search(rb"[\x80-\xff]{2}", words) else _LATIN
    guesses = chardet.detect_all(
        words, ignore_threshold=True, include_encodings=pages, prefer_superset=True
    )
    odds = {codecs.lookup(g["encoding"]).name: g["confidence"] for g in guesses if g["encoding"]}
    odds[_WESTERN] = odds.get(_WESTERN, 0) * _ODDS_TO_BEAT_WESTERN
    best = max(odds, key=odds.__getitem__)
    return best if best != _WESTERN else None
