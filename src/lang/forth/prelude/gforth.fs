\ Words outside the standard that programs written for gforth lean on.

synonym \g \
synonym restrict compile-only
synonym lastxt latestxt
: latest  latestxt dup name>string nip 0<> and ;
: >name ;
: noname  0 0 nextname ;
: ]l  ] postpone literal ;
: defers  ' defer@ compile, ; (compiling)

: for  ]] 0 swap do [[ ; (compiling)
: next  ]] -1 +loop [[ ; (compiling)
: -loop  ]] i i' - over u<= if drop leave then negate +loop [[ ; (compiling)
: ?leave  ]] if leave then [[ ; (compiling)
: ?dup-if  ]] ?dup if [[ ; (compiling)
: ?dup-0=-if  ]] ?dup 0= if [[ ; (compiling)

0 constant nil
: under+  rot + swap ;
: f**2  fdup f* ;
: cputime  (processor-time) 0 0 ;

: uw@  dup c@ swap 1+ c@ 8 lshift or ;
: ul@  dup uw@ swap 2 + uw@ 16 lshift or ;
: sw@  uw@ 48 lshift 48 arshift ;
: sl@  ul@ 32 lshift 32 arshift ;
: w!  2dup c! swap 8 rshift swap 1+ c! ;
: l!  2dup w! swap 16 rshift swap 2 + w! ;

\ What can still be found when the search order has nothing but `root`.
(root-wordlist) set-current
synonym words words  synonym forth forth  synonym forth-wordlist forth-wordlist
synonym set-order set-order  synonym order order
forth-wordlist set-current

\ Text

8 constant #bs
9 constant #tab
10 constant #lf
13 constant #cr
: newline  s\" \n" ;
: string,  (countable) here over 1+ allot place ;
: ,"  '"' parse string, align ;
: dec.  base @ swap decimal . base ! ;
: hex.  base @ swap hex '$' emit u. base ! ;
: string-prefix?  tuck 2>r min 2r> str= ;
: cstring>sstring  dup begin dup c@ while 1+ repeat over - ;
: save-mem  dup allocate throw swap 2dup 2>r move 2r> ;
: slurp-file
  r/o open-file throw >r
  r@ file-size throw drop  dup allocate throw  tuck swap r@ read-file throw  r> close-file throw ;

\ A program is given no arguments but its name.
here 'x' c, 'f' c, 'v' c, 'm' c, 0 c, align  here swap ,
create argv ,
create argc 1 ,
: next-arg  0 0 ;

\ Structures. A type is an alignment and a size.

: naligned  tuck + 1- swap negate and ;
1 1 2constant char%
4 4 2constant sfloat%
cell cell 2constant cell%
cell% 2constant float%
cell% 2constant dfloat%
cell% 2* 2constant double%
: struct  1 0 ;
: end-struct  over naligned 2constant ;
: (next-field) ( align offset field-align size -- align' offset' size )  >r tuck naligned -rot max swap r> ;
: field  (next-field) +field ;
: create-field  (next-field) create over , + ;
: %alignment  drop ;
: %size  nip ;
: %align  drop here swap naligned here - allot ;
: %allot  tuck %align here swap allot ;
: %allocate  nip allocate ;
: %alloc  %allocate throw ;
