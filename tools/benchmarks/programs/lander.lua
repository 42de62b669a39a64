-- Moon lander: an autopilot flies many descents through gusts, over a ridged landscape.
local roll = require("random")
local ROUNDS = 35000
local abs, floor, sqrt = math.abs, math.floor, math.sqrt

---@param n number
---@param low number
---@param high number
---@return number
local function clamp(n, low, high) return math.max(low, math.min(high, n)) end

local ground, gusts, level = {}, {}, 40
for i = 1, 256 do
  level = clamp(level + roll(9) - 4, 10, 90)
  ground[i] = level
end
for i = 1, 64 do gusts[i] = (roll(21) - 10) / 1000 end

---@param x number
---@return number
local function ground_at(x)
  x = clamp(x, 0, 254)
  local i = floor(x)
  local left = ground[i + 1]
  return (ground[i + 2] - left) * (x - i) + left
end

---@param pad integer
---@param caution number
---@return integer
local function fly(pad, caution)
  local x, y, vx, vy, fuel = roll(256), 220, 0, 0, 400
  for t = 0, 899 do
    local above = y - ground_at(x)
    if above <= 0 then break end
    if fuel > 0 then
      local nudge = clamp((pad - x) * 0.02 - vx, -0.03, 0.03)
      vx, fuel = vx + nudge, fuel - abs(nudge) * 10
      if vy < -(sqrt(above) * caution) - 0.2 then vy, fuel = vy + 0.09, fuel - 1 end
    end
    vx, vy = vx * 0.995 + gusts[floor(t / 8) % 64 + 1], vy - 0.03
    x, y = x + vx, y + vy
  end
  if sqrt(vx * vx + vy * vy) < 0.6 and abs(x - pad) < 8 then return floor(fuel) + 100 end
  return 1
end

local total = 0
for _ = 1, ROUNDS do total = total + fly(roll(200) + 28, (roll(12) + 2) / 100) end
print(total)
