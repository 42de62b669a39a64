\ Complex numbers. Each is two floats, with the imaginary part on top.

: complex' ( n -- bytes )  2* floats ;
: complex+ ( addr -- addr' )  2 floats + ;
: z@ ( addr -- z )  dup f@ float+ f@ ;
: z! ( z addr -- )  dup float+ f! f! ;

: zdrop  fdrop fdrop ;
: zdup  fover fover ;
: zover  3 fpick 3 fpick ;
: zswap { f: a f: b f: c f: d }  c d a b ;
: zrot { f: a f: b f: c f: d f: e f: f }  c d e f a b ;
: z-rot  zrot zrot ;
: zpick ( n -- z )  2* 1+ dup fpick fpick ;
: zdepth ( -- n )  fdepth 2/ ;
: z>r  ]] f>r f>r [[ ; immediate
: zr>  ]] fr> fr> [[ ; immediate

: z0= ( z -- flag )  f0= f0= and ;
: zconj  fnegate ;
: zscale { f: a f: b f: factor }  a factor f*  b factor f* ;
: znegate  -1e zscale ;
: z2*  2e zscale ;
: z2/  0.5e zscale ;
: z*i  fnegate fswap ;
: z/i  fswap fnegate ;
: x+ ( z r -- z )  frot f+ fswap ;
: x- ( z r -- z )  fnegate x+ ;
: z+ { f: a f: b f: c f: d }  a c f+  b d f+ ;
: z- { f: a f: b f: c f: d }  a c f-  b d f- ;
: zr-  zswap z- ;
: z* { f: a f: b f: c f: d }  a c f* b d f* f-  a d f* b c f* f+ ;
: zsqabs ( z -- r )  f**2 fswap f**2 f+ ;
: |z| ( z -- r )  zsqabs fsqrt ;
: zabs ( z -- z )  |z| 0e ;
: 1/z  zconj zdup zsqabs 1/f zscale ;
: z/  1/z z* ;

: >polar { f: a f: b -- length angle }  a b |z|  b a fatan2 ;
: polar> { f: length f: angle -- z }  angle fcos angle fsin length zscale ;
: zexp  fswap fexp fswap polar> ;
: zln  >polar fswap fln fswap ;
: z**  zswap zln z* zexp ;
: zsqrt { f: a f: b }
  a b |z| { f: length }  length a f+ f2/ fsqrt  length a f- f2/ fsqrt  b f0< if fnegate then ;

pi f2/ fconstant pi/2
: zsinh  zexp zdup 1/z z- z2/ ;
: zcosh  zexp zdup 1/z z+ z2/ ;
: ztanh  zdup zsinh zswap zcosh z/ ;
: zsin  z*i zsinh z/i ;
: zcos  z*i zcosh ;
: ztan  z*i ztanh z/i ;
: zasinh  zdup zdup z* 1e x+ zsqrt z+ zln ;
: zacosh { f: a f: b }  a b 1e x+ zsqrt  a b 1e x- zsqrt  z*  a b z+ zln ;
: zatanh { f: a f: b }  a b 1e x+ zln  a b znegate 1e x+ zln  z- z2/ ;
: zacoth  1/z zatanh ;
: zasin  z*i zasinh z/i ;
: zacos  zasin znegate pi/2 x+ ;
: zatan  z*i zatanh z/i ;
: zacot  1/z zatan ;

: z. { f: a f: b }
  a f0= b f0= and if ." 0 " exit then
  a f0<> if a f.  b f0> if '+' emit then then
  b f0<> if b f. ." i " then ;
: z.s  zdepth 0 ?do i zpick z. space loop ;
