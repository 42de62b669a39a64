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
: mix 20000 0 do p f@ fnegate q f@ fnegate f* r f! loop r @ hex u. decimal ;  mix  \ => 7FF8000000000000
: made 0e 20000 0 do fdrop i s>f fdup f- fdup f/ fnegate loop r f! r @ hex u. decimal ;  made  \ => FFF8000000000000
: carried q f@ 20000 0 do i 19999 = if 1e f+ then loop r f! r @ hex u. decimal ;  carried  \ => 7FF8000000000000
: kept q f@ 20000 0 do fabs fnegate loop r f! r @ hex u. decimal ;  kept  \ => FFF8000000000123
-1e fln r f! r @ hex u.  q f@ r sf! r @ $FFFFFFFF and u. decimal  \ => 7FF8000000000000 7FC00000
