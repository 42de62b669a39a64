\ Classes and interfaces. Every selector has a number of its own, so any class can implement any of them.
\ An object starts with the address of its class.

512 constant (most-selectors)
0 value (selectors)

struct
  cell% 2* field class-inst-size
  cell% field class-parent
  cell% field class-wordlist
  cell% (most-selectors) * field (methods)
end-struct class%

variable current-interface
variable (public)
0 value this
: to-this ( object -- )  to this ;
: catch ( ... xt -- ... n )  this >r catch r> to-this ;

\ Selectors

: (slot) ( class selector-xt -- addr )  >body @ cells + (methods) ;
: no-method  true abort" no method defined for this object/selector combination" ;
: selector ( "name" -- )
  (selectors) (most-selectors) = abort" There are too many selectors"
  create (selectors) ,  (selectors) 1+ to (selectors)
  does> ( ... object -- ... )  @ cells over @ + (methods) perform ;
: class-override! ( xt selector-xt class -- )  swap (slot) ! ;
: overrides ( xt "selector" -- )  ' current-interface @ class-override! ;
: method ( xt "name" -- )  selector latestxt current-interface @ class-override! ;

: <bind> ( class selector-xt -- xt )  (slot) @ ;
: bind' ( "class" "selector" -- xt )  ' execute ' <bind> ;
: bind ( ... "class" "selector" -- ... )  bind' execute ;
: [bind] ( "class" "selector" -- )  bind' compile, ; immediate
: current' ( "selector" -- xt )  current-interface @ ' <bind> ;
: [current] ( "selector" -- )  current' compile, ; immediate
: [parent] ( "selector" -- )  current-interface @ class-parent @ ' <bind> compile, ; immediate

\ Classes

: class>order ( class -- )  dup class-parent @ ?dup if recurse then  class-wordlist @ >order ;
: class-previous ( class -- )  begin ?dup while previous class-parent @ repeat ;
: protected ( -- )
  get-current current-interface @ class-wordlist @  2dup <> if over (public) ! then  set-current drop ;
: public ( -- )  (public) @ ?dup if set-current then  (public) off ;
: methods ( class -- )  dup current-interface !  class>order ;
: end-methods ( -- )  public  current-interface @ class-previous ;

: class { parent -- align offset }
  class% %allot { child }
  parent child class% %size move  parent child class-parent !  wordlist child class-wordlist !
  child methods  child class-inst-size 2@ ;
: end-class-noname ( align offset -- class )
  current-interface @ class-inst-size 2!  end-methods  current-interface @ ;
: end-class ( align offset "name" -- )  end-class-noname constant ;

: interface ( -- ) ;
: end-interface-noname ( -- interface )  0 ;
: end-interface ( "name" -- )  0 constant ;
: implementation ( interface -- )  drop ;

\ Methods, and the fields of `this`

: (enter-method)  ]] this >r to-this [[ ;
: m: ( -- xt colon-sys )  :noname (enter-method) ;
: :m ( "name" -- colon-sys )  : (enter-method) ;
: exitm  ]] r> to-this exit [[ ; immediate
: ;m  ]] r> to-this ; [[ ; immediate

: inst-var ( align offset align size "name" -- align offset )  create-field does> @ this + ;
: inst-value ( align offset "name" -- align offset )  cell% create-field does> @ this + @ ;
: <to-inst> ( x xt -- )  >body @ this + ! ;
: [to-inst] ( "name" -- )  ' >body @ postpone literal ]] this + ! [[ ; immediate

\ The root class

class% %allot constant object
cell% object class-inst-size 2!  0 object class-parent !  wordlist object class-wordlist !
:noname  (most-selectors) 0 do  ['] no-method object (methods) i cells + !  loop ; execute
object current-interface !

' drop method construct ( ... object -- )
:noname  ." object:" dup . ." class:" @ . ; method print ( object -- )
' = method equal ( object object -- flag )

: init-object { class it }  it class class-inst-size 2@ %size erase  class it !  it construct ;
: xt-new { class xt }  class class-inst-size 2@ xt execute { it }  class it init-object  it ;
: dict-new ( ... class -- object )  ['] %allot xt-new ;
: heap-new ( ... class -- object )  ['] %alloc xt-new ;
