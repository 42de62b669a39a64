\ The smallest of object systems. A class holds its objects' size, its own size, and then its methods.
\ An object starts with the address of its class.

create object  cell ,  2 cells ,

: class ( parent -- parent class-size object-size )  dup cell+ @  over @ ;
: var { class-size offset size }  class-size  offset size +field ;
: method { offset object-size }
  create offset ,  offset cell+ object-size
  does> { it selector }  it  it @ selector @ + perform ;
: end-class { parent class-size object-size }
  create here { child }
  class-size cell / 0 do ['] noop , loop
  parent child parent cell+ @ move  object-size child !  class-size child cell+ ! ;

: (slot) ( class "method" -- addr )  ' >body @ + ;
: defines ( xt class "method" -- )  (slot) ! ;
: :: ( class "method" -- )  (slot) @ compile, ;
: new { class -- object }  align here  class @ allot  class over ! ;
