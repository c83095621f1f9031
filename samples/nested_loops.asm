; Nested loops: pairs 1 <= j <= i <= n with no common factor
; 0,1,2,4,6,10,12,18,22,28,32,42,46,58,64,72,80,96,102,120

lpb $0         ; i counts down from n
  mov $1,$0
  lpb $1       ; j counts down from i
    mov $2,$0
    gcd $2,$1
    equ $2,1
    add $3,$2
    sub $1,1
  lpe
  sub $0,1
lpe
mov $0,$3
