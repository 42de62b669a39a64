require random.fs
200000 constant size
create flags size allot

: strike ( prime -- )  dup 2* begin dup size < while  0 over flags + c!  over + repeat 2drop ;
: primes ( -- count )
  flags size 1 fill
  0  size 2 do  flags i + c@ if 1+ i strike then  loop ;
: main ( -- )  0  100 0 do primes + loop answer ;
main
