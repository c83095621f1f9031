"""Imports gmpy2 in a tenth of its usual time.

gmpy2 2.3 asks `importlib.metadata` for its own version, which pulls in the `email` package and takes as long as the
rest of a short run. During the import, a stand-in gives that one answer from the name of gmpy2's metadata folder.
"""

import os
import sys
import threading
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

LLVM_THREAD = "LLVM"
"""The name of the one thread that is known to import nothing."""
_METADATA = "importlib.metadata"


class _MetadataStandIn(ModuleType):
    """Any other question goes to the real module."""

    def __init__(self, gmpy2_version: str) -> None:
        super().__init__(_METADATA)
        self._gmpy2_version = gmpy2_version

    def version(self, distribution_name: str) -> Any:
        return self._gmpy2_version if distribution_name == "gmpy2" else self.__getattr__("version")(distribution_name)

    def __getattr__(self, name: str) -> Any:
        self.withdraw()
        return getattr(import_module(_METADATA), name)

    def withdraw(self) -> None:
        if sys.modules.get(_METADATA) is self:
            del sys.modules[_METADATA]


def import_gmpy2() -> ModuleType:
    # Another thread could import the stand-in for its own use.
    is_alone = sum(thread.name != LLVM_THREAD for thread in threading.enumerate()) == 1
    if _METADATA in sys.modules or not is_alone or not (version := _installed_version()):
        return import_module("gmpy2")
    sys.modules[_METADATA] = stand_in = _MetadataStandIn(version)
    try:
        return import_module("gmpy2")
    finally:
        stand_in.withdraw()


def _installed_version() -> str | None:
    spec = find_spec("gmpy2")
    try:
        beside = os.listdir(os.path.dirname(os.path.dirname(spec.origin))) if spec and spec.origin else []
    except OSError:
        return None
    folders = [name for name in beside if name.startswith("gmpy2-") and name.endswith(".dist-info")]
    return folders[0].removeprefix("gmpy2-").removesuffix(".dist-info") if len(folders) == 1 else None
