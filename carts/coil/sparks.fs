\ Sparks and the shake, which are only for show. A new spark takes the place of the oldest.

begin-structure /spark
  2 cells +field spark-place
  2 cells +field spark-speed
  field: spark-life
  field: spark-colour
end-structure

96 constant #sparks
create sparks  #sparks /spark * dup allot  sparks swap erase
variable newest-spark
variable shake

: spark ( i -- spark )  /spark * sparks + ;
: next-spark ( -- spark )  newest-spark @ 1+ #sparks mod  dup newest-spark !  spark ;

: add-spark ( x y dx dy colour -- )
  next-spark >r
  r@ spark-colour !  r@ spark-speed 2!  r@ spark-place 2!  14 30 between r> spark-life ! ;

: burst {: x y colour n -- :}
  n 0 ?do  x y  full-turn rnd 100 700 between polar  colour add-spark  loop ;

: move-spark {: it -- :}
  it spark-speed 2@ it spark-place v+!
  it spark-speed 2@ 15 16 v*/ it spark-speed 2!
  it spark-life count-down ;

: draw-spark {: it -- :}
  it spark-place 2@ >screen  it spark-life @ 7 + 8 / dup  it spark-colour @ rectfill ;

: update-sparks ( -- )  #sparks 0 do  i spark move-spark  loop  shake count-down ;
: draw-sparks ( -- )  #sparks 0 do  i spark draw-spark  loop ;
: shake-camera ( -- )  shake @ 100 * shake @ 4 / polar camera ;
