"""The grammar of the sentences that ldbg writes: scenes of village life, in the past tense.

In a rule, `|` parts alternatives, `3:` makes one three times as likely, `( )` groups, `[ ]` is optional and `<name>`
is another rule. No rule leads back to itself. Each kind of noun gives the rules `<kind>`, `<one kind>`, `<many kind>`,
`<the kind>` and `<bare kind>`: a phrase of either number, a singular, a plural, a singular with "the", and one with
no determiner.
"""

from engines.wordy.writing.nouns import KINDS, NAMES, Kind, singular_and_plural

_SENTENCES = {
    "sentence": """
        30: <clause> | 10: <time> , <clause> | 8: <event> <time> | 8: <person> <deeds>
        | 4: <clause> , and <clause> | 4: <action> (while|as) <background> | 4: <setting> , <action>
        | 2: <time> , <person> <deeds> | 2: <setting> , <person> <deeds> | <time> , <action> while <background>
        | <setting> , <person> <deeds> , (and|while) <action>
        | <time> , <person> <deeds> , (and|while) <person> <deeds>
        | <setting> , <person> <deeds> ; (then|later|afterwards|meanwhile ,) <person> <deeds>
    """,
    "addition": "8: , (and|while) <event> | 4: , and <state> | 2: , (and|while) <person> <deeds> "
    "| , while <background> , and <person> <deeds>",
    "clause": "10: <event> | <state> | <remark>",
    "event": "8: <action> | 2: <animal event> | <nature>",
    "action": "5: <person> <deed> | <person> <adverb> <task>",
    "deeds": "3: <task> and [then] <deed> | 2: <task> , <task> and <deed>",
    "setting": "2: (while|as) <background> | 2: (when|after|once|as soon as|before) <person> <task> | when <nature>",
    "background": """
        2: <nature> | 2: <animal event> | 3: <person> <pastime>
    """,
    "person": "8: <somebody> | 5: <name> | 4: (he|she|they|we|I) | 2: <people> | <name> and (I|<name>)",
    "somebody": "4: <one adult> | 2: <one child> | 2: (my|his|her|our|your|their) <bare relative>",
    "people": "3: <many adult> | 2: <many child> | (my|his|her|our|their) <plural relative>",
    "other": "3: <somebody> | 2: <name> | <people>",
    "name": "|".join(NAMES.split()),
    "adverb": "also|gladly|calmly|quietly|finally|happily|promptly|patiently|cheerfully",
    "time": """
        4: at (dawn|dusk|noon|last|six|ten|sunset|sunrise|midnight) | 3: (one|that) (day|night|morning|evening|winter)
        | 2: (after|before) (tea|dark|lunch|supper|dinner|sunset|breakfast) | 2: on (Monday|Tuesday|Friday|Sunday)
        | 2: in (May|June|July|March|April|the end|the spring|the autumn) | the next (day|week|morning)
        | last (week|year|night|month) | (a week|a day|two days|three weeks|an hour) later | long ago
    """,
}

