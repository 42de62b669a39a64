\ The game, with a pilot for the tests. Tests can't see Forth's words, so after each frame
\ it leaves its advice and the state of play in `report`, whose address is on the screen until frame 1.
require main.fs

create report  8 allot
report screen !

20 pixels constant orbit
2variable quarry
variable nearest
2variable wish

: range ( -- distance )  place head 2@ v- magnitude ;
: consider ( -- )  stings? 0= range nearest @ < and if  range nearest !  place quarry 2!  then ;
: choose-quarry ( -- )  1000 pixels nearest !  ['] consider each-critter ;

\ Along a circle about the quarry, and inwards or outwards to reach it.
: circle-quarry ( -- )
  quarry 2@ head 2@ v- 256 resized {: x y :}
  y x negate  x y nearest @ orbit - 12 pixels v*/ v+ 256 resized wish 2! ;

: soon ( -- x y )  me >course 2@ 10 1 v*/ place v+ ;
: dodge ( -- )  stings? 30 head-near? and if  head 2@ soon v- 600 resized wish v+!  then ;

: way ( -- -1|0|1 )
  heading @ 256 polar wish 2@ 256 resized {: x y wish-x wish-y :}
  x wish-y * y wish-x * - 3000 / -1 1 clamp ;

: scene-number ( -- n )
  scene @ case  hunting of 1 endof  stung of 2 endof  rains of 3 endof  fed of 4 endof  0 swap  endcase ;

: tell ( n offset -- )  report + c! ;

: update ( -- )
  update
  choose-quarry circle-quarry  ['] dodge each-critter
  way 1+ 0 tell  nearest @ 17 pixels > 1 and 1 tell
  scene-number 2 tell  day @ 1+ 3 tell  hearts @ 4 tell  haul-shown @ 5 tell
  night? 1 and 6 tell  s" best" load-cell drop score @ = 1 and 7 tell ;
