\ The Block word set. The blocks are in blocks.fb, in the working directory, unless `use` names another file.

1024 constant (/block)
4 constant (buffers)
0 field: (number)  field: (is-changed)  (/block) +field (contents)  constant (/buffer)
(buffers) (/buffer) * buffer: (first-buffer)
(first-buffer) value (current)
0 value (turn)
0 value (file)
2variable (file-name)  s" blocks.fb" (file-name) 2!
variable scr

: (all)  (first-buffer) (buffers) (/buffer) * bounds ;
: empty-buffers  (all) do  -1 i (number) !  i (is-changed) off  (/buffer) +loop ;
(first-buffer) (buffers) (/buffer) * -1 fill

\ Reading makes no file, and a cart may read one that it can't write.
: (open) ( -- flag )
  (file) 0= if
    (file-name) 2@ r/w open-file if drop (file-name) 2@ r/o open-file drop then to (file)
  then (file) ;
: (seek) ( buffer -- c-addr u file )
  dup (number) @ (/block) um* (file) reposition-file throw  (contents) (/block) (file) ;
: (save) ( buffer -- )
  dup (is-changed) @ 1 <> if drop exit then
  (open) 0= if (file-name) 2@ r/w create-file throw to (file) then
  dup (seek) write-file throw  (is-changed) off ;
: save-buffers  (all) do i (save) (/buffer) +loop ;
: flush  save-buffers empty-buffers ;
: update  (current) (number) @ 0>= 1 and (current) (is-changed) ! ;

: (assign) ( u -- is-new )
  dup 0< -35 and throw
  (all) do  dup i (number) @ = if drop i to (current) false unloop exit then  (/buffer) +loop
  (turn) 1+ (buffers) mod dup to (turn)  (/buffer) * (first-buffer) + dup (save)
  dup to (current) (number) ! true ;
: buffer  (assign) drop (current) (contents) ;
: block
  (assign) if
    (current) (contents) (/block) blank  (open) if (current) (seek) read-file throw drop then
  then (current) (contents) ;

: open-blocks
  flush  (file) if (file) close-file throw  0 to (file) then
  dup allocate throw swap 2dup (file-name) 2! move ;
: use  parse-name open-blocks ;
: thru  1+ swap +do i load loop ;
: list
  dup scr !  cr ." Screen " dup . cr
  block 16 0 do  i 2 .r space  dup i 64 * + 64 -trailing type cr  loop drop ;