_DEEDS = {
    "deed": "3: <task> | <pastime>",
    "task": "5: <chore> | 2: <errand> | 2: <journey> | <dealing>",
    "chore": """
        (ate|cut|made|baked|shared|tasted|sliced|served) <pastry>
        | (ate|cut up|picked|washed|tasted|sliced|weighed) <fruit>
        | (dug up|cut up|washed|boiled|cooked|chopped|roasted) <vegetable> [for (lunch|supper|dinner|the soup|the stew)]
        | (cut|drew|picked|planted|watered|smelled|admired) <flower>
        | (dyed|dried|washed|mended|folded|brushed|patched|hung up) <garment>
        | (put on|took off|tried on) (his|her|a|the) <bare garment>
        | (dried|wiped|washed|rinsed|filled|dropped|scrubbed|polished) <dish>
        | filled <one dish> with (tea|milk|soup|rice|water|cream|honey|cider)
        | (opened|packed|lifted|filled|emptied|weighed|dropped) <container>
        | filled <one container> with (hay|coal|wool|corn|salt|sand|straw|grain|flour|apples|turnips)
        | (oiled|wiped|cleaned|sharpened|put away|picked up) <blade>
        | (hid|lost|found|dropped|polished|examined) <trinket>
        | (moved|fixed|dusted|mended|painted|repaired) <furniture>
        | (shut|opened|closed|locked|bolted|painted|unlocked) <the door>
        | (lit|put out|cleaned|filled) <the lamp>
        | (mended|painted|tied up|launched|borrowed) <one boat>
        | (fixed|loaded|washed|parked|repaired|unloaded) <one vehicle>
        | (swept|aired|tidied|cleaned|painted|searched) <the room>
        | (fed|patted|washed|brushed|stroked|called) (<pet>|<beast>)
        | (fed|chased|counted|let out) <many fowl>
        | (read|wrote|signed|copied|burned|finished) <text>
        | (drew|made|copied|framed|studied) <picture>
        | (cut down|felled|climbed|pruned) <one tree>
        | (made|drank|poured|had) (some|a cup of|a mug of|a pot of) [hot|weak|sweet|strong] (tea|cocoa|coffee)
    """,
    "errand": """
        2: (put|set|left|laid|placed) (<dish>|<pastry>|<trinket>|<one text>) on the (table|desk|shelf|step|bench|sill)
        | 2: (hid|put|found|packed) (<trinket>|<garment>|<one text>) (in|inside) <one container>
        | (hid|left|found) (<trinket>|<one blade>|<one container>) (under|behind|near|by) (<the tree>|<the barrier>)
        | (took|carried|dragged|hauled) <container> (to|into) (<the building>|<the room>)
        | (led|took|drove) <beast> (to|into|across|out of) <the field>
        | hung <garment> (on a peg|on a nail|on a hook|on the line|by the fire|out to dry|behind the door)
        | (bought|sold|got) (<beast>|<fowl>|<pastry>|<fruit>|<dish>) (at the fair|in town|at the market)
        | (rowed|steered) <one boat> (across|over|around) <the water>
        | drove <one vehicle> ((up|down|along) <the road>|to <the building>)
        | (saw|met|spied|spotted|noticed|startled) <wildlife> (in <the field>|on <the road>|near <the building>)
        | (saw|heard|spotted) <bird> in <the tree>
    """,
    "journey": """
        2: (ran|went|rode|came|walked|hurried|strolled) ((up|down|along) <the road>|[back] to <the building>)
        | (ran|went|walked|climbed|trudged) (up|down|over) <the slope>
        | (ran|went|crept|came|stepped|slipped) (into|out of) <the room>
        | (swam|rowed|sailed) across <the water> | (crossed|left|reached) <the field>
        | (went|came|ran|rode|walked|hurried) home [for (tea|lunch|supper)|in the rain]
    """,
    "dealing": """
        3: (gave|sent|sold|took|offered|brought) (<pastry>|<fruit>|<flower>|<one trinket>|<one garment>) to <other>
        | (met|saw|paid|woke|helped|thanked|visited|greeted) <other>
        | (asked|begged) <other> for (help|work|news|advice|a loan|a job|a ride)
        | (wrote|sent|read) <one text> to <other> | (waved|spoke|bowed|nodded) to <other>
    """,
    "pastime": """
        2: (sat|lay|read|slept|dozed|stood|waited|rested) (<outdoors>|in <the room>|by the fire)
        | (sang|hummed|played|whistled) <song> | told <one tale> [to <other>]
        | (watched|sketched|followed) (<bird>|<wildlife>) | (looked|hunted|searched) for <one trinket>
        | (swam|fished|paddled) in <the water> | played (cards|chess|darts|the flute|the harp|the fiddle) [with <other>]
        | (talked|spoke|argued|chatted) about (the war|the past|the weather|the harvest|old times|money|books)
    """,
    "outdoors": "2: (under|beneath|by) <one tree> | (by|beside|near) <the water> | in <the field> "
    "| (outside|behind) <the building>",
}

