\ The same numbers in every language.
variable roll-state  1 roll-state !
: dice ( n -- 0..n-1 )  roll-state @ 16807 * 2147483647 mod  dup roll-state !  swap mod ;
: answer ( n -- )  0 .r cr ;
: >real ( n -- ) ( F: -- r )  s>d d>f ;
: >whole ( -- n ) ( F: r -- )  floor f>d d>s ;
