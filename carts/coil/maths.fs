\ Whole-number geometry. A place is x y in 256ths of a pixel, and a full turn is 256.

: pixels ( n -- distance )  256 * ;
: >pixel ( distance -- n )  256 / ;
: >screen ( x y -- x' y' )  swap >pixel swap >pixel ;

: clamp ( n low high -- n' )  rot min max ;
: between ( low high -- n )  over - rnd + ;
: scatter ( n -- -n..n )  dup negate swap 1+ between ;
: one-in ( n -- flag )  rnd 0= ;
: squared ( n -- n*n )  dup * ;
: count-down ( addr -- )  dup @ 1- 0 max swap ! ;

: v+ ( x1 y1 x2 y2 -- x y )  rot + >r + r> ;
: v- ( x1 y1 x2 y2 -- x y )  rot swap - >r - r> ;
: v*/ ( x y n d -- x' y' )  2>r 2r@ */ swap 2r> */ swap ;
: v+! ( x y addr -- )  dup >r 2@ v+ r> 2! ;

\ Within 7 per cent, and needs no square root.
: magnitude ( x y -- n )  abs swap abs 2dup min 3 8 */ >r max r> + ;
: resized ( x y n -- x' y' )  >r 2dup magnitude 1 max r> swap v*/ ;
: near? ( x1 y1 x2 y2 distance -- flag )  >r v- magnitude r> < ;

256 constant full-turn
128 constant half-turn
64 constant quarter-turn

: sines, ( -- )  full-turn 0 do  i s>f 3.14159265e f* half-turn s>f f/ fsin 256e f* fround f>s ,  loop ;
create sines  sines,

: sine ( angle -- -256..256 )  full-turn 1- and cells sines + @ ;
: polar ( angle distance -- x y )  >r dup quarter-turn + sine swap sine r> 256 v*/ ;
