\ Colours and styles for a terminal: `red >fg bold or attr!`. An attribute of 0 is the usual one.

0 constant black  1 constant red  2 constant green  3 constant yellow
4 constant blue  5 constant brown  6 constant cyan  7 constant white
1 constant bold  2 constant underline  4 constant blink  8 constant invers

: >bg ( colour -- attribute )  4 lshift ;
: >fg ( colour -- attribute )  8 lshift ;
: bg> ( attribute -- colour )  4 rshift 15 and ;
: fg> ( attribute -- colour )  8 rshift 15 and ;
: <a ( -- mark 0 )  -1 0 ;
: a> ( mark attributes... -- attribute )  begin over -1 <> while or repeat nip ;

: esc[ ( -- )  #esc emit '[' emit ;
: pn ( n -- )  0 dec.r ;
: ;pn ( n -- )  ';' emit pn ;

variable attr
: attr! { style }
  style attr !  esc[ 0 pn
  style fg> ?dup if 30 + ;pn then  style bg> ?dup if 40 + ;pn then
  style bold and if 1 ;pn then  style underline and if 4 ;pn then
  style blink and if 5 ;pn then  style invers and if 7 ;pn then  'm' emit ;
