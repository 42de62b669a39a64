\ Later words, most of them gforth's. Each is compiled when a program first names it, so none of them slows the start.
\
\ That can be at any moment, even inside another definition. So there are only colon definitions here, each
\ starting a line, and none may use data space while it is compiled: `(variable)` gives a cell elsewhere.

\ Numbers

: sgn  dup 0< swap 0> - ;
: u=  = ;
: u<>  <> ;
: d0<=  d0> 0= ;
: d0>=  d0< 0= ;
: du=  d= ;
: du<>  d<> ;
: du>  2swap du< ;
: du<=  du> 0= ;
: du>=  du< 0= ;
: ?dnegate  0< if dnegate then ;
: f0<=  0e f<= ;
: f0>=  0e f>= ;
: fm*  s>f f* ;
: fm/  s>f f/ ;
: fm*/  swap fm* fm/ ;
: fmod  fover fover f/ floor f* f- ;
: f~abs  frot frot f- fabs f> ;
: f~rel { f: a f: b f: share }  a b f- fabs  a fabs b fabs f+ share f*  f< ;
: v* { a a-step b b-step count }  0e  count 0 +do  a i a-step * + f@  b i b-step * + f@  f* f+  loop ;
: faxpy { f: factor x x-step y y-step count }
  count 0 +do  x i x-step * + f@ factor f*  y i y-step * +  dup f@ f+ f!  loop ;

\ Numbers as text

: s>unumber?  s>number? ;
: s>number  s>number? drop ;
: snumber? ( c-addr u -- 0 | n -1 | d digits+1 )
  s>number? 0= if 2drop 0 exit then  dpl @ 0< if drop -1 else dpl @ 1+ then ;
