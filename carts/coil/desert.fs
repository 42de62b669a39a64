\ The ground: a canvas that keeps whatever grows on it.

screen-width screen-height canvas constant ground

8 pixels constant west   248 pixels constant east
26 pixels constant north   232 pixels constant south

: anywhere ( -- x y )  west east between  north south between ;
: confined ( x y -- x' y' )  north south clamp swap  west east clamp swap ;

: crest {: x y -- y' :}  x y 5 * + sine 28 /  x 3 * y + sine 90 / +  y + ;

: paint-dune {: y -- :}
  screen-width 0 do
    1 2 share  i i y crest 1 9 straw rectfill
    opaque     i i y crest 1 3 straw rectfill
    i i y crest 1- white pset
  loop ;

: paint-desert ( -- )
  ground target  sand cls
  screen-height 20 do  i paint-dune  34 +loop
  90 0 do  anywhere >screen dune pset  loop
  9 0 do  first-stone #stones rnd +  anywhere >screen sprite  loop
  target-screen ;

: plant ( x y -- )
  ground target  >screen 2>r  first-plant #plants rnd + 2r> sprite  target-screen ;

: water ( x y -- )
  ground target  >screen
  1 4 share  2dup 9 grass circlefill  opaque  5 grass circlefill
  target-screen ;

: draw-ground ( -- )  ground 0 0 blit ;
