\ Catch the stars, with left and right. Edit this file while the game runs, and save.
\ `xfvm edit` opens the others.
s" {title}" cart-title

{width} constant screen-width
{height} constant screen-height
{size} constant size
{speed} constant speed
screen-height size {rows} * - constant ground
{sky} constant sky
7 constant white

s" sprites.png" image size size sheet constant sprites
0 constant hero-sprite
1 constant star-sprite

s" level.tmx" tilemap constant level
s" theme.mml" song play-song

variable x  screen-width size - 2/ x !
variable star-x  x @ star-x !
variable star-y
variable score

: walk ( -- )
  btn-left btn if  speed negate x +!  then
  btn-right btn if  speed x +!  then
  x @ 0 max screen-width size - min x ! ;

: new-star ( -- )  screen-width size - rnd star-x !  size negate star-y ! ;

: caught? ( -- flag )  x @ ground size size  star-x @ star-y @ size size  overlap? ;

: fall ( -- )
  2 star-y +!
  caught? if  1 score +!  s" t200 l16 o5 c e g" sfx  new-star  then
  star-y @ screen-height > if  0 score !  s" t200 l8 o3 e c" sfx  new-star  then ;

: digits ( n -- c-addr u )  0 <# #s #> ;

\ The console calls these two, 60 times a second.
: update ( -- )  walk fall ;

: draw ( -- )
  sky cls  level 0 0 draw-map
  sprites star-sprite star-x @ star-y @ spr
  sprites hero-sprite x @ ground spr
  {text-scale} text-scale  score @ digits 2 2 white print ;
