require random.fs  seed ?  7 seed ! rnd . 1000 random .  \ => 0 1910709284 28
needs random.fs  seed @ 0<> .  require struct.fs  \ => -1

require string.fs  variable text
s" hello" text $!  s"  x" text $+!  text $@ type  text $@len .  \ => hello x7
text 1 2 $del  s" AB" text 1 $ins  text $@ type  2 text $!len  text $@ type  \ => hABlo xhA
s" a,b,c" ',' $split type space type  \ => b,c a
s" a,,b," text $!  text ',' :noname type ." ;" ; $iter  text $off text ?  \ => a;;b;0

require complex.fs
1e 2e 3e 4e z* z.  1e 2e 3e 4e z/ z.  3e 4e |z| f.  0e 0e z.  0e 1e z.  1e -2e z.  \ => -5. +10. i 0.44 +0.08 i 5. 0 1. i 1. -2. i
6 set-precision
1e 2e 3e 4e z** z.  1e 2e zsqrt z.  1e 2e ztan z.  \ => 0.12901 +0.0339241 i 1.27202 +0.786151 i 0.0338128 +1.01479 i
1e 2e zasin z.  1e 2e zacos z.  1e 2e zatan z.  \ => 0.427079 +1.52857 i 1.14372 -1.52857 i 1.33897 +0.402359 i
1e 2e zacosh z.  1e 2e zacoth z.  \ => 1.52857 +1.14372 i 0.173287 -0.392699 i

marker no-classes
require mini-oof.fs
object class  cell var legs  method speak  end-class animal
:noname legs ? ; animal defines speak
animal class end-class bird
:noname [ animal :: speak ] ." tweet " ; bird defines speak
bird new  2 over legs !  speak  \ => 2 tweet
no-classes

require objects.fs
interface  selector describe  end-interface shown
object class  shown implementation
  inst-value count-so-far
  m: ( n -- ) [to-inst] count-so-far ;m overrides construct
  m: count-so-far 1+ [to-inst] count-so-far ;m method step
  m: count-so-far . ;m overrides describe
end-class counter
counter class
  m: this [parent] step  this [parent] step ;m overrides step
end-class hurrier
5 counter heap-new  dup step describe  5 hurrier dict-new  dup step  dup describe  dup equal .  \ => 6 7 -1

require test/ttester.fs
t{ 1 2 + 1e -> 3 1e }t  depth .  \ => 0
