-- Caves grown from noise by a cellular automaton, on lists of rows.
local roll = require("random")
local columns, rows = 64, 48

---@return integer[][]
local function noise()
  local cave = {}
  for y = 1, rows do
    local row = {}
    for x = 1, columns do row[x] = roll(100) < 45 and 1 or 0 end
    cave[y] = row
  end
  return cave
end

---Everything outside the cave is wall.
---@param cave integer[][]
---@param x integer
---@param y integer
---@return integer
local function walls_round(cave, x, y)
  local n = 0
  for ny = y - 1, y + 1 do
    for nx = x - 1, x + 1 do
      if nx < 1 or nx > columns or ny < 1 or ny > rows then n = n + 1 else n = n + cave[ny][nx] end
    end
  end
  return n
end

---@param cave integer[][]
---@return integer[][]
local function smooth(cave)
  local new = {}
  for y = 1, rows do
    local row = {}
    for x = 1, columns do row[x] = walls_round(cave, x, y) >= 5 and 1 or 0 end
    new[y] = row
  end
  return new
end

local total = 0
for _ = 1, 200 do
  local cave = noise()
  for _ = 1, 5 do cave = smooth(cave) end
  for _, row in ipairs(cave) do
    for _, cell in ipairs(row) do total = total + cell end
  end
end
print(total)
