\ Tests written as `T{ 1 2 + -> 3 }T`. One that fails prints a reason and its line.

variable verbose
defer error ( c-addr u -- )
:noname  type source type cr ; is error

64 constant (most-results)
create (cells) (most-results) cells allot
create (floats) (most-results) floats allot
2variable (start)
2variable (results)

fvariable rel-near  1e-12 rel-near f!
fvariable abs-near  0e abs-near f!
true value exact?
: set-exact  true to exact? ;
: set-near  false to exact? ;
: (same-floats?) { f: a f: b }
  a b 0e f~  exact? ?exit  a b abs-near f@ f~abs or  a b rel-near f@ f~rel or ;

: (counts) ( -- cells floats )  depth (start) 2@ >r - fdepth r> - ;
: (drop-results)  (counts)  0 +do fdrop loop  0 +do drop loop ;

: t{  depth fdepth (start) 2! ;
: ->
  (counts) 2dup max (most-results) > abort" A test has too many results"  2dup (results) 2!
  0 +do (floats) i floats + f! loop  0 +do (cells) i cells + ! loop ;
: }t
  (counts) (results) 2@ { cell-count float-count wanted-cells wanted-floats }
  cell-count wanted-cells <> if (drop-results) s" WRONG NUMBER OF RESULTS: " error exit then
  float-count wanted-floats <> if (drop-results) s" WRONG NUMBER OF FP RESULTS: " error exit then
  true cell-count 0 +do  swap (cells) i cells + @ = and  loop
  0= if s" INCORRECT RESULT: " error then
  true float-count 0 +do  (floats) i floats + f@ (same-floats?) and  loop
  0= if s" INCORRECT FP RESULT: " error then ;

: testing  verbose @ if source type cr then  postpone \ ;
