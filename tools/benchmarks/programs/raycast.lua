local roll = require("random")
local abs, floor = math.abs, math.floor
local side, walls = 32, {}
for y = 0, side - 1 do
  for x = 0, side - 1 do
    walls[y * side + x] = (roll(16) == 0 or x % 31 == 0 or y % 31 == 0) and 1 or 0
  end
end
walls[16 * side + 16] = 0

---@param dx number
---@param dy number
---@return integer
local function cast(dx, dy)
  local gap_x, gap_y = abs(1 / dx), abs(1 / dy)
  local step_x, step_y = dx < 0 and -1 or 1, dy < 0 and -1 or 1
  local x, y, next_x, next_y, distance = 16, 16, gap_x * 0.5, gap_y * 0.5, 0
  while walls[y * side + x] == 0 do
    if next_x < next_y then
      distance, next_x, x = next_x, next_x + gap_x, x + step_x
    else
      distance, next_y, y = next_y, next_y + gap_y, y + step_y
    end
  end
  return floor(240 / distance)
end

local total = 0
for frame = 0, 11999 do
  local angle = frame / 100 + 0.001
  local ahead_x, ahead_y = math.cos(angle), math.sin(angle)
  for column = 0, 255 do
    local across = column / 128 - 1
    total = total + cast(ahead_x - ahead_y * across, ahead_y + ahead_x * across)
  end
end
print(total)
