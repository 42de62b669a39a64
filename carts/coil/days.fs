\ The rules: seven days, each won by catching all the prey. After sundown the wasps come.

create plans
\ beetles  jerboas  scorpions  wasps
    6 c,     0 c,     0 c,     0 c,
    6 c,     2 c,     1 c,     0 c,
    5 c,     4 c,     2 c,     0 c,
    8 c,     3 c,     2 c,     1 c,
    3 c,     8 c,     3 c,     1 c,
    9 c,     5 c,     4 c,     2 c,
    7 c,     9 c,     5 c,     3 c,
here plans - 4 / constant #days

create cast  beetle , jerboa , scorpion , wasp ,

50 60 * constant day-frames
10 60 * constant dusk-frames
4 60 * constant wasp-frames
3 constant starting-hearts
5 constant most-hearts
3 constant feast

variable day
variable daylight
variable hearts
variable score
variable best   s" best" load-cell drop best !

\ The last catch, which is shown for a while where it was made.
variable haul
variable haul-points
variable haul-shown

: releases ( species n -- )  0 ?do  dup release  loop drop ;
: populate ( -- )  4 0 do  cast i cells + @  plans day @ 4 * + i + c@  releases  loop ;

: start-day ( n -- )
  day !  day-frames daylight !  0 haul-shown !  0 glow !
  west 130 pixels hatch  clear-critters populate ;

: start-week ( -- )  0 score !  starting-hearts hearts !  paint-desert  0 start-day ;

: keep-best ( -- )  score @ best @ > if  score @ dup best !  s" best" save-cell  then ;
: heal ( -- )  hearts @ 1+ most-hearts min hearts ! ;
: sun-bonus ( -- n )  daylight @ 0 max 60 / 10 * ;

: bloom ( x y -- )
  4 0 do  2dup 8 pixels scatter 7 pixels scatter v+ water  loop
  3 0 do  2dup 8 pixels scatter 7 pixels scatter v+ plant  loop  2drop ;

: snare ( -- )
  buried? if exit then  place inside? 0= if exit then
  1 haul +!  species >points @ haul-points +!
  place berry 8 burst  place jade 6 burst  place bloom  vanish ;

\ A loop's points are multiplied by the number of critters in it.
: reward ( -- )
  haul-points @ haul @ * score +!
  haul @ grow  haul @ gulp  haul @ 4 * shake !  60 haul-shown !
  haul @ feast >= if heal then ;

: tighten ( -- )
  0 haul !  0 haul-points !  0 haul-shown !
  ['] snare each-critter
  haul @ if reward else swish then ;

: hurt ( -- )  -1 hearts +!  120 dazed !  16 shake !  head 2@ berry 24 burst  sting ;
: attack ( -- )  stings? buried? 0= and  dazed @ 0= and  8 head-near? and if  hurt  head 2@ avoid  then ;

: night? ( -- flag )  daylight @ 0<= ;
: pass-time ( -- )  -1 daylight +!  night? daylight @ wasp-frames mod 0= and if  wasp release buzz  then ;

: update-day ( -- )
  steer  ['] move-critter each-critter
  closed-loop? if tighten then
  ['] attack each-critter
  pass-time  haul-shown count-down ;

: draw-haul ( -- )
  haul-shown @ 0= if exit then
  haul-points @ 0 <# haul @ 1 > if  haul @ 0 #s 2drop [char] X hold  then #s #>
  2dup text-width  loop-centre >screen haul-shown @ 4 / + 20 - {: text size w x y :}
  x w 2/ - 3 screen-width w - 3 - clamp to x
  x 2 - y 2 - w 3 + 11 earth rectfill  text size x y white print ;

: draw-sun ( -- )
  100 8 64 1 clay rectfill
  night? if moon-cell else sun-cell then  164 daylight @ 0 max 64 day-frames */ -  8 sprite ;

: draw-status ( -- )
  0 0 screen-width 17 earth rectfill  0 17 screen-width 1 black rectfill
  score @ digits 5 5 white shadowed
  day @ 1+ s" DAY " labelled 54 5 straw shadowed
  draw-sun
  hearts @ 0 ?do  heart-cell 246 i 11 * - 8 sprite  loop ;

: recolour ( crest sand slope shadow -- )  dune swap pal  straw swap pal  sand swap pal  white swap pal ;
: dusk? ( -- flag )  daylight @ dusk-frames < ;
: tint ( -- )  night? if  19 18 17 16 recolour  else  dusk? if  35 31 27 30 recolour  then then ;

\ Shadows keep the tint, but what casts them does not.
: untint ( -- )  white white pal  sand sand pal  straw straw pal ;

: draw-world ( -- )
  tint  draw-ground  shake @ if  shake-camera draw-ground  then  untint
  draw-glow  ['] draw-critter each-critter  draw-snake  draw-sparks
  pal-reset  0 0 camera ;

: draw-day ( -- )  draw-world  draw-haul  draw-status ;
