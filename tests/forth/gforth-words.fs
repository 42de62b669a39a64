\G A comment
s" made" nextname 5 constant  made .  \ => 5
s" twin" nextname : 2* ;  4 twin .  latest name>string type  \ => 8 twin
noname create 7 ,  lastxt execute ?  ' twin >name name>string type  \ => 7 twin
defer greet  :noname 1 . ; is greet  :noname defers greet 2 . ; is greet  greet  \ => 1 2
: down 3 for i . next ; down  \ => 3 2 1 0
: steps -do i . 2 -loop ;  0 4 steps  0 5 steps  3 3 steps  4 3 steps  \ => 4 2 5 3 1
: some 9 0 do i 2 = ?leave i . loop ; some  \ => 0 1
: shown ?dup-if . else ." none " then ;  3 shown 0 shown  \ => 3 none
: or-six ?dup-0=-if 6 then ;  3 or-six . 0 or-six .  \ => 3 6
: add-ten, ]] 10
  + [[ ; immediate  : more add-ten, ;  1 more .  \ => 11
1 2 3 under+ . .  nil .  3e f**2 f.  \ => 2 4 0 9.
-2 pad l!  pad ul@ .  pad sl@ .  $18001 pad w!  pad uw@ .  pad sw@ .  \ => 4294967294 -2 32769 -32767
create word-of ," a b"  here aligned here - .  word-of count type  \ => 0 a b
newline . c@ .  #tab .  \ => 1 10 9
s" abc" s" ab" string-prefix? .  s" a" s" ab" string-prefix? .  \ => -1 0
s" kept" save-mem  2dup type  drop free .  \ => kept0
s" note" w/o create-file throw  dup s" whole" rot write-file throw close-file throw  s" note" slurp-file type  \ => whole
argc ?  next-arg . .  argv @ @ cstring>sstring nip 0> .  \ => 1 0 0 -1
struct  char% field tag  cell% 2 * field pair  sfloat% field weight  end-struct thing%
0 tag . 0 pair . 0 weight .  thing% %size .  thing% %alignment .  \ => 0 8 24 32 8
1 allot  thing% %allot  dup 7 and .  here swap - .  thing% %alloc free .  \ => 0 32 0
1 1 cell% create-field later . .  later ?  \ => 16 8 8
s" One" exception  s" Two" exception  2dup <> .  tuck ' throw catch nip rot = . drop  \ => -1 -1
: seven [ 3 4 + ]l ;  seven .  hex 1f dec. decimal  255 hex.  10 .  \ => 7 31 $FF 10
s" -12" s>number? . d.  s" 1x" s>number? . 2drop  \ => -1 -12 0
8 s" eight" ' constant execute-parsing  eight .  \ => 8
s" : at { w^ x } ;" ' evaluate catch . 2drop  \ => -21
