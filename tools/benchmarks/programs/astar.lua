-- A* over rough ground, with an open list of nodes, and tables of costs and of where each cell came from.
local roll = require("random")
local abs = math.abs
local side, ground = 48, {} -- What it costs to enter each cell, or 0 for a wall.
for cell = 1, side * side do ground[cell] = roll(5) end
local directions = { { x = 1, y = 0 }, { x = -1, y = 0 }, { x = 0, y = 1 }, { x = 0, y = -1 } }

---@param open table[]
---@return table
local function take_best(open)
  local best = 1
  for i = 2, #open do
    if open[i].score < open[best].score then best = i end
  end
  return table.remove(open, best)
end

---@param came_from table<integer, integer>
---@param cell integer
---@return integer
local function steps(came_from, cell)
  local n = 0
  while came_from[cell] do cell, n = came_from[cell], n + 1 end
  return n
end

---Gives the cost of the best path plus its steps, or 0 if there is none.
---@param sx integer
---@param sy integer
---@param gx integer
---@param gy integer
---@return integer
local function search(sx, sy, gx, gy)
  local start = sy * side + sx + 1
  local open, costs, came_from = { { x = sx, y = sy, cell = start, score = 0 } }, { [start] = 0 }, {}
  while #open > 0 do
    local node = take_best(open)
    local here = node.cell
    if node.x == gx and node.y == gy then return costs[here] + steps(came_from, here) end
    for _, d in ipairs(directions) do
      local x, y = node.x + d.x, node.y + d.y
      local cell = y * side + x + 1
      if x >= 0 and x < side and y >= 0 and y < side and ground[cell] > 0 then
        local cost = costs[here] + ground[cell]
        if not costs[cell] or cost < costs[cell] then
          costs[cell], came_from[cell] = cost, here
          open[#open + 1] = { x = x, y = y, cell = cell, score = cost + abs(gx - x) + abs(gy - y) }
        end
      end
    end
  end
  return 0
end

local total = 0
for _ = 1, 510 do total = total + search(roll(side), roll(side), roll(side), roll(side)) end
print(total)
