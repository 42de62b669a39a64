require random.fs
\ Positions and speeds are in eighths of a pixel.
: kind ;  : x cell+ ;  : y 2 cells + ;  : dx 3 cells + ;  : dy 4 cells + ;  : life 5 cells + ;
6 cells constant /entity
create entities 2000 /entity * allot
variable alive  variable score
: entity ( i -- entity )  /entity * entities + ;
: add-entity ( -- )
  alive @ entity { e }  1 alive +!
  3 dice e kind !  256 dice 8 * e x !  240 dice 8 * e y !
  9 dice 4 - 2* e dx !  9 dice 4 - 2* e dy !  200 dice 50 + e life ! ;
: step { e -- }
  e kind @ case
    0 of e x @ 1024 < if 1 else -1 then e dx +! endof
    1 of e x @ 0<  e x @ 2048 > or if e dx @ negate e dx ! then endof
    2 of 1 e dy +!  e y @ 1920 > if -32 e dy !  1 score +! then endof
  endcase
  e dx @ e x +!  e dy @ e y +!  -1 e life +!
  e x @ 1024 - abs 64 <  e y @ 960 - abs 64 < and if 1 score +! then ;
: bury ( -- )
  0  alive @ 0 do  i entity life @ 0> if i entity over entity /entity move 1+ then  loop alive ! ;
: main ( -- )
  0 alive !  0 score !
  5000 0 do
    begin alive @ 2000 < while add-entity repeat
    alive @ 0 do i entity step loop  bury
  loop score @ answer ;
main
