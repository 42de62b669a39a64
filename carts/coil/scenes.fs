\ Scenes. Each is a pair of execution tokens, for `update` and `draw` to call.

begin-structure /scene  field: >update  field: >draw  end-structure

: scene: ( "name" -- )  create /scene allot ;
: plays ( update-xt draw-xt scene -- )  tuck >draw !  >update ! ;

scene: title  scene: dawn  scene: hunting  scene: paused  scene: fed  scene: stung  scene: rains

variable scene
variable scene-age

: enter ( scene -- )  scene !  0 scene-age ! ;
: confirmed? ( -- flag )  btn-a btnp btn-start btnp or ;
: answered? ( -- flag )  confirmed? scene-age @ 60 > and ;
: blink? ( -- flag )  frame 48 mod 36 < ;

\ The title, where the snake circles a jerboa to show how it's done.

: circle-round ( -- )  1 dash-speed slither ;

: show-title ( -- )
  paint-desert  day-frames daylight !  clear-critters  0 glow !  0 shake !
  14 0 do  i 18 * 11 + pixels  i 70 * sine 6 * 84 pixels + bloom  loop
  58 pixels 112 pixels hatch  70 0 do circle-round loop
  start-music  title enter ;

:noname ( -- )
  circle-round  update-sparks
  confirmed? if  start-week  dawn enter  then ;
:noname ( -- )
  draw-ground  draw-snake
  2 frame 10 / 1 and +  57 137 sprite
  logo middle logo width 2/ -  frame 3 * sine 100 / 8 +  blit
  s" MEET YOUR OWN TAIL" 104 114 earth print
  s" TO CATCH ALL THAT" 104 124 earth print
  s" IS IN THE LOOP." 104 134 earth print
  4 110 156 sprite  6 128 156 sprite  s" THESE STING!" 142 153 berry print
  176 64 banner
  s" <> TURN   A:DASH   START:PAUSE" 186 sand centred
  best @ if  best @ s" BEST " labelled  else  s" THREE IN A LOOP WINS A HEART"  then  202 straw centred
  blink? if  s" PRESS A" 220 white centred  then ;
title plays

:noname ( -- )  steer  update-sparks  scene-age @ 80 > if  hunting enter  then ;
:noname ( -- )
  draw-day  62 46 banner
  day @ 1+ s" DAY " labelled 71 headline
  prey-left s" PREY TO CATCH: " labelled 92 sand centred ;
dawn plays

: end-day ( -- )  sun-bonus score +!  keep-best  fanfare  fed enter ;
: end-game ( -- )  keep-best  stop-music lament  stung enter ;

:noname ( -- )
  btn-start btnp if  paused enter exit  then
  update-day  update-sparks
  hearts @ 0= if  end-game exit  then
  prey-left 0= if  end-day  then ;
' draw-day hunting plays

:noname ( -- )
  btn-start btnp if  hunting enter  then
  btn-select btnp if  keep-best show-title  then ;
:noname ( -- )
  draw-day  96 46 banner  s" PAUSED" 105 headline  s" SELECT GIVES UP" 126 sand centred ;
paused plays

: next-day ( -- )
  day @ 1+ #days = if  day-frames daylight !  clear-critters  rains enter exit  then
  hearts @ starting-hearts < if heal then
  day @ 1+ start-day  dawn enter ;

:noname ( -- )
  0 glide-speed slither  update-sparks  glow count-down  haul-shown count-down
  scene-age @ 150 > if next-day then ;
:noname ( -- )
  draw-day  scene-age @ 40 < if exit then
  96 46 banner  s" WELL FED!" 105 headline  sun-bonus s" SUN BONUS " labelled 126 sand centred ;
fed plays

: draw-result ( c-addr u y -- )
  dup 58 banner  dup >r 9 + headline
  score @ s" SCORE " labelled r@ 30 + white centred
  score @ best @ = score @ 0> and if  s" YOUR BEST YET!"  else  best @ s" BEST " labelled  then
  r> 41 + straw centred ;

:noname ( -- )  update-sparks  glow count-down  dazed count-down  answered? if show-title then ;
:noname ( -- )  draw-day  scene-age @ 24 > if  s" STUNG!" 90 draw-result  then ;
stung plays

\ The ending, in which the whole desert flowers.

: draw-rain ( -- )
  70 0 do
    i squared 37 * frame 2* - screen-width mod  i 53 * frame 6 * + screen-height mod
    2dup -2 6 v+ rain line
  loop ;

:noname ( -- )
  scene-age @ 90 mod 50 < negate glide-speed slither  update-sparks
  scene-age @ 300 < if  anywhere bloom  then
  answered? if show-title then ;
:noname ( -- )  draw-world  draw-rain  s" THE RAINS CAME!" 0 draw-result ;
rains plays