_SCENERY = {
    "animal event": """
        2: <pet> (lay|sat|slept|dozed|played) (<outdoors>|by the fire|in the sun|on the (mat|rug|bed|step))
        | <pet> (ran after|chased|watched|sniffed at) (<one wildlife>|<fowl>)
        | 2: <beast> (stood|grazed|dozed|lay) (<outdoors>|in the (sun|mud|hay|shade))
        | <beast> (ate|chewed|munched) (the|some) [dry|wet|fresh|sweet] (hay|oats|grass|straw|clover)
        | <fowl> (pecked at|ate|found) (the|some) (corn|seed|grain|crumbs)
        | 2: <bird> ((sat|perched|hid|called) in <the tree>|(flew|circled|wheeled) over (<the field>|<the water>))
        | 2: <wildlife> ((ran|crept|darted|slipped) (across <the road>|into <the field>)|hid behind <the barrier>)
    """,
    "nature": """
        2: the [red|pale|low|huge] (sun|moon) (rose|set|sank|shone|hung) (over|behind) (<the slope>|<the building>)
        | the (sun|moon) (rose|set|came out|went down|came up)
        | 2: [the|cold|soft|fine|heavy] (rain|snow|sleet) fell [on (<the field>|<the road>|<the building>)]
        | (a|the) [icy|cold|warm|soft|gentle|bitter] (wind|breeze) (blew|swept) (over|across) (<the field>|<the water>)
        | [the|grey|thin|thick|white] (fog|mist|smoke) (lay|hung|drifted|rolled) over (<the field>|<the water>)
        | the [old|big|great|church] (bell|bells) rang [out|again] | the (sky|day|night) grew (dark|cold|pale|grey)
    """,
    "state": """
        3: (4: <somebody>|3: <name>|he|she) (was|felt|looked|seemed) <mood>
        | 2: (6: <people>|we|they) (were|felt|looked|seemed) <mood>
        | (<one pet>|<one beast>) was (asleep|awake|gone|hungry|restless|not far away)
        | <the room> smelled of (tar|soap|wax|smoke|bread|apples|lavender)
        | <the door> (was|stood) [still|wide] open | <the road> led (to <the building>|up <the slope>)
        | there was a (<bare container>|<bare furniture>) in <the room>
    """,
    "remark": """
        3: <person> (said no more|did not (mind|stay long|look back|say a word|ask why)|had no time to lose)
        | 2: <person> (came too late|got up late|had a long way to go|had to wait|kept very still|took a nap)
        | it (was|had been) a [very] (long|hot|wet|cold|dull|fine|busy|quiet) (day|week|year|night|summer)
        | (no one|nobody) (saw|met|came to see|spoke to|had seen) <other>
    """,
    "mood": "[very|so|quite|rather|a bit] (ill|sad|cold|calm|warm|tired|happy|proud|bored|cross|hungry|uneasy)",
}


def _noun_rules(name: str, kind: Kind) -> dict[str, str]:
    singulars, plurals = zip(*map(singular_and_plural, kind.nouns.split()), strict=True)
    owner = "| 4: (his|her|our|my|their|your)" if kind.owned else ""
    return {
        name: f"2: <one {name}> | <many {name}>",
        f"one {name}": f"(8: the | 5: a | that {owner}) <bare {name}>",
        f"many {name}": f"(8: the | 2: some | those | 3: (two|three|four|five|six) {owner}) <plural {name}>",
        f"the {name}": f"the <bare {name}>",
        f"bare {name}": f"3: <{name} noun> | 2: <{name} adjective> <{name} noun>",
        f"plural {name}": f"3: <{name} nouns> | 2: <{name} adjective> <{name} nouns>",
        f"{name} adjective": "|".join(kind.adjectives.split()),
        f"{name} noun": "|".join(singulars),
        f"{name} nouns": "|".join(plurals),
    }


RULES = {
    **_SENTENCES,
    **_DEEDS,
    **_SCENERY,
    **{rule: text for name, kind in KINDS.items() for rule, text in _noun_rules(name, kind).items()},
}

_SMALL_WORDS = "the a an and of to in on at by for with his her our my their your he she they we I , ;"
REPEATABLE = frozenset(_SMALL_WORDS.split())
"""Any other word appears once at most in a sentence."""
