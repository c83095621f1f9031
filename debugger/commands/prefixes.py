"""What a shortened name means.

Users' scripts and fingers hold prefixes, so a new name must never take one over or make it ambiguous. The released
names are therefore listed here and asked first, and no table can change their answer. At a release, the names that
it adds become one more rank, at the end.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Released(NamedTuple):
    ranks: tuple[str, ...]
    """Names, separated by spaces. A prefix means a name of the first rank in which it matches any."""
    aliases: Mapping[str, str]

    def matches(self, word: str) -> list[str]:
        ranks = [rank.split() for rank in self.ranks]
        if word in self.aliases or any(word in rank for rank in ranks):
            return [self.aliases.get(word, word)]
        return next(filter(None, ([name for name in rank if name.startswith(word)] for rank in ranks)), [])


RELEASED_COMMANDS = Released(
    ranks=(
        "step back next reverse-next finish continue reverse-continue until goto restart play break watch delete "
        "enable disable ignore print display info backtrace why set reload record help quit",
        "toggle undisplay frame sentence hint history terms profile input eof",
        "faster slower pause search search-again view tab tab-back zoom edit console",
    ),
    aliases={
        "s": "step",
        "reverse-step": "back",
        "rs": "back",
        "n": "next",
        "rn": "reverse-next",
        "c": "continue",
        "rc": "reverse-continue",
        "r": "restart",
        "b": "break",
        "d": "delete",
        "p": "print",
        "i": "info",
        "bt": "backtrace",
        "where": "backtrace",
        "exit": "quit",
    },
)
RELEASED_TOPICS = Released(
    ranks=("memory variables loops labels breakpoints output input display",),
    aliases={"i": "input", "watchpoints": "breakpoints"},
)


def meanings(word: str, released: Released, spellings: Mapping[str, str]) -> list[str]:
    """The names that a word may mean; one, unless it is unknown or ambiguous.

    `spellings` maps each of today's names to itself, and each alias to its name.
    """
    old = released.matches(word)
    if len(old) == 1:
        return old
    if word in spellings:
        return [spellings[word]]
    known = " ".join(released.ranks).split()
    return old + [name for name in dict.fromkeys(spellings.values()) if name.startswith(word) and name not in known]
