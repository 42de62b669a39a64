: store ( c-addr u block -- ) buffer dup 1024 blank swap move update ;
s" 1 blk @ \ 5" 1 store  s" 3 4 *" 2 store  flush
1 2 thru . . . blk @ .  \ => 12 1 1 0
'x' 2 block c! empty-buffers 2 block c@ emit  \ => 3
: many 20 3 do s" 7" i store loop ; many 3 load . 99 block c@ .  \ => 7 32
save-buffers s" blocks.fb" r/o open-file drop file-size drop d.  \ => 20480
0 ' load catch . drop  \ => -35
