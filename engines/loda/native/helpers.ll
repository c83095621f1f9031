; The operations that take a loop of their own. One that cannot give its exact result gives the least 64-bit integer,
; -9223372036854775808, and the caller hands over. Each ends soon on any input.
; A module gets only the definitions that it needs, so they are set apart by blank lines, and hold none.

declare i64 @llvm.abs.i64(i64, i1)
declare i64 @llvm.cttz.i64(i64, i1)
declare i64 @llvm.ctpop.i64(i64)
declare double @llvm.sqrt.f64(double)

; Rounded toward zero. The caller has checked the divisor. Many processors divide doubles several times as fast as 64-bit
; integers, and below 2^51 that is exact: a quotient that is no integer stays further from one than a double's error.
define i64 @quotient(i64 %a, i64 %b) {
entry:
  %a.shifted = add i64 %a, 2251799813685248
  %b.shifted = add i64 %b, 2251799813685248
  %either = or i64 %a.shifted, %b.shifted
  %is.small = icmp ult i64 %either, 4503599627370496
  br i1 %is.small, label %small, label %large
small:
  %x = sitofp i64 %a to double
  %y = sitofp i64 %b to double
  %real = fdiv double %x, %y
  %truncated = fptosi double %real to i64
  ret i64 %truncated
large:
  %whole = sdiv i64 %a, %b
  ret i64 %whole
}

; One step of Euclid's algorithm, as the operands often differ much in size, and then Stein's, which needs no division.
define i64 @op_gcd(i64 %a, i64 %b) {
entry:
  %a.size = call i64 @llvm.abs.i64(i64 %a, i1 false)
  %b.size = call i64 @llvm.abs.i64(i64 %b, i1 false)
  %a.less = icmp ult i64 %a.size, %b.size
  %small = select i1 %a.less, i64 %a.size, i64 %b.size
  %large = select i1 %a.less, i64 %b.size, i64 %a.size
  %no.small = icmp eq i64 %small, 0
  %no.room = icmp slt i64 %large, 0
  %trivial = or i1 %no.small, %no.room
  br i1 %trivial, label %larger, label %divide
larger:
  ret i64 %large
divide:
  %times = call i64 @quotient(i64 %large, i64 %small)
  %multiple = mul i64 %times, %small
  %rest = sub i64 %large, %multiple
  %divides = icmp eq i64 %rest, 0
  br i1 %divides, label %smaller, label %start
smaller:
  ret i64 %small
start:
  %either = or i64 %small, %rest
  %twos = call i64 @llvm.cttz.i64(i64 %either, i1 true)
  %small.twos = call i64 @llvm.cttz.i64(i64 %small, i1 true)
  %rest.twos = call i64 @llvm.cttz.i64(i64 %rest, i1 true)
  %small.odd = lshr i64 %small, %small.twos
  %rest.odd = lshr i64 %rest, %rest.twos
  br label %loop
loop:
  %x = phi i64 [%small.odd, %start], [%least, %loop]
  %y = phi i64 [%rest.odd, %start], [%odd, %loop]
  %difference = sub i64 %x, %y
  %gap.twos = call i64 @llvm.cttz.i64(i64 %difference, i1 true)
  %gap = call i64 @llvm.abs.i64(i64 %difference, i1 true)
  %below = icmp ult i64 %x, %y
  %least = select i1 %below, i64 %x, i64 %y
  %odd = lshr i64 %gap, %gap.twos
  %equal = icmp eq i64 %difference, 0
  br i1 %equal, label %done, label %loop
done:
  %result = shl i64 %least, %twos
  ret i64 %result
}

