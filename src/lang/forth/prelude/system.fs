\ The search order, the programming tools, files, and what a program can ask of the system.

: (found)  dup if dup (immediate?) 2 and 1- then ;
: search-wordlist  (find-in) (found) ;
: find  dup count find-name dup if nip (found) then ;
: (order)  get-order dup 0= -50 and throw ;
: (search-first)  >r (order) nip r> swap set-order ;
: >order  >r get-order r> swap 1+ set-order ;
: also  (order) over swap 1+ set-order ;
: previous  (order) nip 1- set-order ;
: only  -1 set-order ;
: forth  forth-wordlist (search-first) ;
: definitions  (order) over set-current 0 do drop loop ;
: vocabulary  create (named-wordlist) , does> @ (search-first) ;

: traverse-wordlist { xt list }
  0 begin list (older) dup while  dup >r xt execute r> swap 0= until then drop ;
: name>interpret  dup (compile-only?) 0= and ;
: name>compile  dup (immediate?) if ['] execute else ['] compile, then ;
: forget  ' (forget) ;
: marker  create latestxt , get-current , get-order dup , 0 ?do , loop
  does> { saved }
  saved cell+ @ set-current
  saved 2 cells + dup @ { order lists }  lists 0 ?do order lists i - cells + @ loop lists set-order
  saved @ (forget) ;

variable warnings
: defined  parse-name find-name 0<> ;
: [defined]  defined ; immediate
: [undefined]  defined 0= ; immediate
: [ifdef]  defined postpone [if] ; immediate
: [ifndef]  defined 0= postpone [if] ; immediate
synonym [ifundef] [ifndef]
: [then] ; immediate
synonym [endif] [then]
: locals|  begin parse-name 2dup s" |" compare over and while (local) repeat 2drop ; (compiling)

: bin ;
: include  parse-name included ;
: require  parse-name required ;
: write-line  dup >r write-file ?dup 0= if s\" \n" r@ write-file then rdrop ;
: emit-file  swap (word) c! (word) 1 rot write-file ;
: file-status  r/o open-file ?dup 0= if close-file r/o swap then ;

: ekey?  key? ;
: emit?  true ;
: ekey>char  dup 256 u< ;
: ekey>fkey  dup (first-function-key) u>= ;

\ The Gregorian calendar repeats every 400 years. Years start in March here, so that a leap day comes last.
: (date) ( days-since-1970 -- day month year )
  719468 + 146097 /mod 400 * { day first-year }
  day  day 1460 / -  day 36524 / +  day 146096 / -  365 / { year }
  day  year 365 * -  year 4 / -  year 100 / + to day
  day 5 * 2 + 153 / { month }
  day  month 153 * 2 + 5 / - 1+  month 2 + 12 /mod  swap 1+ swap  year + first-year + ;
: time&date  utime 1000000 um/mod nip  60 /mod 60 /mod 24 /mod (date) ;

wordlist constant environment-wordlist
: environment?  environment-wordlist search-wordlist dup if drop execute true then ;
environment-wordlist set-current
255 constant /counted-string
(/hold) constant /hold
4096 constant /pad
8 constant address-unit-bits
false constant floored
255 constant max-char
-1 1 rshift constant max-n
-1 constant max-u
-1 -1 1 rshift 2constant max-d
-1 -1 2constant max-ud
1.7976931348623157e308 fconstant max-float
(stack-cells) constant stack-cells
(stack-cells) constant floating-stack
(return-cells) constant return-stack-cells
(most-locals) constant #locals
(longest-order) constant wordlists
true constant core  true constant core-ext
true constant block  true constant block-ext
true constant double  true constant double-ext
true constant exception  true constant exception-ext
true constant facility  true constant facility-ext
true constant file  true constant file-ext
true constant floating  true constant floating-ext
true constant locals  true constant locals-ext
true constant memory-alloc  true constant memory-alloc-ext
true constant search-order  true constant search-order-ext
true constant string  true constant string-ext
true constant tools  true constant tools-ext
forth-wordlist set-current

4096 buffer: pad
