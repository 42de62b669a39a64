require random.fs
create numbers 30000 cells allot
: nth ( i -- address )  cells numbers + ;
: exchange ( i j -- )  nth swap nth  2dup @ swap @  rot ! swap ! ;
: partition { low high -- edge }
  high nth @ { pivot }
  low  high low do  i nth @ pivot < if i over exchange 1+ then  loop
  dup high exchange ;
: quicksort { low high -- }
  low high < if  low high partition  low over 1- recurse  1+ high recurse  then ;
: main ( -- )
  0  60 0 do
    30000 0 do 1000000 dice i nth ! loop
    0 29999 quicksort  15000 nth @ +
  loop answer ;
main
