"""`info TOPIC`, over the common topics and each language's."""

from debugger.commands import breakpoints
from debugger.commands.prefixes import RELEASED_TOPICS, meanings
from debugger.core.command import Topic
from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.lazy import LazyFunction
from debugger.core.replies import Reply
from debugger.languages.registry import LANGUAGES, language_of, not_in_language
from engines.errors import did_you_mean, quoted

_MEMORY = LazyFunction("debugger.commands.inspection:memory")
_COMMON = (
    Topic("memory", _MEMORY),
    Topic("variables", _MEMORY),
    Topic("locals", _MEMORY),
    Topic("breakpoints", breakpoints.breakpoint_list),
    Topic("display", LazyFunction("debugger.commands.inspection:display")),
)
_OF_LANGUAGES = [topic for language in LANGUAGES for topic in language.commands.get().topics]
TOPICS = list(dict.fromkeys(topic.name for topic in (*_COMMON, *_OF_LANGUAGES)))


def find_topic(word: str) -> str:
    """The topic that a name or a prefix means. Raises `CommandError`."""
    names = meanings(word.lower(), RELEASED_TOPICS, {name: name for name in TOPICS})
    if len(names) != 1:
        hint = "" if names else did_you_mean(word.lower(), TOPICS)
        problem = f"{quoted(word)} names no one topic" if word else "info needs a topic"
        raise CommandError(problem, hint=hint or f"choose from {', '.join(names or TOPICS)}")
    return names[0]


def info(context: Context, text: str) -> Reply:
    word, _, argument = text.partition(" ")
    name = find_topic(word)
    for topic in (*language_of(context.debuggee).commands.get().topics, *_COMMON):
        if topic.name == name:
            if argument and not topic.takes_argument:
                raise CommandError(f"'info {name}' takes no argument, so {quoted(argument)} is too much")
            return topic.handler(context, argument)
    return Reply([not_in_language(context.debuggee, name).message])
