\ The game, with a pilot that advises the tests.
require main.fs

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

: advice ( -- way far? )
  choose-quarry circle-quarry  ['] dodge each-critter
  way  nearest @ 17 pixels > ;
