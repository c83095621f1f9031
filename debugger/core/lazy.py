"""References to objects whose modules are imported on first use, so that a run pays only for what it needs.

A reference is written `package.module:name`. A test resolves every one that a language holds.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Lazy(Generic[T]):
    """An object that `get` imports."""

    def __init__(self, reference: str) -> None:
        self._module, _, self._name = reference.partition(":")

    def get(self) -> T:
        found: T = getattr(import_module(self._module), self._name)
        return found


class LazyFunction(Lazy[Any]):
    """A function that is imported when it is called."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.get()(*arguments, **keywords)


def functions_in(package: str) -> Callable[[str], LazyFunction]:
    """For a table whose references, written `module:name`, all lie in one package."""
    return lambda reference: LazyFunction(f"{package}.{reference}")
