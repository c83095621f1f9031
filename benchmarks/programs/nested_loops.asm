; Nested loops: the number of divisors of 1, 2, ..., n together
lpb $0
  mov $1,$0
  lpb $1
    mov $2,$0
    mov $4,$1
    max $4,1  ; the iteration that is rolled back has $1 = 0
    mod $2,$4
    equ $2,0
    add $3,$2
    sub $1,1
  lpe
  sub $0,1
lpe
mov $0,$3
