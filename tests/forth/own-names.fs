\ A program that was written before a word was built in keeps its own meaning for the name.
[undefined] wait [if] : wait ." mine " ; [then]  wait  \ => mine
[ifndef] ease variable ease [then]  3 ease !  ease ?  \ => 3
: table-of create cells allot ;
[defined] th 0= [if] 2 table-of th [then]  5 th !  th ?  \ => 5
s" form" find-name .  s" form" forth-wordlist search-wordlist .  : form ;  \ => 0 0

\ One that it doesn't define is there for the asking.
[defined] task .  [defined] mem, .  [defined] (assert) .  \ => -1 -1 0

\ So do a number, and a word in a list further down the search order.
36 base !  arg decimal .  \ => 13948
vocabulary mine  also mine definitions  : noise 1 . ;  also forth definitions  noise  \ => 1

\ Only the words of the first release are in the Forth list, where they would hide those.
: count-old ( n nt -- n' true )  ['] wait < - true ;
0 ' count-old forth-wordlist traverse-wordlist .  \ => 825
