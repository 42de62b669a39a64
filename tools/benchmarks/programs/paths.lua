local roll = require("random")
local side = 128
local cells = side * side
local blocked, neighbours = {}, { 1, -1, side, -side }
for cell = 0, cells - 1 do
  blocked[cell] = roll(4) == 0 or cell % side % 127 == 0 or math.floor(cell / side) % 127 == 0
end

---A breadth-first search, which gives the distance of the furthest cell.
---@param start integer
---@return integer
local function explore(start)
  local distances, queue, head = {}, { start }, 1
  for cell = 0, cells - 1 do distances[cell] = -1 end
  distances[start] = 0
  while head <= #queue do
    local cell = queue[head]
    for _, offset in ipairs(neighbours) do
      local next = cell + offset
      if not blocked[next] and distances[next] < 0 then
        distances[next] = distances[cell] + 1
        queue[#queue + 1] = next
      end
    end
    head = head + 1
  end
  return distances[queue[#queue]]
end

local total = 0
for _ = 1, 600 do total = total + explore((roll(100) + 10) * side + roll(100) + 10) end
print(total)
