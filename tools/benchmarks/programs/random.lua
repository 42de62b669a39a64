-- The same numbers in every language.
local state = 1

---@param n integer
---@return integer
return function(n)
  state = state * 16807 % 2147483647
  return state % n
end
