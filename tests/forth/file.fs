s" notes.txt" r/w create-file . value f  \ => 0
s" one" f write-line . s\" two\r\nend" f write-file . f file-size . d.  \ => 0 0 0 12
: line pad 20 f read-line . . pad swap type space ;
0. f reposition-file . line line line line  \ => 0 0 -1 one 0 -1 two 0 -1 end 0 0
1. f reposition-file drop pad 1 f read-file . . s" E" f write-file drop f file-position . d.  \ => 0 1 0 3
3. f resize-file . 0. f reposition-file drop line f close-file . f close-file .  \ => 0 0 -1 onE 0 -37
s" notes.txt" s" code.fs" rename-file . s" notes.txt" file-status nip .  \ => 0 -38
s" code.fs" w/o create-file drop to f s" 1+" f write-line drop f close-file drop
0 require code.fs require code.fs include code.fs s" code.fs" r/o open-file drop include-file .  \ => 3
s" code.fs" delete-file . s" code.fs" ' included catch . 2drop  \ => 0 -38
: all 0 begin s" file.fs" r/o open-file nip 0= while 1+ repeat ; all .  \ => 196
