; A000217: Triangular numbers, called by seq_call.asm
; 0,1,3,6,10,15,21,28,36,45,55,66,78,91,105,120,136,153,171,190

lpb $0
  add $1,$0  ; n + (n-1) + ... + 1
  sub $0,1
lpe
mov $0,$1
