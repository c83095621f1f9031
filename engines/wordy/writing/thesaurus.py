"""Words that can be swapped into, or added to, a sentence that someone else wrote.

Nothing parses that sentence, so a word is listed only if its neighbours are enough to tell that it fits.
"""

from engines.wordy.writing.nouns import KINDS, Kind, singular_and_plural


def _synonyms(groups: str) -> dict[str, list[str]]:
    """Groups end at `;`. Words after `>` only replace others, because they have further meanings."""
    table: dict[str, list[str]] = {}
    for group in groups.split(";"):
        mutual, _, further = group.partition(">")
        words = [word.replace("_", " ") for word in mutual.split() + further.split()]
        for word in words[: len(mutual.split())]:
            table.setdefault(word, []).extend(other for other in words if other != word)
    return table


def _adjectives_by_noun(kinds: list[Kind]) -> dict[str, list[str]]:
    return {
        form: kind.adjectives.split()
        for kind in kinds
        for entry in kind.nouns.split()
        for form in singular_and_plural(entry)
    }


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


ADJECTIVES = _synonyms("""
    big large huge enormous immense > vast; small tiny > little; quick rapid swift > fast; quiet silent > hushed;
    happy cheerful merry > joyful; glad delighted > happy pleased; sad unhappy gloomy > sorrowful; tired weary > sleepy;
    angry furious > cross; afraid > scared frightened; strange curious peculiar > odd; beautiful lovely > handsome;
    clever > smart bright; foolish silly stupid; brave courageous > bold; cold chilly > icy; damp moist > wet;
    dirty filthy > grimy; difficult > hard tough; easy > simple; simple > plain; important > vital crucial;
    whole entire; wide broad; wealthy > rich; ancient > old; terrible dreadful awful horrible; wonderful marvellous
    splendid excellent > superb; obvious evident > clear plain; usual > normal customary; main > chief principal;
    exact precise; useful helpful > handy; sudden abrupt; famous > renowned; tidy neat; gentle > soft mild;
    short > brief; dark > dim gloomy; bright > brilliant; thin slender > slim; final > last; correct > right;
    previous > earlier; additional > extra further; original > first initial; various > diverse assorted;
    serious > grave; pleasant > nice agreeable; empty > vacant; necessary > needed essential; entire > full
""")
NOUNS = _synonyms("""
    road street > lane; path > track trail; house > home; shop > store; boat > vessel; ship > vessel; sea ocean;
    forest > wood woods; stream brook > creek; stone > rock; harbour harbor > port; boy lad; girl > lass; woman > lady;
    man > fellow; men > fellows; women > ladies; child > youngster; doctor > physician; friend > companion;
    story tale; gift > present; error mistake; errors mistakes; idea notion; answer reply > response; start beginning;
    problem > difficulty; problems > difficulties; method > technique; journey trip > voyage; middle > centre;
    smell > scent odour; noise > sound din; job > task; picture > image; car > automobile; sofa couch; pupil student;
    result outcome; results outcomes; purpose > aim; chance opportunity; moment > instant; part > portion; city > town;
    choice > option; danger > peril; meadow > field; author > writer; goal > aim objective; changes > alterations
""")
# A past tense is replaced only by one that is also a participle, in case it is one itself.
VERBS = _synonyms("""
    shouted yelled > cried; replied > answered responded; whispered murmured muttered; remarked > said observed;
    exclaimed > cried; inquired > asked; walked > strolled marched; hurried rushed > dashed hastened; stared gazed;
    glanced > looked peeped; began > started; closed > shut; laughed chuckled; smiled grinned; jumped > leaped;
    pulled tugged > dragged; pushed shoved; threw > tossed hurled flung; bought purchased; mended repaired > fixed;
    built constructed; stayed remained; noticed > observed; discovered > found; chose > picked selected;
    needed > required; drifted floated; wept sobbed > cried; grabbed seized > snatched; slept dozed;
    remembered recalled; shone gleamed glowed; trembled shivered; allowed permitted; placed > put set;
    vanished disappeared; allows > permits; contains > holds; provides > supplies; seemed > appeared; seems > appears
""")
VERBS_BEFORE_TO = _synonyms("""
    wanted wished; tried attempted; began > started; seemed appeared; seems appears; begins starts; wants > wishes;
    walked > strolled marched; hurried rushed > dashed hastened; whispered murmured; allowed permitted
""")
FOR_BUT = ["yet", "still,", "however,", "even so,", "all the same,", "nevertheless,"]
ANYWHERE = _synonyms("""
    perhaps maybe > possibly; almost nearly; often frequently; quickly swiftly rapidly; quietly softly silently;
    suddenly abruptly; usually normally generally; completely entirely wholly totally > fully; certainly surely;
    really > truly; finally eventually > at_last; immediately instantly > at_once; seldom rarely; merely > only just;
    hardly scarcely barely; happily cheerfully merrily; exactly precisely; clearly plainly; mostly mainly chiefly;
    extremely exceedingly > very; carefully > cautiously; gently > softly; currently > now;
    approximately > about roughly; especially particularly; sometimes > occasionally at_times; afterwards > later;
    until > till; although > though; upon > on; beneath underneath > under below; among amongst; whilst > while;
    toward towards; beside > next_to; someone somebody; everyone everybody; anyone anybody; nobody > no_one;
    therefore > thus hence; nevertheless nonetheless; cannot > can't; didn't > did_not; doesn't > does_not;
    don't > do_not; wasn't > was_not; weren't > were_not; isn't > is_not; aren't > are_not; couldn't > could_not;
    wouldn't > would_not; hadn't > had_not; haven't > have_not; won't > will_not; can't > cannot; i'm > I_am;
    i've > I_have; i'll > I_will; we'll > we_will; you'll > you_will; we're > we_are; you're > you_are;
    they're > they_are
""")
FOR_VERY = ["so", "quite", "really", "rather", "terribly", "extremely"]
DEGREES = ["very", "quite", "rather", "so", "fairly", "really"]

