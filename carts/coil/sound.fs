\ Music in a desert scale, and effects. Channel 1 is left free for the effects.

: tune ( -- c-addr u )
  s" t126 w25 v6 @e5,300,6,80 @v25,7,150 l8 o5 [d4 e- f+ g4 f+ e- d e- d c d2 f+4 g a b-4 a g a2. r4]2 >d4 c< b- a4 b- >c< b- a g f+ g2 a b- a g f+ g f+ e- d2. r4" ;
: bass ( -- c-addr u )
  s" t126 v11 q5 l8 o3 [d r r d a r d r c r r c g r c r e- r r e- b- r e- r d r r d a r d r]3" ;
: drums ( -- c-addr u )  s" t126 v6 @e0,50,0 l8 o3 c o7 c r c o3 c r o7 c c16 c16" ;

: start-music ( -- )  tune 0 music  bass 2 music  drums 3 music ;
: stop-music ( -- )  4 0 do  s" " i music  loop ;

: swish ( -- )  s" @2 v5 @e30,150,0 @s12 o6 c8" sfx ;
: bump ( -- )  s" w50 v7 @e0,60,0 o3 c16" sfx ;
: sting ( -- )  s" w12 v14 @e0,450,0 @v150,20 @s-20 o5 c4" sfx ;
: buzz ( -- )  s" @3 v8 @v90,30 @e60,400,0 o3 a4" sfx ;
: fanfare ( -- )  s" t160 l16 w25 @e0,300,6,150 o5 d f+ a >d r <a >d8 f+4." sfx ;
: lament ( -- )  s" t100 l8 w25 @e0,400,5,200 o5 d <b- a f+ e-4 d2" sfx ;

\ The run of notes climbs once more for each critter caught.
: gulp ( n -- )
  4 min 0 <#  #s  s" t220 l32 w50 @e0,160,4,60 o4 [d f+ a >]" holds  #> sfx ;