: number? { text }  text count snumber? dup 0= if text swap then ;
: number  number? dup 0= abort" That is not a number"  0< if s>d then ;
: digit?  (word) c!  0 0 (word) 1 >number nip nip if drop false else true then ;
: convert  1+ 65535 >number drop ;
: base-execute  base @ >r  base ! catch  r> base ! throw ;
: dec.r  dup 65535 > -24 and throw  ['] .r 10 base-execute ;
: <<#  (nest-picture) ;
: #>>  (unnest-picture) ;
: f>buf-rdp { buffer width decimals least }  width decimals least f>str-rdp buffer swap move ;
: f.rdp  f>str-rdp type ;

\ Memory

: th  cells + ;
: char-  1- ;
: /w  2 ;
: /l  4 ;
: w@  uw@ ;
: l@  ul@ ;
: maxaligned  aligned ;
: maxalign  align ;
: cfaligned  aligned ;
: cfalign  align ;
: nalign  naligned ;
: 2field:  aligned 2 cells +field ;
: mem,  here over allot swap move ;
: s,  string, align ;
: save-mem-dict  here -rot tuck mem, align ;
: extend-mem { address size more }  address size more + resize throw  dup size + swap size more + ;
: cset  tuck c@ or swap c! ;
: creset  tuck c@ swap invert and swap c! ;
: ctoggle  tuck c@ xor swap c! ;
: a,  , ;
: a!  ! ;
: avariable  variable ;
: aconstant  constant ;
: avalue  value ;
: aliteral  postpone literal ; (compiling)
: clearstack  begin depth while drop repeat ;
: clearstacks  clearstack  begin fdepth while fdrop repeat ;

\ Strings

: #eof  4 ;
: #bell  7 ;
: #ff  12 ;
: #esc  27 ;
: #del  127 ;
: bell  #bell emit ;
: ctrl  char toupper 64 xor  state @ if postpone literal then ; immediate
: str<  compare 0< ;
: capscompare { a a-length b b-length }
  a-length b-length min 0 +do
    a i + c@ toupper  b i + c@ toupper  - ?dup if sgn unloop exit then
  loop  a-length b-length - sgn ;
: append { a a-length b b-length }  a a-length b-length extend-mem  rot b swap b-length move ;
: s+  2swap save-mem 2swap append ;
: insert { text length buffer size }
  length size min to length  buffer dup length + size length - move  text buffer length move ;
: scan-back  >r begin dup while 2dup + 1- c@ r@ <> while 1- repeat then rdrop ;
: dirname  '/' scan-back ;
: basename  2dup dirname nip /string ;
: name  parse-name ;
: sword  (parse-word) ;

\ UTF-8

: xc-size  dup $80 u< if drop 1 else dup $800 u< if drop 2 else $10000 u< 4 + then then ;
: x-size  drop c@  dup $C0 < if drop 1 else dup $E0 < if drop 2 else $F0 < 4 + then then ;
: xchar+  dup 1 x-size + ;
: xchar-  begin 1- dup c@ $C0 and $80 <> until ;
: xc@+ { at }
  at 1 x-size { size }  at size +  at c@  size 1 = ?exit
  $7F size rshift and  size 1 do  6 lshift at i + c@ $3F and or  loop ;
: xc@  xc@+ nip ;
: xc!+ { code at }
  code xc-size { size }  at size +  size 1 = if code at c! exit then
  1 size 1- do  code $3F and $80 or at i + c!  code 6 rshift to code  -1 +loop
  $FF00 size rshift code or at c! ;
: xc!+? { code at room }
  code xc-size room u> if at room false else code at xc!+  room code xc-size -  true then ;
: xc,  here xc!+ here - allot ;
: xhold  (word) xc!+ (word) tuck - holds ;
: xkey  key (word) c!  (word) 1 x-size 1 +do key (word) i + c! loop  (word) xc@ ;
: +x/string  2dup x-size /string ;
: x\string-  over + xchar- over - ;
: x@+/string  over xc@ >r +x/string r> ;
: -trailing-garbage  dup 0= ?exit  2dup x\string- 2dup + 1 x-size over + 3 pick > if 2swap then 2drop ;
: x-width { text length }  0  text length + text u+do  i xc@ xc-width +  i 1 x-size +loop ;

\ Control structures

: (const-create) ( cells... floats... cell-count float-count "name" -- )
  create 2dup , ,  0 +do f, loop  0 +do , loop ;
: (const-fetch)  dup 2@ { body cell-count float-count }
  body cell+ { last }
  0 float-count -do  last i cells + f@  1 -loop
  0 cell-count -do  last float-count i + cells + @  1 -loop ;
: const-does>  ]] (const-create) does> (const-fetch) [[ ; (compiling)
: restore  ]] iferror then [[ ; (compiling)
: nothrow ;
: but  swap ; (compiling)
: yet  dup ; (compiling)

\ Loops for the text interpreter, which go back along one line. Their cells are on its own return stack.

: (mark-line)  sourceline# (>r)  >in @ (>r) ;
: (forget-mark)  (r>) (r>) 2drop ;
: (go-back)
  (r>) (r>) dup sourceline# <> abort" A loop outside a definition must be on one line"
  (>r) dup (>r) >in ! ;
: (opens?) { text length }
  s" [do]" s" [?do]" s" [for]" s" [begin]"  false 4 0 do  -rot text length capscompare 0= or  loop ;
: (closes?) { text length }
  s" [loop]" s" [+loop]" s" [next]" s" [repeat]" s" [until]" s" [again]"
  false 6 0 do  -rot text length capscompare 0= or  loop ;
: (skip-loop)
  1 begin ?dup while
    parse-name dup 0= abort" A loop outside a definition must be on one line"
    2dup (opens?) >r  (closes?) +  r> -
  repeat ;
: (index)  [ 0 (variable) ] literal ;
: [i]  (index) @  state @ if postpone literal then ; immediate
: [do]  (index) @ (>r)  (index) !  (>r)  (mark-line) ; immediate
: [?do]  2dup = if 2drop (skip-loop) else postpone [do] then ; immediate
: [+loop] { step }
  (r>) (r>) (r>) { position line limit }
  (index) @ limit -  step (index) +!  dup step + over xor  swap step xor and 0<
  if  (r>) (index) !  else  limit (>r) line (>r) position (>r) (go-back)  then ; immediate
: [loop]  1 postpone [+loop] ; immediate
: [for]  0 swap postpone [do] ; immediate
: [next]  -1 postpone [+loop] ; immediate
: [begin]  (mark-line) ; immediate
: [again]  (go-back) ; immediate
: [repeat]  (go-back) ; immediate
: [until]  if (forget-mark) else (go-back) then ; immediate
: [while]  ?exit  (forget-mark)  (skip-loop) ; immediate

\ The dictionary

: name>int ;
: name?int  dup name>interpret 0= -14 and throw ;
: name>comp  name>compile ;
: comp'  ' name>compile ;
: [comp']  comp' postpone 2literal ; (compiling)
: postpone,  swap postpone literal compile, ;
: .name  name>string type space ;
: .id  .name ;
: id.  .name ;
: <is>  ' defer! ;
: [is]  postpone is ; (compiling)
: what's  [compile] action-of ; immediate
: interpret/compile:  create immediate swap , ,  does> state @ if cell+ then perform ;
: root  (root-wordlist) (search-first) ;
: seal  (order) over >r 0 do drop loop r> 1 set-order ;
: vlist  words ;

\ Files, the terminal and the command line

: needs  require ;
: #!  postpone \ ; immediate
: outfile-execute  outfile-id >r  to outfile-id catch  r> to outfile-id throw ;
: infile-execute  infile-id >r  to infile-id catch  r> to infile-id throw ;
: key-file  ['] key swap infile-execute ;
: file-eof?  dup file-position throw rot file-size throw d>= ;
: slurp-fid { file }
  0 0 begin  4096 extend-mem rot 4096 file read-file throw  tuck + 4096 -  swap 0= until ;
: +load  blk @ + load ;
: +thru  blk @ + swap blk @ + swap thru ;
: -->  refill drop ; immediate
: rows  form drop ;
: cols  form nip ;
: k1  k-f1 ;
: k2  k-f2 ;
: k3  k-f3 ;
: k4  k-f4 ;
: k5  k-f5 ;
: k6  k-f6 ;
: k7  k-f7 ;
: k8  k-f8 ;
: k9  k-f9 ;
: k10  k-f10 ;
: k11  k-f11 ;
: k12  k-f12 ;
: arg  dup argc @ u< if cells argv @ + @ cstring>sstring else drop 0 0 then ;
: shift-args ;

\ Debugging

: (here,)  sourcefilename postpone sliteral  sourceline# postpone literal ;
: (.place) ( c-addr u line -- )  -rot type ':' emit 0 dec.r ':' emit ;
: (.debug-line)  cr (.place) .s cr ;
: ~~  state @ if (here,) postpone (.debug-line) else sourcefilename sourceline# (.debug-line) then ; immediate
: assert-level  [ 1 (variable) ] literal ;
: assertn  assert-level @ > if postpone ( then ;
: assert0(  0 assertn ; immediate
: assert1(  1 assertn ; immediate
: assert2(  2 assertn ; immediate
: assert3(  3 assertn ; immediate
: assert(  1 assertn ; immediate
: (assert) ( flag c-addr u line -- )
  3 roll if drop 2drop else (.place) ."  failed assertion" true abort" assertion failed" then ;
: )  state @ if (here,) postpone (assert) else sourcefilename sourceline# (assert) then ; immediate

\ The console's

\ The address of the first of n cells for which xt ( x -- key ) gives the least key, or 0.
: min-by {: addr n xt | best least -- addr' :}
  0 to best  n 0 max 0 ?do
    addr i cells +  dup @ xt execute
    dup least <  best 0= or if to least to best else 2drop then
  loop best ;
