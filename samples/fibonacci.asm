; Fibonacci numbers
; 0,1,1,2,3,5,8,13,21,34,55,89,144,233,377,610,987,1597,2584,4181

mov $2,1     ; $1 and $2 are neighbours, 0 and 1 at first
lpb $0
  sub $0,1
  mov $3,$2
  add $2,$1  ; the next one
  mov $1,$3
lpe          ; $0 goes to -1 in the last pass, so that one is undone
mov $0,$1
