-- Rings of bullets, which are removed as they leave the screen and sorted by depth for drawing.
local roll = require("random")
local floor, sin, cos = math.floor, math.sin, math.cos
local bullets, fired, total = {}, 0, 0

---Speeds are whole sixteenths of a pixel, so that the last digit of a sine doesn't matter.
---@param n number
---@return number
local function snap(n) return floor(n * 16 + 0.5) / 16 end

---@param x number
---@param y number
---@param turn number
local function fire_ring(x, y, turn)
  for i = 0, 11 do
    local angle, speed = i * math.pi / 6 + turn, roll(3) + 2
    fired = fired + 1
    bullets[#bullets + 1] = {
      x = x, y = y, dx = snap(cos(angle) * speed), dy = snap(sin(angle) * speed), id = fired,
    }
  end
end

local function move_bullets()
  for i = #bullets, 1, -1 do
    local b = bullets[i]
    b.x, b.y = b.x + b.dx, b.y + b.dy
    if b.x < 0 or b.x >= 256 or b.y < 0 or b.y >= 240 then
      table.remove(bullets, i)
    else
      b.depth = floor(b.y) * 1000000 + b.id
    end
  end
end

---@param a table
---@param b table
---@return boolean
local function by_depth(a, b) return a.depth < b.depth end

for tick = 0, 999 do
  fire_ring(roll(128) + 64, roll(120) + 60, tick * 0.1)
  move_bullets()
  local order = {}
  for i, b in ipairs(bullets) do order[i] = b end
  table.sort(order, by_depth)
  for i, b in ipairs(order) do total = total + floor(b.x) * ((i - 1) % 4) end
end
print(total)
