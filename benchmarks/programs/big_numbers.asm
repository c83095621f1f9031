; Big numbers: n rounds of squaring and adding, modulo 7^600
mov $2,7
pow $2,600
mov $1,3
lpb $0
  sub $0,1
  mul $1,$1
  add $1,$0
  mod $1,$2
lpe
mov $0,$1
