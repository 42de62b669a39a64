\ Escapes
s\" \101\60\7\18\1234" bounds :noname do i c@ . loop ; execute  \ => 65 48 7 1 56 83 52
: shout .\" \110i\41 \"x\"" ; shout  \"-parse \102\x43" type  \ => Hi! "x"BC

\ Words that work outside a definition too
create five 5 , does> @ ; five .  : holder create , ;  4 holder eight does> @ 2* ; eight .  \ => 5 8
5 6 4 >r swap r> . . .  1 2 2>r 2r@ . . 2r> . .  7 >r r@ . i . rdrop  \ => 4 5 6 2 1 2 1 7 7
3 0 [do] [i] . [loop]  10 0 [do] [i] . 4 [+loop]  2 [for] [i] . [next]  \ => 0 1 2 0 4 8 2 1 0
0 0 [?do] 2 0 [do] 1 . [loop] [loop] 9 .  2 0 [do] 2 0 [do] [i] . [loop] [i] . [loop]  \ => 9 0 1 0 0 1 1
3 [begin] dup . 1- dup 0= [until] drop  2 [begin] dup [while] dup . 1- [repeat] drop  \ => 3 2 1 2 1
: unrolled [ 3 0 ] [do] [i] . [loop] ; unrolled  \ => 0 1 2

\ A word that is first named in awkward places
create cells-of 1 , 100 3 th , 3 ,  cells-of 1 th ? cells-of 2 th ?  \ => 124 3
hex : late 0 begin 1+ dup sgn over 2 = and until ; immediate decimal  late .  \ => 2
marker forgotten  #bell . forgotten  #bell .  \ => 7 7
: over 99 ;  s" a" s" b" s+ type  : over 1 pick ;  \ => ab

\ Numbers
-5 sgn . 0 sgn . 1 2 u<> .  1. 2. du>= . -1. 2. du> . 2. 2. du<= . 0. d0<= . -1. d0>= .  \ => -1 0 -1 0 -1 -1 -1 0
2e 3 fm* f. 7e 2e fmod f.  1e 1.1e 0.2e f~abs . 1e 1.1e 0.01e f~rel .  \ => 6. 1. -1 0
s" 12" snumber? . .  s" 1.25" snumber? . d.  s" x" snumber? .  s" -12" s>number d.  \ => -1 12 3 125 0 -12
: counted c" 12" number? . .  c" zz" number? . count type  c" 7" number d. ; counted  \ => -1 12 0 zz7
'7' digit? . .  'z' digit? .  255 ' . 16 base-execute  hex 10 3 dec.r decimal  \ => -1 7 0 FF 16
1. <<# #s 2. <<# #s #> type #>> #> type #>>  34. <# # 5 . # #> type  \ => 215 34
: field.  '|' emit f.rdp '|' emit ;
123.456e 10 2 1 field.  1e10 8 2 1 field.  0.0001e 8 2 0 field.  -1.5e 3 0 1 field.  \ => | 123.46||1.000E10||1.000E-4||-2.|
0.5e 3 2 1 field.  9.996e 4 2 1 field.  12345.6e 3 2 1 field.  1e100 4 2 1 field.  \ => |.50||1.E1||1E4||****|
0.006e 5 2 0 field.  0.006e 5 2 1 field.  0e 6 2 4 field.  1e 0e f/ 4 2 1 field.  \ => | 0.01||6.E-3||0.00E0||inf |
1e pad 4 2 1 f>buf-rdp  pad 4 type  \ => 1.00

\ Memory and strings
here s" abc" mem, here swap - . align  here s" abc" s, here over - . count type  \ => 3 8 abc
here s" abc" string, here swap - . align  1 2 3 clearstack depth .  1e clearstacks fdepth .  \ => 4 0 0
s" abc" s" b" str< .  s" aB" s" Ab" capscompare .  s" a" s" AB" capscompare .  \ => -1 0 -1
s" a/b/c" 2dup basename type space dirname type  ctrl A .  #esc . #del . #ff .  \ => c a/b/1 27 127 12
s" é" x-size .  $20AC xc-size .  s" €a" drop xc@+ . xc@ .  s" a€" x\string- nip .  \ => 2 3 8364 97 1
$1F600 pad 10 xc!+? . . drop  pad xc@ .  0 0 <# $20AC xhold #> type  s" a€" 1- -trailing-garbage nip .  \ => -1 6 128512 €1

\ Exceptions
: one 7 try 1 2 5 throw iferror . then ." end " endtry . ; one  \ => 5 end 7
: two try 1 0 restore ." always " endtry . . ; two  \ => always 0 1
: quotient try / endtry-iferror . 2drop 0 then ;  6 3 quotient .  6 0 quotient .  \ => 2 -10 0
: kept 7 try dup 0 / endtry-iferror drop then . ; kept  \ => 7
: fails abort" no" ;
: many 0 20000 0 do try i 3 mod fails 1+ endtry-iferror drop then loop . ; many  \ => 6667
: nested try try 1 throw endtry-iferror 1+ throw then endtry-iferror . then ; nested  \ => 2
: counts 0 { n } try n 1+ to n  3 throw endtry-iferror . then n . ; counts  \ => 3 1
variable turns  : again-and-again try 1 throw restore drop 1 turns +! turns @ 3 < throw endtry ;
again-and-again turns ?  \ => 3

\ The dictionary
: pair 2 1 const-does> . . f. ;  1 2 3e pair both  both  \ => 2 1 3.
3 s" dup" find-name name>int execute + .  ' five >body body> >name .name  \ => 6 five
:noname 1 . ; :noname 2 . ; interpret/compile: either  either  : user either ;  \ => 1 2
: twice [ comp' dup postpone, ] ; immediate  : doubled twice + ;  4 doubled .  \ => 8
table constant cased  get-current cased set-current  : Big 1 ;  set-current
s" Big" cased search-wordlist . drop  s" big" cased search-wordlist .  \ => -1 0
also root definitions  : rooted 8 ;  previous definitions  rooted .  noname : ; latest .  \ => 8 0
: down 0 3 u-do i . 1 -loop ; down  \ => 3 2 1

\ Files and the system
s" out" w/o create-file throw constant file
:noname 42 . ." text" 1e f. ; file outfile-execute  file close-file throw  s" out" slurp-file type  \ => 42 text1.
outfile-id stdout = .  s" out" r/o open-file throw  dup key-file emit  dup slurp-fid type  file-eof? .  \ => -1 42 text1. -1
0 arg nip 0> .  5 arg . .  form . .  s" NO SUCH NAME" getenv . .  \ => -1 0 0 80 24 0 0
sourceline#
sourceline# swap - .  sourcefilename basename type  \ => 1 gforth-later.fs
: checked assert( dup 0> ) assert3( 0 ) ;  1 checked .  assert-level ?  \ => 1 1
