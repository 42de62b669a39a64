\ Colours, sprites and text.

 0 constant black    7 constant white   25 constant berry   10 constant rain
33 constant clay    34 constant dune    35 constant sand    36 constant earth
38 constant gold    39 constant straw   46 constant grass   52 constant ink
53 constant jade    54 constant aqua

256 constant screen-width
240 constant screen-height
128 constant middle

s" font.png" image 7 8 sheet bl font
s" sprites.png" image 16 16 sheet constant sprites
s" logo.png" image constant logo

\ Cells of the sheet. Critters come first, with two frames each.
 8 constant mound-cell   9 constant heart-cell   10 constant sun-cell   11 constant moon-cell
12 constant first-stone   4 constant #stones
16 constant first-plant   8 constant #plants

: sprite ( n x y -- )  -8 -8 v+ 2>r sprites swap 2r> spr ;
: share ( n d -- )  swap s>f s>f f/ dither ;
: opaque ( -- )  1e dither ;

: shadowed {: text size x y colour -- :}
  text size x y 1+ black print  text size x y colour print ;

: centred {: text size y colour -- :}
  text size  middle text size text-width 2/ -  y colour shadowed ;

: headline ( c-addr u y -- )  2 text-scale  gold centred  1 text-scale ;

: banner {: y h -- :}
  0 y screen-width h earth rectfill  -1 y 2 + screen-width 2 + h 4 - clay rect ;

\ Puts text in front of the digits so far, between <# and #>.
: labelled ( n c-addr u -- c-addr' u' )  2>r 0 <# #s 2r> holds #> ;
: digits ( n -- c-addr u )  0 <# # # # # # #s #> ;
