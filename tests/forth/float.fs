1e 2e f+ f. 1e 4e f/ f. 2e 10e f** f. 1e 3e f- fabs f.  \ => 3. 0.25 1024. 2.
1e 2e 3e frot f. f. f. 1e 2e fover f. f. f. fdepth .  \ => 1. 3. 2. 1. 2. 1. 0
-1.5e floor f. 2.5e fround f. -1.5e f>s . -1.5e f>d d.  \ => -2. 2. -1 -1
1e30 f>d d>f 1e30 f= . -3. d>f f. 7 s>f f.  \ => -1 -3. 7.
fvariable v 1.5e v f! v f@ f. 2e fconstant c 3e fvalue w c to w w f.  \ => 1.5 2.
0.1e pad sf! pad sf@ 0.1e f= . pad sf@ 0.1e 1e-7 f~ . 0e -0e 0e f~ .  \ => 0 -1 0
s" 15-1" >float . f. s" 1x" >float .  \ => -1 1.5 0
5 set-precision 12345.678e fs. 12345.678e fe. pi f.  \ => 1.2346E4 12.346E3 3.1416
-0.01236e pad 3 represent . . . pad 3 type  \ => -1 -1 -1 124
0e fsincos f. f. 1e 1e fatan2 4e f* f. 1e fexp fln f.  \ => 1. 0. 3.1416 1.
: sum 0e 101 1 do i s>f f+ loop [ 2e ] fliteral f/ ; sum f.  \ => 2525.
fvariable p  fvariable q  fvariable r  $7FF8000000000000 p !  $FFF8000000000123 q !
: mix 20000 0 do p f@ fnegate q f@ fnegate f* r f! loop r @ hex u. decimal ;  mix  \ => FFF8000000000000
: made 0e 20000 0 do fdrop i s>f fdup f- fdup f/ fnegate loop r f! r @ hex u. decimal ;  made  \ => 7FF8000000000000
: carried q f@ 20000 0 do i 19999 = if 1e f+ then loop r f! r @ hex u. decimal ;  carried  \ => FFF8000000000123
: kept q f@ 20000 0 do fabs fnegate loop r f! r @ hex u. decimal ;  kept  \ => FFF8000000000123
-1e fln r f! r @ hex u.  q f@ r sf! r @ $FFFFFFFF and u. decimal  \ => FFF8000000000000 7FC00000

\ A NaN result is the first NaN that went in, made quiet, or else a new one, whatever the code around it.
create odd  $7FF8000000000001 , $FFF8000000000002 , $7FF0000000000003 , $7FF0000000000000 , 0 , $BFF0000000000000 ,
variable mixed
: note ( F: r -- )  r f!  mixed @ 31 * r @ dup 60 rshift + + mixed ! ;
: pair { f: a f: b }
  a b f+ note  a b f- note  a b f* note  a b f/ note  a fsqrt note  a fnegate b fnegate f* note
  a p f! b q f!  p f@ b f+ note  p f@ q f@ f* note  a b f* b f+ a f- note  a 1e f* note  0e a f- note ;
: pairs  0 mixed !  6 0 do 6 0 do odd j floats + f@  odd i floats + f@ pair loop loop ;
pairs mixed @ hex u. decimal  \ => 59201FBB18A6F569
