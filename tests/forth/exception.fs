: a 1 throw ; : b 3 ['] a catch ; b . .  \ => 1 3
: fine 0 throw 5 ; ' fine catch . .  \ => 0 5
: eats 2drop 7 throw ; 1 2 ' eats catch . depth . 2drop  \ => 7 2
: inner 2 throw ; : outer ['] inner catch 1+ throw ; ' outer catch .  \ => 3
: refuse true abort" no" ; ' refuse catch . ' abort catch .  \ => -2 -1
: code catch . begin depth while drop repeat ;
s" nonsense" ' evaluate code  \ => -13
s" : half nonsense" ' evaluate code state @ .  \ => -13 0
:noname 1 0 / ; code  :noname 0 1 1 um/mod ; code  \ => -10 -11
:noname begin 1 again ; code  ' drop code  \ => -3 -4
: forever recurse ; ' forever code  \ => -5
:noname -1 @ ; code  :noname 1 40 lshift c@ ; code  :noname 0 pads c! ; code  \ => -9 -9 -9
:noname here -1 0 fill ; code  :noname -8 here 8 move ; code  :noname here -1 type ; code  \ => -9 -9 -9
12345 code  :noname here execute ; code  defer unset ' unset code  \ => -9 -9 -9
:noname 1 >r ; code  :noname r> r> r> ; code  \ => -25 -6
:noname 1 40 lshift allot ; code  :noname ['] dup >body ; code  \ => -8 -31
s" : open if ;" ' evaluate code  s" if" ' evaluate code  s" 1 to dup" ' evaluate code  \ => -22 -14 -32
: floats-go 1e 2e 1 throw ; 3e ' floats-go catch . fdepth . f.  \ => 1 1 3.
