\ Loops. When the head meets the body, the part between them is kept as a polygon.

14 constant neck
7 pixels constant bite
60 constant lap-frames
16 constant glow-frames

create corners  longest 2* cells allot
variable #corners
variable resting
variable glow

: corner ( i -- x y )  #corners @ mod 2* cells corners + 2@ ;

: met-segment ( -- i | 0 )
  segments @ neck do
    i segment head 2@ bite near? if  i unloop exit  then
  loop  0 ;

: keep-loop ( i -- )
  1+ dup #corners !  0 do  i segment  i 2* cells corners + 2!  loop
  glow-frames glow ! ;

\ A head that runs along its body closes a loop once a lap, and not in every frame.
: closed-loop? ( -- flag )
  glow count-down  resting count-down
  met-segment dup 0= if  0 resting !  exit  then
  resting @ if  drop false exit  then
  keep-loop  lap-frames resting !  true ;

\ Whether an edge crosses the line that goes east from 0 0.
: crosses? {: x1 y1 x2 y2 -- flag :}
  y1 0< y2 0< = if  false exit  then
  x2 x1 - y1 y1 y2 - */ x1 + 0> ;

\ A place is inside if a line from it crosses an odd number of edges.
: inside? {: x y -- flag :}
  false  #corners @ 0 ?do  i corner x y v-  i 1+ corner x y v-  crosses? xor  loop ;

: loop-centre ( -- x y )  0 0  #corners @ 0 do  i corner v+  loop  1 #corners @ v*/ ;

: draw-glow ( -- )
  glow @ 0= if exit then
  glow @ glow-frames share
  loop-centre >screen  #corners @ 0 do
    2dup  i corner >screen  i 1+ corner >screen  white trifill
  loop  2drop opaque ;
