\ Calls through a table of execution tokens.
: double  2* $ffff and ;  : bump  3 + ;  : flip-bits  $5555 xor ;  : halve  2/ ;
create actions  ' double , ' bump , ' flip-bits , ' halve ,
: main  1  50000000 0 do  i 3 and cells actions + @ execute  loop . ;
main