define i64 @op_pow(i64 %a, i64 %b) {
entry:
  %negative = icmp slt i64 %b, 0
  br i1 %negative, label %reciprocal, label %loop
reciprocal:
  %size = call i64 @llvm.abs.i64(i64 %a, i1 false)
  %is.unit = icmp eq i64 %size, 1
  %is.odd = trunc i64 %b to i1
  %unit = select i1 %is.odd, i64 %a, i64 1
  %fraction = select i1 %is.unit, i64 %unit, i64 0
  %is.zero = icmp eq i64 %a, 0
  %inverse = select i1 %is.zero, i64 -9223372036854775808, i64 %fraction
  ret i64 %inverse
loop:
  %so.far = phi i64 [1, %entry], [%product, %again]
  %base = phi i64 [%a, %entry], [%square, %again]
  %bits = phi i64 [%b, %entry], [%rest, %again]
  %bit = trunc i64 %bits to i1
  %factor = select i1 %bit, i64 %base, i64 1
  %product.pair = call {i64, i1} @llvm.smul.with.overflow.i64(i64 %so.far, i64 %factor)
  %product = extractvalue {i64, i1} %product.pair, 0
  %product.over = extractvalue {i64, i1} %product.pair, 1
  br i1 %product.over, label %fail, label %next
next:
  %rest = lshr i64 %bits, 1
  %finished = icmp eq i64 %rest, 0
  br i1 %finished, label %done, label %again
again:
  %square.pair = call {i64, i1} @llvm.smul.with.overflow.i64(i64 %base, i64 %base)
  %square = extractvalue {i64, i1} %square.pair, 0
  %square.over = extractvalue {i64, i1} %square.pair, 1
  br i1 %square.over, label %fail, label %loop
done:
  ret i64 %product
fail:
  ret i64 -9223372036854775808
}

; With k at most n / 2, each factor at least doubles the result, so an overflow ends the loop within 63 rounds.
define i64 @op_bin(i64 %a, i64 %b) {
entry:
  %a.negative = icmp slt i64 %a, 0
  %b.negative = icmp slt i64 %b, 0
  %not.a = xor i64 %a, -1
  %not.b = xor i64 %b, -1
  %upper = add i64 %b, %not.a
  %a.less.b = sub i64 %a, %b
  %negated.n = select i1 %b.negative, i64 %not.b, i64 %upper
  %negated.k = select i1 %b.negative, i64 %a.less.b, i64 %b
  %n = select i1 %a.negative, i64 %negated.n, i64 %a
  %k = select i1 %a.negative, i64 %negated.k, i64 %b
  %wrapped = icmp slt i64 %n, 0
  br i1 %wrapped, label %fail, label %within
within:
  %outside = icmp ugt i64 %k, %n
  br i1 %outside, label %zero, label %start
start:
  %mirror = sub i64 %n, %k
  %shorter = icmp slt i64 %mirror, %k
  %count = select i1 %shorter, i64 %mirror, i64 %k
  %first = sub i64 %n, %count
  br label %loop
loop:
  %so.far = phi i64 [1, %start], [%quotient, %divide]
  %taken = phi i64 [0, %start], [%i, %divide]
  %finished = icmp eq i64 %taken, %count
  br i1 %finished, label %done, label %multiply
multiply:
  %i = add i64 %taken, 1
  %factor = add i64 %first, %i
  %pair = call {i64, i1} @llvm.smul.with.overflow.i64(i64 %so.far, i64 %factor)
  %product = extractvalue {i64, i1} %pair, 0
  %over = extractvalue {i64, i1} %pair, 1
  br i1 %over, label %fail, label %divide
divide:
  %quotient = udiv i64 %product, %i
  br label %loop
done:
  %k.odd = trunc i64 %k to i1
  %flips = and i1 %a.negative, %k.odd
  %flipped = sub i64 0, %so.far
  %result = select i1 %flips, i64 %flipped, i64 %so.far
  ret i64 %result
zero:
  ret i64 0
fail:
  ret i64 -9223372036854775808
}

