"""Cells that hold one of a few words, in any of their usual spellings."""

import re
from collections.abc import Mapping

from scheduler.domain.text import did_you_mean, fold


class Choice:
    """Made from each word and its other spellings, separated by commas. Calling it reads a cell."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self.words = tuple(words)
        self._meanings = {
            _bare(spelling): word
            for word, others in words.items()
            for spelling in filter(None, [word, *others.split(",")])
        }

    def get(self, text: str) -> str | None:
        """The word that the text means, if any."""
        return self._meanings.get(_bare(text))

    def __call__(self, text: str) -> str:
        """The word that the text means. Raises ValueError with the fix."""
        if (word := self.get(text)) is None:
            hint = did_you_mean(text[:100], self.words)
            raise ValueError(f"use one of {', '.join(self.words)}" + (f" ({hint})" if hint else ""))
        return word


def _bare(text: str) -> str:
    return re.sub(r"[\s_.'\u2019-]", "", fold(text))
