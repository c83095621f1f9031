"""What `help COMMAND` says beyond the command's row in the table."""

_BY_OPERATION = "The names that end in i move by operations even in a LODA program's reading."

DETAILS = {
    "step": (_BY_OPERATION,),
    "next": (_BY_OPERATION,),
    "continue": ("'continue 3' goes where three of them would: the hits of all breakpoints count.",),
    "run": ("A breakpoint on the first operation stops it too. N is another n for a LODA program.",),
    "break": ("For example 'break 7', 'break 7 if $0 > 5' or 'break op div'.",),
    "tbreak": ("It is not saved.",),
    "condition": ("'condition 1 $0 > 5' sets one, and 'condition 1' removes it.",),
    "watch": (
        "'watch $1 > 5' stops when that becomes true, and when it becomes false again.",
        "'watch $$1' stays with the cell that $1 points at now; 'watch $$1 + 0' follows the pointer.",
    ),
    "print": (
        "The formats are /x hexadecimal, /o octal, /t binary, /d decimal and /c character.",
        "For example 'p $0, $1' or 'p/t $2 % 256'.",
    ),
    "display": ("It takes the formats of print, as in 'display/x $0'.",),
    "list": ("'list -' shows what comes before, 'list 3,12' a range, and 'list .' where the run is.",),
    "set": ("'set var $1 = 5' and 'set $1 += 2' work too.",),
}
