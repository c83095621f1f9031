"""The functions that native blocks are run by, and call for their input and output."""

HELPERS = """
; Runs one block after another.
define i64 @run(i64 %first) {
entry:
  br label %loop
loop:
  %address = phi i64 [%first, %entry], [%next, %loop]
  %block = inttoptr i64 %address to ptr
  %next = call i64 %block()
  %is.over = icmp eq i64 %next, 0
  br i1 %is.over, label %done, label %loop
done:
  ret i64 0
}

; Writes a number's characters from place %at on, the last digit first. Gives the place after them.
define i64 @write_number(ptr %output, i64 %at, i64 %number) {
entry:
  %is.negative = icmp slt i64 %number, 0
  %negated = sub i64 0, %number
  %size = select i1 %is.negative, i64 %negated, i64 %number
  %sign = getelementptr i32, ptr %output, i64 %at
  store i32 45, ptr %sign
  %sign.length = zext i1 %is.negative to i64
  %start = add i64 %at, %sign.length
  br label %measure
measure:
  %uncounted = phi i64 [%size, %entry], [%shorter, %measure]
  %so.far = phi i64 [%start, %entry], [%end, %measure]
  %end = add i64 %so.far, 1
  %shorter = udiv i64 %uncounted, 10
  %is.measured = icmp eq i64 %shorter, 0
  br i1 %is.measured, label %write, label %measure
write:
  %unwritten = phi i64 [%size, %measure], [%rest, %write]
  %after = phi i64 [%end, %measure], [%place, %write]
  %place = sub i64 %after, 1
  %rest = udiv i64 %unwritten, 10
  %digit = urem i64 %unwritten, 10
  %narrow = trunc i64 %digit to i32
  %character = add i32 %narrow, 48
  %address = getelementptr i32, ptr %output, i64 %place
  store i32 %character, ptr %address
  %is.written = icmp eq i64 %rest, 0
  br i1 %is.written, label %done, label %write
done:
  ret i64 %end
}

; Reads a plain integer from place %at on: ASCII spaces, a sign, up to 18 digits, and then a space, which it leaves.
; Gives the place after the digits and stores the integer, or gives -1 for any other text.
define i64 @read_number(ptr %input, i64 %at, i64 %length, ptr %result) {
entry:
  br label %look
look:
  %place = phi i64 [%at, %entry], [%next, %skip], [%next, %sign], [%next, %digit]
  %size = phi i64 [0, %entry], [0, %skip], [0, %sign], [%longer, %digit]
  %digits = phi i64 [0, %entry], [0, %skip], [0, %sign], [%more, %digit]
  %factor = phi i64 [0, %entry], [0, %skip], [%signed, %sign], [%kept, %digit]
  %next = add i64 %place, 1
  %is.before = icmp eq i64 %factor, 0
  %is.there = icmp ult i64 %place, %length
  br i1 %is.there, label %read, label %other
read:
  %address = getelementptr i32, ptr %input, i64 %place
  %narrow = load i32, ptr %address
  %character = zext i32 %narrow to i64
  switch i64 %character, label %digit [
    i64 9, label %space  i64 10, label %space  i64 13, label %space  i64 32, label %space
    i64 43, label %sign  i64 45, label %sign
  ]
space:
  br i1 %is.before, label %skip, label %after
skip:
  br label %look
sign:
  %signed = sub i64 44, %character
  br i1 %is.before, label %look, label %other
digit:
  %value = sub i64 %character, 48
  %tens = mul i64 %size, 10
  %longer = add i64 %tens, %value
  %more = add i64 %digits, 1
  %kept = select i1 %is.before, i64 1, i64 %factor
  %is.digit = icmp ult i64 %value, 10
  %is.short = icmp ule i64 %more, 18
  %is.plain = and i1 %is.digit, %is.short
  br i1 %is.plain, label %look, label %other
after:
  %number = mul i64 %size, %factor
  store i64 %number, ptr %result
  %has.digits = icmp ne i64 %digits, 0
  %end = select i1 %has.digits, i64 %place, i64 -1
  ret i64 %end
other:
  ret i64 -1
}
"""
HELPER_DECLARATIONS = "declare i64 @write_number(ptr, i64, i64)\ndeclare i64 @read_number(ptr, i64, i64, ptr)"
