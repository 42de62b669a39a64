require random.fs
create log 16384 allot
variable logged
: say ( c-addr u -- )  tuck log logged @ + swap move  logged +! ;
: say-number ( n -- )  0 <# #s #> say ;
: say-line-end ( -- )  10 log logged @ + c!  1 logged +! ;
: monster ( i -- c-addr u )
  4 mod case  0 of s" goblin" endof  1 of s" bat" endof  2 of s" slime" endof  s" skeleton" rot  endcase ;
: report { round -- }
  0 logged !
  200 0 do
    i if say-line-end then
    s" The " say  i monster say  s"  hits for " say  round i + say-number  s"  in turn " say  i say-number  s" !" say
  loop ;
: main ( -- )
  0  3000 0 do
    i report  logged @ +
    logged @ 0 do  log i + c@ [char] e = if 1+ then  7 +loop
  loop answer ;
main
