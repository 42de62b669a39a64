require random.fs
: vector ( -- vector ) ( F: x y -- )  2 floats allocate throw  dup float+ f!  dup f! ;
: release ( vector -- )  free throw ;
: plus { a b -- vector }  a f@ b f@ f+  a float+ f@ b float+ f@ f+  vector  a release  b release ;
: scaled { a -- vector } ( F: by -- )  fdup a f@ f*  fswap a float+ f@ f*  vector ;
create trails 64 cells allot
: trail ( i -- address )  64 mod cells trails + ;
: main ( -- )
  64 0 do 0e 0e vector i trail ! loop
  4000000 0 do
    i 1+ trail @ 0.5e scaled  i 7 mod >real i 5 mod >real vector plus
    i trail @ release  i trail !
  loop
  0  64 0 do i trail @ f@ 1000e f* >whole + loop answer ;
main
