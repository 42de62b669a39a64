\ Tests written as `{ 1 2 + -> 3 }`, in hexadecimal.

require test/ttester.fs

synonym { t{
synonym } }t
hex
