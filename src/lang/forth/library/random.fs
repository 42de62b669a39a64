\ A linear congruential generator, which gives the same numbers as gforth's.

variable seed
$10450405 constant generator

: rnd ( -- u )  generator seed @ * 1+  dup seed ! ;
: random ( n -- u )  rnd um* nip ;
