-- God game: islands are raised from blobs of land, worn down by rain, and surveyed for farmland.
local roll = require("random")
local ROUNDS = 680
local SIZE = 64
local min, max = math.min, math.max

---@param land integer[]
local function raise(land)
  local cx, cy, r = roll(SIZE), roll(SIZE), roll(9) + 4
  for y = max(cy - r, 0), min(cy + r, SIZE - 1) do
    for x = max(cx - r, 0), min(cx + r, SIZE - 1) do
      local lift, i = r * r - (x - cx) * (x - cx) - (y - cy) * (y - cy), y * SIZE + x + 1
      if lift > 0 then land[i] = land[i] + lift end
    end
  end
end

---@param land integer[]
---@return integer[]
local function weather(land)
  local worn = {}
  for i = 1, #land do worn[i] = land[i] end
  for y = 1, SIZE - 2 do
    for x = 1, SIZE - 2 do
      local i = y * SIZE + x + 1
      worn[i] = math.floor((land[i] * 4 + land[i - 1] + land[i + 1] + land[i - SIZE] + land[i + SIZE]) / 8)
    end
  end
  return worn
end

---@param land integer[]
---@return integer
local function survey(land)
  local worth = 0
  for i = 1, #land - 1 do
    local h = land[i]
    if h > 30 and h < 160 then worth = worth + (math.abs(h - land[i + 1]) < 8 and 3 or 1) end
  end
  return worth
end

local total = 0
for _ = 1, ROUNDS do
  local land = {}
  for i = 1, SIZE * SIZE do land[i] = 0 end
  for _ = 1, 40 do raise(land) end
  for _ = 1, 6 do land = weather(land) end
  total = total + survey(land)
end
print(total)
