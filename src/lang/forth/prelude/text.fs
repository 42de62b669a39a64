\ Strings, parsing and printing.

: /string  tuck - -rot + swap ;
: blank  bl fill ;
\ These two repeat a pattern where the ranges overlap in their direction.
: cmove  >r 2dup swap - r@ u< if  r> bounds ?do count i c! loop drop  else r> move then ;
: cmove>  >r 2dup - r@ u< if
    r> begin dup while 1- >r over r@ + c@ over r@ + c! r> repeat drop 2drop
  else r> move then ;
: -trailing  begin dup while 2dup + 1- c@ bl = while 1- repeat then ;
: scan  >r begin dup while over c@ r@ <> while 1 /string repeat then rdrop ;
: skip  >r begin dup while over c@ r@ = while 1 /string repeat then rdrop ;
: place  2dup 2>r 1+ swap move 2r> c! ;
: +place  2dup 2>r count + swap move 2r> tuck c@ + swap c! ;
: toupper  dup 'a' 'z' 1+ within bl and - ;
: str=  compare 0= ;

: (countable)  dup 255 u> -18 and throw ;
256 buffer: (word)
: word  (parse-word) (countable) (word) place (word) ;
: parse-name  bl (parse-word) ;
: parse-word  parse-name ;
: c"  '"' parse (countable) here >r dup 1+ allot align r@ place r> postpone literal ; (compiling)
: ."  state @ if postpone s" postpone type else '"' parse type then ; immediate
: .\"  [compile] s\" state @ if postpone type else type then ; immediate
: .(  ')' parse type ; immediate
: save-input  (save-input) 4 ;
: restore-input  dup 4 = if drop (restore-input) else 0 ?do drop loop true then ;

: cr  10 emit ;
: space  bl emit ;
: spaces  0 +do space loop ;

512 constant (/hold)
(/hold) buffer: (picture)
here constant (picture-end)
(picture-end) value (held)
(picture-end) value (held-end)
: <#  (picture-end) dup to (held) to (held-end) ;
: hold  (held) (picture) = if -17 throw then  (held) 1- dup to (held) c! ;
: holds  begin dup while 1- 2dup + c@ hold repeat 2drop ;
: sign  0< if '-' hold then ;
: #  base @ ud/mod rot  dup 9 > 7 and + '0' + hold ;
: #s  begin # 2dup d0= until ;
: #>  2drop (held) (held-end) over - ;
\ A picture inside another goes below it, under a cell that says where the outer one ends.
: (nest-picture)
  (held) (picture) - 144 < if <# then  (held-end) (held) cell - tuck !  dup to (held) to (held-end) ;
: (unnest-picture)
  (held-end) (picture-end) = if exit then  (held-end) dup cell+ to (held) @ to (held-end) ;

: (right)  over - spaces type ;
: ud.r  >r (nest-picture) #s #> r> (right) (unnest-picture) ;
: d.r  >r tuck dabs (nest-picture) #s rot sign #> r> (right) (unnest-picture) ;
: u.r  0 swap ud.r ;
: .r  >r s>d r> d.r ;
: ud.  0 ud.r space ;
: d.  0 d.r space ;
: u.  0 ud. ;
: .  s>d d. ;
: ?  @ . ;
: .s  '<' emit depth 0 .r ." > "  depth 0 ?do depth i - 1- pick . loop ;

: (.hex)  base @ >r hex  >r 0 <# r> 0 do # loop #> type space  r> base ! ;
: (dump-line)
  cr over 8 (.hex) space
  16 0 do  i over < if over i + c@ 2 (.hex) else 3 spaces then  loop space
  bounds do  i c@ dup bl 127 within 0= if drop '.' then emit  loop ;
: dump  begin dup while  2dup 16 min tuck (dump-line) /string  repeat 2drop cr ;
