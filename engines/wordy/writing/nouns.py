"""Kinds of nouns, each with the adjectives that suit all of them.

A kind is narrow enough that a verb which fits one of its nouns fits the rest. Every word that starts with a vowel
takes "an", and no other does. Short words are plentiful because LITERAL and RAND can use nothing else.
"""

from typing import NamedTuple


class Kind(NamedTuple):
    adjectives: str
    nouns: str
    """A plural that breaks the rules follows a slash."""
    owned: bool = True
    """Whether "his", "her" and "our" suit these nouns."""


KINDS = {
    "adult": Kind(
        "old shy sly sad kind tall wise thin calm busy lazy poor young tired merry weary proud jolly quiet stout "
        "clever gentle sleepy polite patient cheerful friendly elderly",
        "man/men spy nun cook maid monk poet lady king duke earl lord baker woman/women clerk nurse judge guard mayor "
        "queen widow vicar miner guest actor tutor farmer sailor miller doctor tailor potter weaver priest porter "
        "singer captain teacher painter soldier butcher gardener shepherd stranger merchant carpenter",
        owned=False,
    ),
    "child": Kind(
        "shy sad wet tall thin pale bold good small eager happy brave tired little clever hungry sleepy curious",
        "boy lad girl lass twin child/children pupil youth scout orphan student",
        owned=False,
    ),
    "relative": Kind(
        "dear kind wise shy good clever eldest youngest",
        "son aunt uncle niece sister cousin friend nephew brother daughter neighbour",
    ),
    "pet": Kind(
        "old fat big wet shy lazy grey tiny thin black brown white small little sleepy hungry faithful",
        "cat dog pup puppy hound kitten spaniel terrier",
    ),
    "beast": Kind(
        "old fat big lame lazy grey thin black brown white young weary gentle hungry patient stubborn",
        "cow pig ewe ram ox/oxen goat mule mare pony lamb calf/calves bull colt horse donkey",
    ),
    "fowl": Kind("fat old red lame grey plump white brown noisy greedy speckled", "hen duck goose/geese chick turkey"),
    "bird": Kind(
        "shy big wild bold small young noisy little hungry",
        "owl jay crow wren lark dove gull hawk rook robin raven finch heron thrush pigeon magpie sparrow swallow",
        owned=False,
    ),
    "wildlife": Kind(
        "sly shy old fat wild thin grey brown young timid hungry frightened",
        "fox rat hare wolf/wolves mouse/mice stoat otter badger rabbit weasel squirrel",
        owned=False,
    ),
    "pastry": Kind(
        "hot big warm tiny huge fine fresh sweet small crisp golden sticky delicious",
        "pie bun cake tart loaf/loaves roll scone muffin biscuit pudding pancake",
    ),
    "fruit": Kind(
        "big ripe soft fine sweet juicy small large fresh golden",
        "fig pear plum lime apple peach lemon melon grape cherry orange apricot",
    ),
    "vegetable": Kind(
        "big raw huge fine fresh small large muddy",
        "yam leek beet onion carrot turnip potato/potatoes radish parsnip cabbage pumpkin",
    ),
    "flower": Kind(
        "red wild pink pale tiny white small yellow lovely purple fragrant",
        "rose lily iris tulip daisy poppy flower orchid",
    ),
    "tree": Kind(
        "old big tall bare dead young great shady ancient crooked",
        "oak elm ash fir yew tree pine birch beech cedar maple willow poplar chestnut",
        owned=False,
    ),
    "garment": Kind(
        "old new red wet blue grey pink torn warm thin green black white brown faded shabby yellow woollen",
        "hat cap coat cape gown robe vest sock shirt skirt dress scarf/scarves shawl cloak apron jacket",
    ),
    "dish": Kind(
        "old new big tin blue clay tiny white empty dirty small greasy silver copper chipped",
        "cup mug jug pot pan jar bowl dish tray plate kettle teapot saucer",
    ),
    "container": Kind(
        "old big huge full heavy empty small large dusty little battered",
        "box bag tub sack case crate trunk chest basket barrel bucket parcel suitcase",
    ),
    "blade": Kind(
        "old new big dull long rusty blunt heavy trusty",
        "axe saw hoe knife/knives spade blade sword scythe chisel sickle hatchet",
    ),
    "trinket": Kind(
        "old odd gold tiny rare fine brass shiny small silver little curious precious",
        "key pin ring coin bell comb watch medal spoon chain locket button brooch whistle thimble",
    ),
    "furniture": Kind(
        "old new big oak low pine heavy small dusty wooden broken little rickety",
        "bed cot desk table chair bench stool shelf/shelves cradle dresser cupboard",
    ),
    "door": Kind(
        "old big red low side back iron blue front heavy green outer wooden narrow little",
        "door gate hatch window shutter",
        owned=False,
    ),
    "lamp": Kind("old big oil tiny small little spare", "lamp stove lantern"),
    "boat": Kind(
        "old new red big blue tiny long small leaky green little wooden narrow",
        "boat raft punt canoe barge ferry skiff dinghy",
    ),
    "vehicle": Kind(
        "old new red big blue heavy empty rusty muddy little creaking", "van car cart wagon truck lorry tractor"
    ),
    "building": Kind(
        "old big new tiny dark grey damp empty stone small white little ruined lonely ancient",
        "inn hut barn mill shed hall shop house cabin tower chapel church castle stable cottage",
        owned=False,
    ),
    "room": Kind(
        "big dim dark cold warm tiny cosy damp empty dusty small quiet narrow gloomy",
        "room hall loft attic study cellar pantry kitchen parlour library workshop",
        owned=False,
    ),
    "field": Kind(
        "wet big wide open green empty muddy quiet sunny frozen",
        "yard park field marsh garden meadow valley orchard pasture",
        owned=False,
    ),
    "road": Kind(
        "old wet long dark wide dusty muddy steep stony narrow winding",
        "road lane path track trail street",
        owned=False,
    ),
    "water": Kind(
        "icy deep cold dark wide calm clear still muddy quiet shallow",
        "bay lake pond pool river brook creek canal stream harbour",
        owned=False,
    ),
    "slope": Kind("big low high bare steep green rocky grassy", "hill bank ridge slope cliff mountain", owned=False),
    "barrier": Kind("old low high long tall mossy garden broken", "wall fence hedge", owned=False),
    "text": Kind(
        "old new odd sad long short funny little strange curious",
        "note poem book card page essay novel letter report message",
    ),
    "tale": Kind(
        "old odd sad long wild grim funny short silly strange wonderful", "tale joke story fable", owned=False
    ),
    "song": Kind(
        "old new sad slow soft merry sweet short gentle simple cheerful",
        "song tune hymn carol ballad melody",
        owned=False,
    ),
    "picture": Kind("old new odd big fine tiny rough small little careful", "map plan chart sketch picture portrait"),
}

NAMES = (
    "Ann Amy Ben Dan Eva Ian Ivy Joe Kit Leo Max Meg Ned Sam Tom Zoe Anna Bess Cora Emma Finn Hugh Jack Jane Kate Lucy "
    "Mary Nell Nora Omar Owen Paul Ravi Ruth Alice Amina Clara David Edith Felix Grace Henry Jacob Laura Maria Oscar "
    "Peter Priya Simon Agatha Arthur Edward Esther Hannah Martha Oliver Samuel Thomas Eleanor Matilda William Margaret"
)


def singular_and_plural(entry: str) -> tuple[str, str]:
    noun, _, plural = entry.partition("/")
    if plural:
        return noun, plural
    if noun.endswith("y") and noun[-2] not in "aeou":
        return noun, noun[:-1] + "ies"
    return noun, noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def article_for(word: str) -> str:
    """Right for the words of this package, which has no "hour" and no "useful"."""
    return "an" if word[0].lower() in "aeiou" else "a"
