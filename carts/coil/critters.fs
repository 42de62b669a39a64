\ Critters. Each belongs to a species, which holds its habit as an execution token.

begin-structure /species
  field: >habit  field: >speed  field: >points  field: >stings  field: >sprite
end-structure

begin-structure /critter
  field: >species
  2 cells +field >place
  2 cells +field >course
  field: >buried
end-structure

28 constant #critters
create critters  #critters /critter * allot

\ The critter that the words below are about.
0 value me

: species ( -- species )  me >species @ ;
: place ( -- x y )  me >place 2@ ;
: buried? ( -- flag )  me >buried @ 0> ;
: stings? ( -- flag )  species >stings @ ;
: head-near? ( pixels -- flag )  >r place head 2@ r> pixels near? ;
: go ( dx dy -- )  species >speed @ resized me >course 2! ;
: vanish ( -- )  0 me >species ! ;
: become ( i -- )  /critter * critters + to me ;

: each-critter {: xt -- :}  #critters 0 do  i become  species if xt execute then  loop ;
: clear-critters ( -- )  critters #critters /critter * erase ;

\ Habits.

: veer ( -- )  full-turn rnd 256 polar go ;
: avoid ( x y -- )  place 2swap v- go ;

: shun-body ( -- )
  segments @ 0 do
    i segment place 9 pixels near? if  i segment avoid leave  then
  2 +loop ;

: amble ( -- )  120 one-in if veer then  shun-body ;
: scurry ( -- )  50 one-in if veer then  30 head-near? if head 2@ avoid then  shun-body ;
: march ( -- ) ;
: hunt ( -- )  head 2@ place v- 8 resized  me >course 2@ v+ go ;

: species: ( habit speed points stings? sprite "name" -- )
  create here /species allot >r
  r@ >sprite !  r@ >stings !  r@ >points !  r@ >speed !  r> >habit ! ;

\ habit    speed  points  stings?  sprite
' amble      45     10    false      0    species: beetle
' scurry    125     30    false      2    species: jerboa
' march     110     50    true       4    species: scorpion
' hunt      190     80    true       6    species: wasp

: far-from-head ( -- x y )  begin  anywhere 2dup head 2@ 70 pixels near?  while  2drop  repeat ;

: free-slot? ( -- flag )  #critters 0 do  i become  species 0= if  true unloop exit  then  loop  false ;

: release ( species -- )
  free-slot? 0= if  drop exit  then
  me >species !  far-from-head me >place 2!  50 100 between me >buried !  veer ;

\ Critters turn back well short of the edge, so that there is room to go round them.
14 pixels constant margin

: turn-back {: speed at low high -- speed' :}
  at low margin + < if  speed abs exit  then
  at high margin - > if  speed abs negate exit  then
  speed ;

: keep-in ( -- )
  me >course 2@ place {: dx dy x y :}
  dx x west east turn-back  dy y north south turn-back  me >course 2! ;

: move-critter ( -- )
  buried? if  me >buried count-down exit  then
  species >habit @ execute  keep-in
  me >course 2@ me >place v+! ;

: count-prey ( n -- n' )  stings? 0= if 1+ then ;
: prey-left ( -- n )  0 ['] count-prey each-critter ;

: facing ( -- flips )  me >course 2@ drop 0< 1 and ;
: stride ( -- 0|1 )  frame species >speed @ * 600 / 1 and ;

: draw-critter ( -- )
  buried? if  mound-cell place >screen frame 4 / 1 and + sprite exit  then
  place >screen -6 4 v+ 13 4 dune ovalfill
  sprites species >sprite @ stride +  place >screen -8 -8 v+  facing spr-flip ;
