1 2 .s 2drop variable v 5 v ! v ?  \ => <2> 1 2 5
0 [if] 1 [if] 2 [else] 3 [then]
[else] 4 [then] .  \ => 4
[ifdef] dup 1 [else] 2 [then] . [ifndef] dup 1 [else] 2 [then] . defined nothing .  \ => 1 2 0
synonym plus + ' - alias minus 5 2 plus 1 minus .  \ => 6
: aside n>r 9 . nr> ; 1 2 2 aside . . .  \ => 9 2 2 1
: skip-it ahead 1 . then 2 . ; skip-it  \ => 2
: my-else postpone ahead 1 cs-roll postpone then ; immediate : t if 1 my-else 2 then . ; 0 t  \ => 2
wordlist dup set-current : a ; : b ; forth-wordlist set-current
:noname name>string type true ; swap traverse-wordlist  \ => ba
: temporary ; : later ; forget temporary [defined] later .  \ => 0
: square dup * ;
see square  \ => : square dup * ;
