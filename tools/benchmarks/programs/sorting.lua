local roll = require("random")

---@param list integer[]
---@param low integer
---@param high integer
---@return integer
local function partition(list, low, high)
  local pivot, edge = list[high], low
  for i = low, high - 1 do
    if list[i] < pivot then
      list[i], list[edge] = list[edge], list[i]
      edge = edge + 1
    end
  end
  list[edge], list[high] = list[high], list[edge]
  return edge
end

---@param list integer[]
---@param low integer
---@param high integer
local function quicksort(list, low, high)
  if low < high then
    local edge = partition(list, low, high)
    quicksort(list, low, edge - 1)
    quicksort(list, edge + 1, high)
  end
end

local total = 0
for _ = 1, 60 do
  local numbers = {}
  for i = 1, 30000 do numbers[i] = roll(1000000) end
  quicksort(numbers, 1, 30000)
  total = total + numbers[15001]
end
print(total)
