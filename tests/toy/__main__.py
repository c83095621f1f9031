import sys

from debugger.languages.registry import LANGUAGES
from tests.toy.language import TOY

LANGUAGES.append(TOY)

from debugger.cli import main  # noqa: E402

sys.exit(main())
