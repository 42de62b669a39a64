require random.fs
create pixels 256 240 * allot
create waves 256 allot
: wave ( i -- n )  255 and waves + c@ ;
: pixel ( x y -- address )  256 * + pixels + ;
: shade { x y t -- colour }
  x t + wave  y 2* t + wave +
  x 128 - dup *  y 120 - dup * + >real fsqrt 16e f/ t >real f+ fsin 4e f* 4.5e f+ >whole + ;
: plasma { t -- }  240 0 do  256 0 do  i j t shade 56 mod  i j pixel c!  loop loop ;
: main ( -- )
  256 0 do  i >real 128e f/ pi f* fsin 12e f* 12.5e f+ >whole waves i + c!  loop
  0  120 0 do  i plasma  240 0 do i i pixel c@ + loop  loop answer ;
main
