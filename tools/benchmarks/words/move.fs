\ Moves of 1 to 32 bytes.
create scratch 256 allot
: count-up  256 0 do  i scratch i + c!  loop ;
: main  count-up  30000000 0 do  scratch i 63 and +  scratch 128 + i 7 and 8 * +  i 31 and 1+ move  loop
  0  256 0 do  scratch i + c@ +  loop . ;
main
