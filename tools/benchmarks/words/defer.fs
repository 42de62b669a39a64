\ Calls of deferred words, one of which changes now and then.
defer next-value  defer keep-small
: up  3 + ;  : down  1- ;  : low-bits  $ffff and ;
' low-bits is keep-small
: round  1000 0 do  next-value keep-small  loop ;
: main  0  25000 0 do  i 1 and if ['] up else ['] down then is next-value  round  loop . ;
main
