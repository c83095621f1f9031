; A loop as an if: halve an even n, make an odd n 3n+1
; 0,4,1,10,2,16,3,22,4,28,5,34,6,40,7,46,8,52,9,58

mov $1,$0
mod $1,2     ; 1 if n is odd
lpb $1       ; the body always runs, but is kept only if $1 falls
  mov $1,0
  mul $0,6
  add $0,2
lpe
div $0,2
