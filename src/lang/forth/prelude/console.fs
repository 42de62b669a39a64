\ The console's words that come down to standard ones.

: peek  c@ ;
: poke  swap c! ;
: bytes  here swap dup allot align  over swap erase ;

\ The build has read these already.
: cart-title  2drop ;
: cart-author  2drop ;
: cart-id  2drop ;

: min-by {: addr n xt | best least -- addr' :}
  0 to best  n 0 max 0 ?do
    addr i cells +  dup @ xt execute
    dup least <  best 0= or if to least to best else 2drop then
  loop best ;
