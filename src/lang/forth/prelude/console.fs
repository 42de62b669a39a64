\ The console's words that come down to standard ones.

: peek  c@ ;
: poke  swap c! ;
: bytes  here swap dup allot align  over swap erase ;

\ The build has read these already.
: cart-title  2drop ;
: cart-author  2drop ;
: cart-id  2drop ;
