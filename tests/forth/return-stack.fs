: keep >r 1 r@ 2 r> ; 9 keep . . . .  \ => 9 2 9 1
: pair 2>r 2r@ 2r> ; 1 2 pair . . . .  \ => 2 1 2 1
: either >r if r> 1+ else r> 1- then ; true 5 either . false 5 either .  \ => 6 4
: leave-caller r> drop ; : middle 1 . leave-caller 2 . ; : outer middle 3 . ; outer  \ => 1 3
: unless-zero 0= if rdrop then ; : show dup unless-zero . ; : all 3 0 do i show loop ; all .  \ => 1 2 0
: yield r> r> swap >r >r ; : one 1 . yield 3 . ; : two one 2 . yield 4 . ; two  \ => 1 2 3 4
: hide r> swap >r >r ; : seek r> r> swap >r ; : game 7 hide 1 . seek . ; game  \ => 1 7
: twice r@ >r ; : hello twice 8 . ; hello  \ => 8 8
: reversed dup 0 ?do r> r> 3 roll >r >r >r loop 0 ?do r> r> r> . >r >r loop ; 1 2 3 3 reversed  \ => 1 2 3
: stepper create , does> @ . rdrop ; 5 stepper five : steps five 6 . ; steps  \ => 5
: with-local { a } a . a unless-zero 2 . ; 0 with-local 1 with-local  \ => 0 1 2
1 2 sp@ 3 4 5 3 pick sp! depth . . .  \ => 2 2 1
:noname begin 1 >r again ; catch .  \ => -5
: odd-only dup 1 and 0= if drop rdrop exit then 10 * ; : tell odd-only . ; : tell-all 4 0 do i tell loop ; tell-all  \ => 10 30
: leave-two rdrop rdrop ; : inner leave-two 1 . ; : between inner 2 . ; : top between 3 . ; top  \ => 3
: each-way 3 0 do 1 2 3 i pick . i roll . 2drop loop ; each-way  \ => 3 3 2 2 1 1
: set-aside f>r 1e fr@ f+ fr> f* ; 3e set-aside f.  \ => 12.
: sort-out 1- ?dup if 1- if rdrop else 7 . then else rdrop then ; : sorted sort-out 8 . ; 1 sorted 2 sorted 3 sorted  \ => 7 8
