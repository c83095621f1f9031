"""Notices on their way to the screen, from whichever thread has them."""

from collections import deque


class Notices:
    def __init__(self) -> None:
        self._waiting: deque[str] = deque()

    def __call__(self, notice: str) -> None:
        self._waiting.append(notice)

    def take(self) -> list[str]:
        return list(dict.fromkeys(self._waiting.popleft() for _ in range(len(self._waiting))))
