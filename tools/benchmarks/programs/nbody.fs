require random.fs
0.01e fconstant tick
: x ;  : y 1 floats + ;  : z 2 floats + ;
: vx 3 floats + ;  : vy 4 floats + ;  : vz 5 floats + ;  : mass 6 floats + ;
create bodies 8 7 * floats allot
: planet ( i -- body )  7 floats * bodies + ;
: f+! ( address -- ) ( F: r -- )  dup f@ f+ f! ;
: place-body { b -- }
  100 dice >real b x f!  100 dice >real b y f!  100 dice >real b z f!
  0e b vx f!  0e b vy f!  0e b vz f!  9 dice 1+ >real b mass f! ;

fvariable dx  fvariable dy  fvariable dz
: kick { b -- } ( F: amount -- )
  fdup dx f@ f* b vx f+!  fdup dy f@ f* b vy f+!  dz f@ f* b vz f+! ;
: pull { a b -- }
  a x f@ b x f@ f- fdup dx f! fdup f*
  a y f@ b y f@ f- fdup dy f! fdup f* f+
  a z f@ b z f@ f- fdup dz f! fdup f* f+ 1e f+
  fdup fsqrt f* tick fswap f/
  fdup b mass f@ f* fnegate a kick  a mass f@ f* b kick ;
: drift { b -- }  b vx f@ tick f* b x f+!  b vy f@ tick f* b y f+!  b vz f@ tick f* b z f+! ;
: advance ( -- )
  8 0 do  8 i 1+ ?do j planet i planet pull loop  loop
  8 0 do i planet drift loop ;
: main ( -- )
  8 0 do i planet place-body loop
  500000 0 do advance loop
  0 planet x f@ 1000e f* >whole answer ;
main
