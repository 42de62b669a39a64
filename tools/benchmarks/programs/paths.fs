require random.fs
128 constant side
side side * constant area
create blocked area allot
create distances area cells allot
create queue area cells allot
create neighbours 1 , -1 , side , side negate ,
variable queued
: distance ( cell -- address )  cells distances + ;
: enqueue ( cell -- )  queue queued @ cells + !  1 queued +! ;
: edge? ( cell -- flag )  side /mod 127 mod 0= swap 127 mod 0= or ;
: visit { from -- }
  4 0 do
    neighbours i cells + @ from +
    dup blocked + c@ 0=  over distance @ 0< and if  from distance @ 1+ over distance !  enqueue  else drop then
  loop ;
\ A breadth-first search, which gives the distance of the furthest cell.
: explore ( start -- distance )
  area 0 do -1 i distance ! loop
  0 queued !  0 over distance !  enqueue
  0 begin dup queued @ < while  dup cells queue + @ visit  1+ repeat
  1- cells queue + @ distance @ ;
: main ( -- )
  area 0 do  i edge? 4 dice 0= or blocked i + c!  loop
  0  600 0 do  100 dice 10 + side * 100 dice 10 + + explore +  loop answer ;
main
