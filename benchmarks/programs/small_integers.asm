; Small integers: a checksum of n rounds
lpb $0
  sub $0,1
  mov $2,$0
  mul $2,3
  add $2,$1
  mod $2,1009
  add $1,$2
  div $1,2
  add $3,$1
lpe
mov $0,$3
