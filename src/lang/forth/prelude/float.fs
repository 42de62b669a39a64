\ The Floating-Point word set.

: fdrop  (f>) drop ;
: fdup  (f>) dup (>f) (>f) ;
: fswap  (f>) (f>) swap (>f) (>f) ;
: fover  (f>) (f>) tuck (>f) (>f) (>f) ;
: frot  (f>) (f>) (f>) -rot (>f) (>f) (>f) ;
: fnip  fswap fdrop ;
: ftuck  fswap fover ;
: f>r  (f>) >r ; compile-only
: fr>  r> (>f) ; compile-only
: fr@  r@ (>f) ; compile-only

: f@  @ (>f) ;
: f!  (f>) swap ! ;
: f,  (f>) , ;
: df@  f@ ;
: df!  f! ;
cell constant float
: floats  cells ;
: float+  cell+ ;
: faligned  aligned ;
: falign  align ;
: dfloats  cells ;
: dfloat+  cell+ ;
: dfaligned  aligned ;
: dfalign  align ;
: sfloats  2 lshift ;
: sfloat+  4 + ;
: sfaligned  3 + -4 and ;
: sfalign  here sfaligned here - allot ;
: ffield:  field: ;
: dffield:  field: ;
: sffield:  sfaligned 4 +field ;

: fvariable  variable ;
: fconstant  (f>) (fconstant) ;
: fvalue  (f>) (fvalue) ;
: fliteral  (f>) postpone literal postpone (>f) ; (compiling)

3.141592653589793e fconstant pi
: f0=  0e f= ;
: f0<>  0e f<> ;
: f0<  0e f< ;
: f0>  0e f> ;
: fmin  fover fover f> if fswap then fdrop ;
: fmax  fover fover f< if fswap then fdrop ;
: f2*  2e f* ;
: f2/  2e f/ ;
: 1/f  1e fswap f/ ;
: falog  10e fswap f** ;
: fsincos  fdup fsin fswap fcos ;
\ Nearly every double number fits one cell, which the processor converts itself.
: d>f  over 63 arshift over = if drop s>f else (d>f) then ;
: f>d  fdup fabs 9e18 f< if f>s s>d else (f>d) then ;
: f~ { f: a f: b f: margin }
  margin f0= if a (f>) b (f>) = exit then
  a b f- fabs  margin f0< if a fabs b fabs f+ margin fabs f* else margin then  f< ;

: >float  (>float) if (>f) true else drop false then ;
: precision  (precision) @ ;
: set-precision  (precision) ! ;
: f.s  '<' emit fdepth 0 .r ." > "  fdepth 0 ?do fdepth i - 1- fpick f. loop ;
