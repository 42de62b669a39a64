require random.fs
\ Each actor holds the word that it runs next.
: x ;  : timer cell+ ;  : think 2 cells + ;
create actors 500 3 * cells allot
: actor ( i -- actor )  3 cells * actors + ;
: enter { a time xt -- }  time a timer !  xt a think ! ;
: due? ( actor -- flag )  -1 over timer +!  timer @ 0< ;
variable 'idle
: flee { a -- }  -3 a x +!  a due? if a 30 dice 'idle @ enter then ;
: chase { a -- }  2 a x +!  a due? if a 9 ['] flee enter then ;
: idle { a -- }  a due? if a 20 ['] chase enter then ;
' idle 'idle !
: main ( -- )
  500 0 do  0 i actor x !  i actor 30 dice ['] idle enter  loop
  20000 0 do  500 0 do i actor dup think @ execute loop  loop
  0  500 0 do i actor x @ + loop answer ;
main
