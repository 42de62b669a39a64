local size = 200000
local flags = {}

---@return integer
local function primes()
  for i = 0, size - 1 do flags[i] = true end
  local count = 0
  for i = 2, size - 1 do
    if flags[i] then
      count = count + 1
      for j = i * 2, size - 1, i do flags[j] = false end
    end
  end
  return count
end

local total = 0
for _ = 1, 100 do total = total + primes() end
print(total)
