0.5e ease-out ease f. 1e ease-elastic ease f. 3e 4e normalize f. f.  \ => 0.875 1. 0.8 0.6
2e 3e noise fabs 1e f< . screen-size . . axis . . btn-a btn-repeat .  \ => -1 240 256 0 0 0
s" to be or not" 24 wrap-text 2dup type space text-height .  \ => to be or not 16
16 8 canvas 8 8 sheet s" .#." s" ..~" 2 '#' 0 '~' 1 2 text-map constant maze
maze 0 solid  maze 2 1 mget . maze 1 0 solid? . maze 0 0 solid? .  \ => 1 -1 0
maze 0 0 2 0 map-path dup path-length . dup 0 path-step . . dup 3 path-step . .  \ => 4 1 0 0 2
dup 4 ' path-step catch 0<> . 2drop free-handle  maze 0 0 1 0 map-path .  \ => -1 0
create cards 1 , 2 , 3 , 4 , 5 ,  : .cards 5 0 do cards i cells + ? loop ;
1 seed cards 5 shuffle cards 0 shuffle .cards  \ => 2 1 4 5 3
cards -1 ' shuffle catch 0<> . 2drop  \ => -1
0.5e music-volume 0e sfx-volume s" c64" 2 music-once music-playing? . flip flip flip music-playing? .  \ => -1 0
cards 5 ' negate min-by ? cards 5 ' abs min-by ? cards 0 ' abs min-by .  \ => 5 1 0
variable x  x 10 3 ease-linear tween x ? flip x ? flip x ? await x ?  \ => 0 3 7 10
x 1 62 lshift 1+ 2 ease-back tween await x ?  x 5 -1 ease-in tween done? . x ?  \ => 4611686018427387905 -1 5
x 1 1 99 ' tween catch 0<> . 2drop 2drop  \ => -1
