; Indirect memory: n draws counted in 40 cells
lpb $0
  sub $0,1
  mul $1,21
  add $1,7
  mod $1,9973
  mov $2,$1
  mod $2,40
  add $2,10
  add $$2,1
  max $3,$$2
lpe
mov $0,$3
