\ A snake game in which meeting your own tail is the point: whatever the loop holds is caught.
s" Coil" cart-title  s" XFVM" cart-author  s" xfvm.coil" cart-id
s" label.png" image free-handle  \ For the launcher.

require maths.fs
require look.fs
require sound.fs
require desert.fs
require sparks.fs
require snake.fs
require loops.fs
require critters.fs
require days.fs
require scenes.fs

: update ( -- )  1 scene-age +!  scene @ >update @ execute ;
: draw ( -- )  scene @ >draw @ execute ;

show-title
