\ The Double-Number word set.

: 2,  , , ;
: 2variable  create 0 0 2, ;
: 2literal  swap postpone literal postpone literal ; (compiling)
: 2nip  2swap 2drop ;
: 2tuck  2swap 2over ;
: d>s  drop ;
: d+  rot + >r tuck + tuck u> r> swap - ;
: d-  rot swap - >r 2dup - -rot u< r> + ;
: m+  s>d d+ ;
: dnegate  0 0 2swap d- ;
: dabs  dup 0< if dnegate then ;
: d2*  2dup d+ ;
: d2/  dup 63 lshift rot 1 rshift or swap 2/ ;
: d0=  or 0= ;
: d0<>  or 0<> ;
: d0<  nip 0< ;
: d=  rot = -rot = and ;
: d<>  d= 0= ;
: d<  rot 2dup = if 2drop u< else 2nip > then ;
: du<  rot 2dup = if 2drop u< else 2nip u> then ;
: d>  2swap d< ;
: d<=  d> 0= ;
: d>=  d< 0= ;
: d0>  0 0 d> ;
: dmin  2over 2over d> if 2swap then 2drop ;
: dmax  2over 2over d< if 2swap then 2drop ;
