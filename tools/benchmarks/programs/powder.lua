-- Falling-sand toy: sand sinks, water spreads and both drain away through a grid of rows.
local roll = require("random")
local ROUNDS = 15000
local COLS, ROWS = 64, 48
local weight, poured = { air = 0, water = 1, sand = 2, rock = 9 }, { "sand", "water" }
local grid, moves = {}, 0
for y = 1, ROWS do
  grid[y] = {}
  for x = 1, COLS do grid[y][x] = "air" end
end

---@param x integer
---@param y integer
---@param nx integer
---@param ny integer
---@return boolean
local function slide(x, y, nx, ny)
  if nx < 1 or nx > COLS then return false end
  local mine, other = grid[y][x], grid[ny][nx]
  if weight[mine] <= weight[other] then return false end
  grid[y][x], grid[ny][nx], moves = other, mine, moves + 1
  return true
end

---@param x integer
---@param y integer
---@param side integer
---@return boolean
local function fall(x, y, side) return slide(x, y, x, y + 1) or slide(x, y, x + side, y + 1) end

for _ = 1, 160 do
  local row = grid[roll(ROWS - 8) + 5]
  row[roll(COLS) + 1] = "rock"
end
for _ = 1, ROUNDS do
  for _ = 1, 6 do
    local x = roll(COLS) + 1
    grid[1][x] = poured[roll(2) + 1]
  end
  for y = ROWS - 1, 1, -1 do
    local row = grid[y]
    for x = 1, COLS do
      local cell = row[x]
      if cell == "sand" then
        fall(x, y, roll(2) * 2 - 1)
      elseif cell == "water" then
        local side = roll(2) * 2 - 1
        if not fall(x, y, side) then slide(x, y, x + side, y) end
      end
    end
  end
  for _ = 1, 7 do grid[ROWS][roll(COLS) + 1] = "air" end
end
local total = moves
for _, row in ipairs(grid) do
  for _, cell in ipairs(row) do total = total + weight[cell] end
end
print(total)
