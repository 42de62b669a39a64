require random.fs
create walls 32 32 * allot
: wall ( x y -- address )  32 * + walls + ;
: build ( -- )
  32 0 do 32 0 do  16 dice 0=  i 31 mod 0= or  j 31 mod 0= or  1 and i j wall c!  loop loop
  0 16 16 wall c! ;

fvariable gap-x  fvariable gap-y  fvariable next-x  fvariable next-y  fvariable distance
: aim { gap next -- step } ( F: d -- )
  fdup f0< 1 or  1e fswap f/ fabs fdup gap f!  0.5e f* next f! ;
: cross ( gap next -- )  dup f@ fdup distance f!  swap f@ f+ f! ;
: cast ( -- height ) ( F: dx dy -- )
  gap-y next-y aim  gap-x next-x aim { step-y step-x }
  16 16 begin 2dup wall c@ 0= while
    next-x f@ next-y f@ f< if gap-x next-x cross  swap step-x + swap else gap-y next-y cross  step-y + then
  repeat 2drop
  240e distance f@ f/ >whole ;

fvariable ahead-x  fvariable ahead-y  fvariable across
: main ( -- )
  build  0  12000 0 do
    i >real 100e f/ 0.001e f+ fdup fcos ahead-x f! fsin ahead-y f!
    256 0 do
      i >real 128e f/ 1e f- across f!
      ahead-x f@ ahead-y f@ across f@ f* f-  ahead-y f@ ahead-x f@ across f@ f* f+  cast +
    loop
  loop answer ;
main
