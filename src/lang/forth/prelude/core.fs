\ The Core word set. A short definition here that has no jumps is copied to wherever it is used,
\ so it costs no call and may use its user's return stack.

: [  0 state ! ; immediate
: ]  -1 state ! ;
: (compiling)  immediate compile-only ;

\ Control structures

: else  postpone ahead swap postpone then ; (compiling)
: endif  postpone then ; (compiling)
: while  postpone if swap ; (compiling)
: repeat  postpone again postpone then ; (compiling)
: loop  1 postpone literal postpone +loop ; (compiling)
: rdrop  r> drop ; compile-only
: unloop  rdrop rdrop ; compile-only
: 2rdrop  unloop ; compile-only
: 2>r  swap >r >r ; compile-only
: 2r>  r> r> swap ; compile-only
: 2r@  i' r@ ; compile-only
0 constant case (compiling)
: of  postpone over postpone = postpone if postpone drop ; (compiling)
: endof  postpone else ; (compiling)
: endcase  postpone drop  begin ?dup while postpone then repeat ; (compiling)
: ?exit  postpone if postpone exit postpone then ; (compiling)
: cs-pick  pick ;
: cs-roll  roll ;
: [']  ' postpone literal ; (compiling)
: [char]  char postpone literal ; (compiling)
: [compile]  ' compile, ; (compiling)

\ Numbers

-1 constant true
0 constant false
32 constant bl
8 constant cell
: noop ;
: 0=  0 = ;
: 0<>  0 <> ;
: 0<  0 < ;
: 0>  0 > ;
: 0<=  0 <= ;
: 0>=  0 >= ;
: 1+  1 + ;
: 1-  1 - ;
: 2+  2 + ;
: 2-  2 - ;
: 2*  1 lshift ;
: 2/  1 arshift ;
: invert  -1 xor ;
: negate  0 swap - ;
: abs  dup negate max ;
: umin  2dup u> if swap then drop ;
: umax  2dup u< if swap then drop ;
: within  over - >r - r> u< ;
: s>d  dup 63 arshift ;
: /mod  2dup / >r r@ * - r> ;
: */mod  >r m* r> sm/rem ;
: */  */mod nip ;
: decimal  10 base ! ;
: hex  16 base ! ;
: octal  8 base ! ;

\ Memory

: cells  3 lshift ;
: cell+  cell + ;
: chars ;
: char+  1+ ;
: aligned  7 + -8 and ;
: +!  tuck @ + swap ! ;
: 2@  dup cell+ @ swap @ ;
: 2!  tuck ! cell+ ! ;
: on  true swap ! ;
: off  false swap ! ;
: bounds  over + swap ;
: count  dup 1+ swap c@ ;
: erase  0 fill ;

\ Defining words

: variable  create 0 , ;
: buffer:  create here over allot swap erase ;
: perform  @ execute ;
: defer@  >body @ ;
: defer!  >body ! ;
synonym is to
: action-of  ' >body state @ if postpone literal postpone @ else @ then ; immediate
: begin-structure  0 value here cell - 0 ;
: end-structure  swap ! ;
: field:  aligned cell +field ;
: cfield:  1 +field ;

: abort  -1 throw ;
: abort"  postpone if postpone s" postpone (abort") postpone then ; (compiling)
