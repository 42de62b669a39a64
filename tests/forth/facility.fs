begin-structure point  cfield: tag  field: x  ffield: y  3 +field rest  end-structure
point . 0 tag . 0 x . 0 y . 0 rest .  \ => 27 0 8 16 24
time&date 2024 > . 1 13 within . 1 32 within . 24 u< . 60 u< . 60 u< .  \ => -1 -1 -1 -1 -1 -1
utime 3 ms utime 2swap d- 3000. d>= .  \ => -1
key? . ' key catch .  \ => 0 -57
k-up ekey>fkey nip . 'a' ekey>char . emit  \ => -1 -1 a
