; A region loop: seconds on a timer set to n:n, with 3-second minutes
; 0,4,8,12,16,20,24,28,32,36,40,44,48,52,56,60,64,68,72,76

mov $1,$0    ; minutes
mov $2,$0    ; seconds
lpb $1,2     ; the pair must fall; $2 may rise whenever $1 falls
  mov $3,$2
  equ $3,0   ; 1 if a minute must be borrowed
  sub $1,$3
  mul $3,3
  add $2,$3
  sub $2,1
  add $4,1   ; one tick
lpe
mov $0,$4
