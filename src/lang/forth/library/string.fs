\ Strings that grow. A variable holds 0, or the address of a length that the characters follow.

: $@ ( $addr -- c-addr u )  @ dup if dup cell+ swap @ else 0 then ;
: $@len ( $addr -- u )  $@ nip ;
: $off ( $addr -- )  dup @ ?dup if free throw then  off ;
: $!len { length string }  string @ length cell+ resize throw  dup string !  length swap ! ;

\ These copy their text first, since it may be part of the string that they change.
: $ins { text length string offset }
  text length save-mem drop { copy }
  string $@len length + string $!len
  copy length  string $@ offset over min /string  insert  copy free throw ;
: $! { text length string }
  length cell+ allocate throw { new }
  length new !  text new cell+ length move  string $off  new string ! ;
: $+! ( c-addr u $addr -- )  dup $@len $ins ;

: delete { buffer size count }
  count size min to count
  buffer count + buffer size count - move  buffer size + count - count blank ;
: $del { string offset count }
  string $@ offset over min /string  dup count min to count
  count delete  string $@len count - string $!len ;

: $split { text length separator -- before u after u }
  text length separator scan { rest left }
  text length left -  rest left dup 0> negate /string ;
: $iter { string separator xt }
  string $@ begin dup while  separator $split 2>r xt execute 2r>  repeat 2drop ;
