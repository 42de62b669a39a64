3 99 9 pset 3 99 pget . screen 99 256 * + 3 + c@ .  \ => 9 9
25 screen 5 + c! 5 0 pget . pads c@ . btn-left btn . key-space key-down? .  \ => 25 1 0 0
0 0 8 8 7 7 8 8 overlap? . s" Hello" text-width . time 60e f* f.  \ => -1 20 1.
s" .0." s" 010" 2 25 7 2 art dup width . 1 1 sget .  \ => 3 7
s" tiles.png" image 8 8 sheet sprite-count .  \ => 2
s" level.tmx" tilemap constant level
level 0 1 mget . level 1 s" solid" tile-get . level s" title" map-text type  \ => 1 -1 Meadow
level 0 0 4 4 0 100 map-move . . . .  \ => -1 0 4 0
level objects dup object-count . dup 0 s" x" object-get . 0 s" name" object-text type  \ => 1 12 start
s" story.txt" file-bytes . data + c@ emit s" story.txt" file-text drop 4 type  \ => 17 OOnce
s" c e g" 0 music playing? . silence playing? .  \ => -1 0
s" best" load-cell . . 1 62 lshift 1+ s" best" save-cell s" best" load-cell . .  \ => 0 0 -1 4611686018427387905
s\" \xff\x00" s" raw" save-bytes pad 9 s" raw" load-bytes . . pad c@ .  \ => -1 2 255
4 4 canvas dup free-handle ' width catch . drop level ' width catch . drop  \ => -12 -12
\ These cells look like a block and a string, and the collector must not follow them.
: churn 400 0 do 256 256 canvas free-handle loop ; $fff900067fffffff $fff900057fffffff churn 2drop level 0 1 mget .  \ => 1