; Unless a factor is 0, the product overflows within 22 of them.
define i64 @op_fac(i64 %a, i64 %b) {
entry:
  %falling = icmp slt i64 %b, 0
  %step = select i1 %falling, i64 -1, i64 1
  %minus.a = sub i64 0, %a
  %to.zero = select i1 %falling, i64 %a, i64 %minus.a
  %count = mul i64 %b, %step
  %meets.zero = icmp ult i64 %to.zero, %count
  br i1 %meets.zero, label %zero, label %loop
zero:
  ret i64 0
loop:
  %so.far = phi i64 [1, %entry], [%product, %multiply]
  %factor = phi i64 [%a, %entry], [%next, %multiply]
  %left = phi i64 [%b, %entry], [%fewer, %multiply]
  %finished = icmp eq i64 %left, 0
  br i1 %finished, label %done, label %multiply
multiply:
  %pair = call {i64, i1} @llvm.smul.with.overflow.i64(i64 %so.far, i64 %factor)
  %product = extractvalue {i64, i1} %pair, 0
  %over = extractvalue {i64, i1} %pair, 1
  %next = add i64 %factor, %step
  %fewer = sub i64 %left, %step
  br i1 %over, label %fail, label %loop
done:
  ret i64 %so.far
fail:
  ret i64 -9223372036854775808
}

define i64 @op_log(i64 %a, i64 %b) {
entry:
  %bad.number = icmp slt i64 %a, 1
  %bad.base = icmp slt i64 %b, 2
  %bad = or i1 %bad.number, %bad.base
  br i1 %bad, label %fail, label %loop
loop:
  %exponent = phi i64 [0, %entry], [%more, %loop]
  %power = phi i64 [1, %entry], [%next, %loop]
  %more = add i64 %exponent, 1
  %pair = call {i64, i1} @llvm.smul.with.overflow.i64(i64 %power, i64 %b)
  %next = extractvalue {i64, i1} %pair, 0
  %over = extractvalue {i64, i1} %pair, 1
  %beyond = icmp sgt i64 %next, %a
  %finished = or i1 %over, %beyond
  br i1 %finished, label %done, label %loop
done:
  ret i64 %exponent
fail:
  ret i64 -9223372036854775808
}

; A square root in floating point is off by one at most. Other roots are found bit by bit.
define i64 @op_nrt(i64 %a, i64 %b) {
entry:
  %bad.number = icmp slt i64 %a, 0
  %bad.degree = icmp slt i64 %b, 1
  %bad = or i1 %bad.number, %bad.degree
  br i1 %bad, label %fail, label %choose
choose:
  %is.square = icmp eq i64 %b, 2
  br i1 %is.square, label %square, label %start
square:
  %real = sitofp i64 %a to double
  %real.root = call double @llvm.sqrt.f64(double %real)
  %guess = fptosi double %real.root to i64
  %guess.squared = mul i64 %guess, %guess
  %too.large = icmp ugt i64 %guess.squared, %a
  %above = add i64 %guess, 1
  %above.squared = mul i64 %above, %above
  %too.small = icmp ule i64 %above.squared, %a
  %below = sub i64 %guess, 1
  %raised = select i1 %too.small, i64 %above, i64 %guess
  %square.root = select i1 %too.large, i64 %below, i64 %raised
  ret i64 %square.root
start:
  %top = udiv i64 62, %b
  %top.bit = shl i64 1, %top
  br label %loop
loop:
  %so.far = phi i64 [0, %start], [%root, %loop]
  %bit = phi i64 [%top.bit, %start], [%lower, %loop]
  %trial = or i64 %so.far, %bit
  %power = call i64 @op_pow(i64 %trial, i64 %b)
  %fits = icmp ule i64 %power, %a
  %root = select i1 %fits, i64 %trial, i64 %so.far
  %lower = lshr i64 %bit, 1
  %finished = icmp eq i64 %lower, 0
  br i1 %finished, label %done, label %loop
done:
  ret i64 %root
fail:
  ret i64 -9223372036854775808
}

