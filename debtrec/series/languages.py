"""The words for months and quarters in many languages, from Unicode's locale data."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

# Each takes a moment to load, so they are tried in turn. Where two disagree, the first wins.
LANGUAGES = (
    *("en", "de", "fr", "es", "it", "pt", "nl", "de_AT", "sv", "da", "nb", "pl", "cs", "sk"),
    *("hu", "ro", "tr", "id", "fi", "ru", "uk", "el"),
)
_UNOFFICIAL = {"mrz": 3, "maerz": 3}  # German, as Excel writes it and without its umlaut
_SHORTEST = 3  # letters in an abbreviation


def fold(text: str) -> str:
    """Put text in lower case, without accents, for comparing."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).replace("ı", "i")
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def folded_words(text: str) -> set[str]:
    """Return the words of a list, ready for comparing."""
    return set(fold(text).split())


def month_named(word: str) -> int:
    """Return the month that a folded word names or abbreviates, or else 0."""
    return next(iter(meanings), 0) if len(meanings := _meanings(word)) == 1 else 0


def means_quarter(word: str) -> bool:
    """Say whether a folded word is "quarter", or its start, in some language."""
    return _meanings(word) == {0}


@lru_cache(10_000)
def _meanings(word: str) -> set[int]:
    """Return what the word may mean, in the first language that has it or a word that it starts."""
    for vocabulary in _vocabularies() if len(word) >= _SHORTEST else ():
        if word in vocabulary:
            return {vocabulary[word]}
        if meanings := {month for name, month in vocabulary.items() if name.startswith(word)}:
            return meanings
    return set()


def _vocabularies() -> Iterator[dict[str, int]]:
    yield from map(_vocabulary, LANGUAGES)
    yield _UNOFFICIAL


@cache
def _vocabulary(language: str) -> dict[str, int]:
    """Map each name of a month to its number, and each word for a quarter to 0."""
    from babel.dates import get_month_names, get_quarter_names

    vocabulary: dict[str, int] = {}
    for width in ("wide", "abbreviated"):
        for context in ("format", "stand-alone"):
            months = get_month_names(width, context, language)
            vocabulary |= {fold(name).rstrip("."): month for month, name in months.items()}
        quarters = get_quarter_names(width, "format", language).values()
        words = (set(re.findall(r"[^\W\d]+", fold(name))) for name in quarters)
        vocabulary |= dict.fromkeys(set.intersection(*words), 0)
    return vocabulary
