; Indirect memory: Q(n) = Q(n-Q(n-1)) + Q(n-Q(n-2)), from 1, 1
; 1,1,2,3,3,4,5,5,6,6,6,8,8,8,10,9,10,11,11,12

#offset 1

mov $11,1      ; Q(k) is kept in cell 10+k
mov $12,1
mov $1,12      ; points at the latest term
mov $5,$0
sub $5,2
lpb $5
  sub $5,1
  mov $2,$1
  sub $2,1
  mov $3,$1
  add $3,1
  mov $4,$3
  sub $3,$$1   ; points at Q(k-Q(k-1))
  sub $4,$$2   ; points at Q(k-Q(k-2))
  add $1,1
  mov $$1,$$3
  add $$1,$$4
lpe
add $0,10
mov $0,$$0
