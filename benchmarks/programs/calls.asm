; Calls: the digit products of 1, 2, ..., n together
lpb $0
  mov $2,$0
  seq $2,900001
  add $1,$2
  sub $0,1
lpe
mov $0,$1
