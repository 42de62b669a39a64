-- Ships that steer for waypoints and away from a rock, with a new table for every vector.
local roll = require("random")
---@alias Vector { x: number, y: number }

---@param x number
---@param y number
---@return Vector
local function vec(x, y) return { x = x, y = y } end
---@param a Vector
---@param b Vector
---@return Vector
local function add(a, b) return vec(a.x + b.x, a.y + b.y) end
---@param a Vector
---@param b Vector
---@return Vector
local function sub(a, b) return vec(a.x - b.x, a.y - b.y) end
---@param v Vector
---@param k number
---@return Vector
local function scale(v, k) return vec(v.x * k, v.y * k) end
---@param v Vector
---@return number
local function size(v) return math.sqrt(v.x * v.x + v.y * v.y) end
---@param v Vector
---@param most number
---@return Vector
local function limit(v, most)
  local n = size(v)
  return n > most and scale(v, most / n) or v
end
---@return Vector
local function anywhere() return vec(roll(256), roll(240)) end

local rock, ships, arrivals = vec(128, 120), {}, 0

---@param s table<string, Vector>
local function steer(s)
  local ahead, away = sub(s.goal, s.position), sub(s.position, rock)
  local force = limit(sub(limit(ahead, 3), s.velocity), 0.25)
  if size(away) < 24 then force = add(force, scale(away, 0.015625)) end
  s.velocity = limit(add(s.velocity, force), 3)
  s.position = add(s.position, s.velocity)
  if size(ahead) < 16 then s.goal, arrivals = anywhere(), arrivals + 1 end
end

for i = 1, 200 do ships[i] = { position = anywhere(), velocity = vec(0, 0), goal = anywhere() } end
for _ = 1, 4500 do
  for _, s in ipairs(ships) do steer(s) end
end
local total = arrivals
for _, s in ipairs(ships) do total = total + math.floor(s.position.x) end
print(total)