define i64 @op_dgs(i64 %a, i64 %b) {
entry:
  %size = call i64 @llvm.abs.i64(i64 %a, i1 false)
  %bad = icmp slt i64 %b, 2
  br i1 %bad, label %fail, label %loop
loop:
  %so.far = phi i64 [0, %entry], [%sum, %loop]
  %digits = phi i64 [%size, %entry], [%rest, %loop]
  %rest = udiv i64 %digits, %b
  %digit = urem i64 %digits, %b
  %sum = add i64 %so.far, %digit
  %finished = icmp eq i64 %rest, 0
  br i1 %finished, label %done, label %loop
done:
  %negative = icmp slt i64 %a, 0
  %negated = sub i64 0, %sum
  %result = select i1 %negative, i64 %negated, i64 %sum
  ret i64 %result
fail:
  ret i64 -9223372036854775808
}

define i64 @op_dgr(i64 %a, i64 %b) {
entry:
  %bad = icmp slt i64 %b, 2
  br i1 %bad, label %fail, label %valid
valid:
  %size = call i64 @llvm.abs.i64(i64 %a, i1 false)
  %less = sub i64 %size, 1
  %modulus = sub i64 %b, 1
  %remainder = urem i64 %less, %modulus
  %root = add i64 %remainder, 1
  %negative = icmp slt i64 %a, 0
  %negated = sub i64 0, %root
  %signed = select i1 %negative, i64 %negated, i64 %root
  %is.zero = icmp eq i64 %a, 0
  %result = select i1 %is.zero, i64 0, i64 %signed
  ret i64 %result
fail:
  ret i64 -9223372036854775808
}

; Divides while that is exact, and gives how often it was, or else what is left.
define i64 @remove_factor(i64 %a, i64 %b, i1 %wants.count) {
entry:
  %shifted = add i64 %b, 1
  %is.trivial = icmp ult i64 %shifted, 3
  %is.zero = icmp eq i64 %a, 0
  %stays = or i1 %is.trivial, %is.zero
  br i1 %stays, label %done, label %loop
loop:
  %left = phi i64 [%a, %entry], [%quotient, %loop]
  %count = phi i64 [0, %entry], [%more, %loop]
  %quotient = call i64 @quotient(i64 %left, i64 %b)
  %multiple = mul i64 %quotient, %b
  %more = add i64 %count, 1
  %is.exact = icmp eq i64 %multiple, %left
  br i1 %is.exact, label %loop, label %done
done:
  %rest = phi i64 [%a, %entry], [%left, %loop]
  %times = phi i64 [0, %entry], [%count, %loop]
  %result = select i1 %wants.count, i64 %times, i64 %rest
  ret i64 %result
}

define i64 @op_dir(i64 %a, i64 %b) {
  %rest = call i64 @remove_factor(i64 %a, i64 %b, i1 false)
  ret i64 %rest
}

define i64 @op_lex(i64 %a, i64 %b) {
  %times = call i64 @remove_factor(i64 %a, i64 %b, i1 true)
  ret i64 %times
}

; Callers have checked that every region below lies within its array. A count may be 0 or less.
define void @fill(ptr %cells, i64 %count, i64 %value) {
entry:
  br label %loop
loop:
  %i = phi i64 [0, %entry], [%next, %write]
  %more = icmp slt i64 %i, %count
  br i1 %more, label %write, label %done
write:
  %cell = getelementptr i64, ptr %cells, i64 %i
  store i64 %value, ptr %cell
  %next = add i64 %i, 1
  br label %loop
done:
  ret void
}

define void @copy(ptr %to, ptr %from, i64 %count) {
entry:
  br label %loop
loop:
  %i = phi i64 [0, %entry], [%next, %write]
  %more = icmp slt i64 %i, %count
  br i1 %more, label %write, label %done
write:
  %source = getelementptr i64, ptr %from, i64 %i
  %target = getelementptr i64, ptr %to, i64 %i
  %value = load i64, ptr %source
  store i64 %value, ptr %target
  %next = add i64 %i, 1
  br label %loop
done:
  ret void
}

