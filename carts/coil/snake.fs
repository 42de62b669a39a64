\ The snake. Its body is a ring of the places where its head has been, and segment 0 is the newest.

128 constant longest
76 constant shortest
3 pixels constant spacing
4 constant turn-rate
384 constant glide-speed
620 constant dash-speed

create trail  longest 2* cells allot
variable newest
variable segments
2variable head
variable heading
variable travelled
variable dazed

: segment ( i -- x y )  newest @ swap - longest 1- and 2* cells trail + 2@ ;
: lay-segment ( -- )  newest @ 1+ longest mod newest !  head 2@ newest @ 2* cells trail + 2! ;
: grow ( n -- )  segments @ + longest min segments ! ;

: hatch ( x y -- )
  head 2!  0 heading !  0 dazed !  shortest segments !
  longest 0 do lay-segment loop ;

: rebound ( -- )
  head 2@ north south within 0= if  heading @ negate heading !  bump  then
  west east within 0= if  half-turn heading @ - heading !  bump  then
  head 2@ confined head 2! ;

: creep ( distance -- )
  heading @ over polar head v+!  rebound
  travelled +!
  travelled @ spacing >= if  spacing negate travelled +!  lay-segment  then ;

\ It turns at one rate whatever its speed, so a dash makes a wider loop.
: slither ( -1|0|1 speed -- )
  swap turn-rate * heading +!
  4 0 do  dup 4 / creep  loop drop
  dazed count-down ;

: steering ( -- -1|0|1 )  btn-left btn btn-right btn - ;
: pace ( -- speed )  btn-a btn if dash-speed else glide-speed then ;
: kick-dust ( -- )  segments @ 1- segment 150 scatter 150 scatter dune add-spark ;
: steer ( -- )  steering pace slither  btn-a btn if kick-dust then ;

: girth ( i -- radius )  segments @ swap - 5 / 1+ 3 min ;
: scales ( i -- colour )  8 mod case  0 of gold endof  1 of berry endof  jade swap  endcase ;

: draw-shadow ( i -- )  dup segment >screen 1 3 v+ rot girth 1+ dune circlefill ;
: draw-outline ( i -- )  dup segment >screen rot girth 1+ ink circlefill ;
: draw-scales ( i -- )  >r  r@ segment >screen  r@ girth  r> scales circlefill ;
: draw-sheen ( i -- )  dup scales jade = if  segment >screen 1- aqua pset  else  drop  then ;

\ From the tail to the neck, so that the newer part lies on top.
: along-body {: xt -- :}  0 segments @ 1- do  i xt execute  -1 +loop ;

: from-head ( angle pixels -- x y )  >r heading @ + r> pixels polar head 2@ v+ >screen ;
: draw-eye ( angle -- )  dup 4 from-head 2 white circlefill  3 4 */ 4 from-head 1 black circlefill ;
: draw-tongue ( -- )
  frame 40 mod 12 < if
    0 6 from-head 0 10 from-head berry line
    0 10 from-head 6 13 from-head berry line  0 10 from-head -6 13 from-head berry line
  then ;

: draw-head ( -- )
  draw-tongue
  0 0 from-head 6 ink circlefill  0 4 from-head 4 ink circlefill
  0 0 from-head 5 jade circlefill  0 4 from-head 3 jade circlefill
  0 3 from-head 1 aqua circlefill
  56 draw-eye  -56 draw-eye ;

: draw-snake ( -- )
  dazed @ 4 and if  jade white pal  ink berry pal  then
  ['] draw-shadow along-body  ['] draw-outline along-body
  ['] draw-scales along-body  ['] draw-sheen along-body
  draw-head  jade jade pal  ink ink pal ;
