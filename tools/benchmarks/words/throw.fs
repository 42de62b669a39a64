\ One call in two throws, from two words down.
: check  dup 1 and if 7 throw then ;
: attempt  check 1+ ;
: main  0  10000000 0 do  i ['] attempt catch nip +  loop . ;
main
