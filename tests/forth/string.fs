s" abc" s" abd" compare . s" abc" s" ab" compare . s" " s" " compare .  \ => -1 1 0
s" one two" s" tw" search . type space s" one" s" x" search . type  \ => -1 two 0 one
s" ab  " -trailing nip . s" abc" 1 /string type  \ => 2 bc
: fresh s" abcde" pad swap move ; : show pad 5 type space ;
fresh pad pad 1+ 4 cmove show fresh pad 1+ pad 4 cmove> show fresh pad pad 1+ 4 move show  \ => aaaaa eeeee aabcd
s" key" pad place s" s" pad +place pad count type  \ => keys
s" a,b" ',' scan type s" --c" '-' skip type  \ => ,bc
: lit [ s" kept" ] sliteral ; lit type  \ => kept
s" Ann" s" who" replaces s" %who% 1%% %x%" pad 40 substitute . type  \ => 1 Ann 1% %x%
s" %who%" pad 2 substitute . 2drop s" 5%" pad unescape type  \ => -78 5%%
