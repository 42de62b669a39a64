100 allocate . value a  7 a ! a 100000 resize . to a  a @ .  \ => 0 0 7
a 99999 + c@ drop a free .  \ => 0
a free . here free .  \ => -60 -60
-1 allocate . drop 8 allocate drop dup -1 resize . = .  \ => -59 -61 -1
here 16 allocate 2drop here = .  \ => -1
unused allot 1 ' allot catch . drop unused 1024 - allot  \ => -8
