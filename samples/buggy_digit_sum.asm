; Sum of the decimal digits of n, with a bug to find
; 0,1,2,3,4,5,6,7,8,9,1,2,3,4,5,6,7,8,9,10,2,3,4,5

lpb $0
  mov $2,$0
  mod $2,9   ; the last digit
  add $1,$2
  div $0,10  ; drop it
lpe
mov $0,$1
