; The product of the decimal digits, each plus one
mov $1,1
lpb $0
  mov $2,$0
  mod $2,10
  add $2,1
  mul $1,$2
  div $0,10
lpe
mov $0,$1
