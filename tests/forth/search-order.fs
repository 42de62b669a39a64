: which 1 ;
vocabulary other also other definitions : which 2 ; which .  \ => 2
previous definitions which . get-current forth-wordlist = .  \ => 1 -1
wordlist constant list list set-current : inner 3 ; : Now 4 ; immediate forth-wordlist set-current
[defined] inner . s" INNER" list search-wordlist . execute .  \ => 0 -1 3
s" now" list search-wordlist . drop s" dup" list search-wordlist .  \ => 1 0
get-order list swap 1+ set-order inner . only forth [defined] inner .  \ => 3 0
:noname 100 0 do also loop ; catch . only forth  \ => -49
:noname 99 1 set-order ; catch .  \ => -9
:noname begin wordlist drop again ; catch .  \ => -8
