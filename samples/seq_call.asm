; A call: sums of the triangular numbers
; 0,1,4,10,20,35,56,84,120,165,220,286,364,455,560,680,816,969,1140,1330

lpb $0
  mov $2,$0
  seq $2,217
  add $1,$2
  sub $0,1
lpe
mov $0,$1
