; First digit of n factorial
; 1,1,2,6,2,1,7,5,4,3,3,3,4,6,8,1,2,3,6,1

mov $1,1
fac $1,$0    ; n!
lpb $1
  mov $2,$1  ; remember it
  div $1,10  ; drop a digit
lpe          ; the pass that finds 0 is undone
mov $0,$2
