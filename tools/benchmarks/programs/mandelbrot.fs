require random.fs
fvariable cx  fvariable cy
: escape ( -- steps )
  0e 0e
  200 0 do
    fover fdup f* fover fdup f* f+ 4e fswap f< if fdrop fdrop i unloop exit then
    fover fover fswap fdup f* fswap fdup f* f- cx f@ f+
    frot 2e f* frot f* cy f@ f+
  loop fdrop fdrop 200 ;
: main ( -- )
  0  960 0 do
    i >real 400e f/ 1.2e f- cy f!
    1024 0 do  i >real 340e f/ 2e f- cx f!  escape +  loop
  loop answer ;
main