_GENERAL_KINDS = [
    Kind("new odd good main simple general original", "idea plan method rule answer question reason example approach"),
    Kind("new big real main chief serious", "problem mistake error danger difficulty risk change issue"),
    Kind("new old same usual whole current", "file program system version process project document list model"),
]
_STORY_KINDS = [
    *KINDS.values(),
    Kind("long cold dark quiet whole dreary", "night evening winter afternoon journey"),
    Kind("low soft calm clear quiet gentle", "voice tone whisper"),
    Kind("pale thin kind tired honest", "face"),
    Kind("sad dark pale tired bright", "eye"),
    Kind("thin cold pale small slender", "hand finger"),
    Kind("old busy quiet little sleepy", "town village city"),
    Kind("icy cold soft sharp bitter", "wind air breeze"),
    Kind("old bare cold dusty wooden", "floor stair"),
    Kind("wide dark grey empty", "sea sky ocean"),
    Kind("old fat lazy hungry", "sheep/sheep"),
]
GENERAL_ADJECTIVES = _adjectives_by_noun(_GENERAL_KINDS)
STORY_ADJECTIVES = GENERAL_ADJECTIVES | _adjectives_by_noun(_STORY_KINDS)
"""For a sentence in the past tense. Elsewhere a table or a key is seldom the kind that is wooden or brass."""

# A phrase has the comma that it needs. Those for stories suit only the past tense.
_COMMENTS = (
    "of course|in fact|apparently|as far as I know|to tell the truth|strangely enough|believe it or not|to be sure"
    "|for better or worse|by all accounts|naturally enough"
)
OPENINGS = ["So", "Still,", "Yet", "And", "Well,", "Indeed,", "Perhaps", "Besides,", "After all,", "Even so,"]
OPENINGS += [f"{comment[0].upper()}{comment[1:]}," for comment in _COMMENTS.split("|")]
STORY_OPENINGS = ["Then", "Later,", "Meanwhile,", "In the end,", "Some time later,", "As it happened,", *OPENINGS]
QUESTION_OPENINGS = ["And", "So", "But", "Then", "Tell me,", "Incidentally,", "By the way,"]
_ASIDES = [f", {comment}" for comment in f"too|though|however|I think|{_COMMENTS}".split("|")]
ENDINGS = [
    " now",
    " again",
    " today",
    ", perhaps",
    " as well",
    " after all",
    ", it seems",
    ", or so it seems",
    *_ASIDES,
]
STORY_ENDINGS = [
    *[" again", " then", " that day", " that night", " once more", " after all", " that morning", " that same evening"],
    *[", it seemed", ", as it happened", " all the same", ", or so it seemed", ", to everyone's surprise"],
    *_ASIDES,
]
QUESTION_ENDINGS = [" now", " again", " after all", ", then", ", exactly", ", I wonder", ", may I ask", ", anyway"]
AFTER_AUXILIARY = ["also", "still", "now", "indeed", "really", "surely", "certainly"]
AFTER_SUBJECT = ["also", "even", "really", "simply", "actually", "certainly"]

DETERMINERS = _set("the a an his her my our their your its")
SUBJECTS = _set("i he she we they")
FORMS_OF_BE = _set("is are am was were")
LINKING_VERBS = FORMS_OF_BE | _set("be been felt seemed seems looked grew became")
MODALS = _set("will would can could must should may might shall")
FORMS_OF_HAVE = _set("has have had")
AUXILIARIES = FORMS_OF_BE | MODALS | FORMS_OF_HAVE | _set("do does did cannot")
PARTICLES = _set("up out off down on over away back in for with through")
ADVERBS = _set("not never also still now then just only even ever always often so too very quite rather soon indeed")
JOINING_WORDS = PARTICLES | _set(
    "of to at by from into upon under behind before after and or but as that which who when while where if than"
)
PAST_TENSES = _set(
    "was were had did said went came saw took gave sat stood ran ate knew thought told felt began fell spoke grew "
    "drew threw wrote rode drove sang swam slept lit became flew broke woke wore"
)
PRESENT_TENSES = MODALS - {"would", "could"} | _set("is are am has have do does")
COMMON_OPENERS = DETERMINERS | _set(
    "he she it we they you there this that these those some all each every no nobody nothing everyone someone one two "
    "three many most both if when while in on at for to with by after before as"
)
"""First words that are never names, and so lose their capital when a phrase is put before them."""
QUESTION_WORDS = AUXILIARIES | _set("who what where when why how which")
TITLES = _set("mr mrs ms dr st prof")