; Walks from the cell %first by %stride, 1 or -1, and moves each value one place back. The first goes to the end.
define void @rotate(ptr %first, i64 %count, i64 %stride) {
entry:
  %any = icmp sgt i64 %count, 0
  br i1 %any, label %start, label %none
start:
  %carried = load i64, ptr %first
  br label %loop
loop:
  %cell = phi ptr [%first, %start], [%next, %move]
  %left = phi i64 [%count, %start], [%fewer, %move]
  %fewer = sub i64 %left, 1
  %is.last = icmp eq i64 %fewer, 0
  br i1 %is.last, label %done, label %move
move:
  %next = getelementptr i64, ptr %cell, i64 %stride
  %value = load i64, ptr %next
  store i64 %value, ptr %cell
  br label %loop
done:
  store i64 %carried, ptr %cell
  ret void
none:
  ret void
}

; Writes the address and the value of each cell of a region to the journal's next entries.
define void @note(ptr %entries, ptr %cells, i64 %low, i64 %count) {
entry:
  %end = add i64 %low, %count
  br label %loop
loop:
  %address = phi i64 [%low, %entry], [%next.address, %write]
  %pair = phi ptr [%entries, %entry], [%next.pair, %write]
  %more = icmp slt i64 %address, %end
  br i1 %more, label %write, label %done
write:
  %cell = getelementptr i64, ptr %cells, i64 %address
  %value = load i64, ptr %cell
  %second = getelementptr i64, ptr %pair, i64 1
  store i64 %address, ptr %pair
  store i64 %value, ptr %second
  %next.address = add i64 %address, 1
  %next.pair = getelementptr i64, ptr %pair, i64 2
  br label %loop
done:
  ret void
}

; Puts back the values in the journal's words from %mark up to %top, latest first.
define void @undo(ptr %journal, ptr %cells, i64 %mark, i64 %top) {
entry:
  br label %loop
loop:
  %end = phi i64 [%top, %entry], [%start, %restore]
  %more = icmp sgt i64 %end, %mark
  br i1 %more, label %restore, label %done
restore:
  %start = sub i64 %end, 2
  %pair = getelementptr i64, ptr %journal, i64 %start
  %second = getelementptr i64, ptr %pair, i64 1
  %address = load i64, ptr %pair
  %value = load i64, ptr %second
  %cell = getelementptr i64, ptr %cells, i64 %address
  store i64 %value, ptr %cell
  br label %loop
done:
  ret void
}

; Whether a counter has fallen. With --strict, a negative cell after the deciding one still means that it has not.
define i1 @has_fallen(ptr %old, ptr %new, i64 %count, i1 %strict) {
entry:
  br label %loop
loop:
  %i = phi i64 [0, %entry], [%next, %allowed]
  %fell = phi i1 [false, %entry], [%has.fallen, %allowed]
  %more = icmp slt i64 %i, %count
  br i1 %more, label %compare, label %done
compare:
  %old.cell = getelementptr i64, ptr %old, i64 %i
  %new.cell = getelementptr i64, ptr %new, i64 %i
  %before = load i64, ptr %old.cell
  %after = load i64, ptr %new.cell
  %negative = icmp slt i64 %after, 0
  %greater = icmp sgt i64 %after, %before
  %rose = select i1 %fell, i1 false, i1 %greater
  %refused = or i1 %negative, %rose
  br i1 %refused, label %no, label %allowed
allowed:
  %less = icmp slt i64 %after, %before
  %has.fallen = or i1 %fell, %less
  %decided = select i1 %strict, i1 false, i1 %less
  %next = add i64 %i, 1
  br i1 %decided, label %yes, label %loop
done:
  ret i1 %fell
yes:
  ret i1 true
no:
  ret i1 false
}
