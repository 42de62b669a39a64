: down 0 3 do i . -1 +loop ; down  \ => 3 2 1 0
7 s>d -3 fm/mod . .  \ => -3 -2
7 s>d -3 sm/rem . .  \ => -2 1
-7 2 / . -7 2 mod . -7 2 /mod . .  \ => -3 -1 -3 -1
1 63 lshift 1- 4 8 */ .  \ => 4611686018427387903
-1 u. -1 -1 um* . .  \ => 18446744073709551615 -2 1
$ff . #-10 . %101 . 'a' . hex 10 decimal . octal 10 decimal .  \ => 255 -10 5 97 16 8
: Twice DUP + ; 2 tWICE .  \ => 4
: old 1 ; : user old ; : old 2 ; user . old .  \ => 1 2
: by do i . dup +loop drop ; 3 7 0 by -3 -6 0 by  \ => 0 3 6 0 -3 -6
: far 1 62 lshift dup 2* 1- 0 do 1 . dup +loop drop ; far  \ => 1 1
: grid 2 0 do 5 0 do i 2 = if leave then j . i . loop loop ; grid  \ => 0 0 0 1 1 0 1 1
: none 0 0 ?do 1 . loop 0 5 +do 2 . loop 3 . ; none  \ => 3
: first 9 0 do i 4 = if i unloop exit then loop -1 ; first .  \ => 4
: name case 1 of ." one" endof 2 of ." two" endof dup . endcase ; 2 name space 5 name  \ => two 5
: both begin dup while dup 3 <> while 1- repeat ." three " else ." zero " then drop ; 5 both 2 both  \ => three zero
: some ?dup if . else ." none " then ; 4 some 0 some  \ => 4 none
: other ?dup 0= if ." none " else . then ; 4 other 0 other  \ => 4 none
: alone ?dup depth ; 0 alone . drop 5 alone . 2drop  \ => 1 2
: deep 2 roll 2 pick ; 1 2 3 deep . . . .  \ => 2 1 3 2
: any >r r@ roll r> pick ; 1 2 3 2 any . . . .  \ => 2 1 3 2
: array create cells allot does> swap cells + ; 3 array a 7 2 a ! 2 a @ . ' a >body 0 a = .  \ => 7 -1
5 value v : bump v 1+ to v ; bump v . 9 to v v .  \ => 6 9
defer act ' + is act : use-act 3 4 act . ; use-act ' * is act use-act action-of act ' * = .  \ => 7 12 -1
: unless postpone 0= postpone if ; immediate : quiet unless 1 . then ; 0 quiet 1 quiet  \ => 1
: put-text postpone s" ; : text [ put-text late" ] type ; text  \ => late
here marker back : gone ; 100 allot back here = . [defined] gone .  \ => -1 0
-1234 dup abs 0 <# # # '.' hold #s rot sign s" $" holds #> type  \ => $-12.34
0 0 s" 12x" >number type space d.  \ => x 12
: counted c" abc" count type ; counted s\" \x41\q\\" type  \ => abcA"\
s" 2 3 +" evaluate . bl word  hello count type parse-name there type  \ => 5 hellothere
s" max-n" environment? . . s" nothing" environment? .  \ => -1 9223372036854775807 0
:noname dup if dup 1- recurse + then ; 100 swap execute .  \ => 5050
:noname s>f f>s ; :noname 2 pick + ; :noname ?dup + ; :noname 2dup xor rot + ; ' rot ' 1+ create actions , , , , , ,
: act-on 1 2 3 60 0 do actions i 6 mod cells + perform loop ; act-on . . .  \ => 6011833 2 1
: starve 1 2 3 9 0 do ['] 2drop execute loop ; ' starve catch .  \ => -4
: flood 1 begin ['] dup execute again ; ' flood catch .  \ => -3
