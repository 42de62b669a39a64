-- Pool: sixteen balls roll, bounce off cushions and each other, and drop into pockets.
local roll = require("random")
local ROUNDS = 1100
local abs = math.abs
local pockets = { { 0, 0 }, { 100, 0 }, { 200, 0 }, { 0, 100 }, { 100, 100 }, { 200, 100 } }
local balls, knocks, potted = {}, 0, 0

---@param b table
local function place(b) b.x, b.y, b.vx, b.vy = roll(160) + 20, roll(60) + 20, 0, 0 end

---@param b table
local function advance(b)
  b.x, b.y, b.vx, b.vy = b.x + b.vx, b.y + b.vy, b.vx * 0.98, b.vy * 0.98
  if b.x < 3 then b.vx = abs(b.vx) elseif b.x > 197 then b.vx = -abs(b.vx) end
  if b.y < 3 then b.vy = abs(b.vy) elseif b.y > 97 then b.vy = -abs(b.vy) end
  for _, p in ipairs(pockets) do
    local dx, dy = b.x - p[1], b.y - p[2]
    if dx * dx + dy * dy < 49 then
      potted = potted + 1
      return place(b)
    end
  end
end

---@param a table
---@param b table
local function collide(a, b)
  local dx, dy = b.x - a.x, b.y - a.y
  local square = dx * dx + dy * dy
  if square >= 36 or square == 0 then return end
  local far = math.sqrt(square)
  local nx, ny = dx / far, dy / far
  local closing = (a.vx - b.vx) * nx + (a.vy - b.vy) * ny
  if closing > 0 then
    a.vx, a.vy = a.vx - closing * nx, a.vy - closing * ny
    b.vx, b.vy = b.vx + closing * nx, b.vy + closing * ny
    knocks = knocks + 1
  end
end

---@return boolean
local function rolling()
  for _, b in ipairs(balls) do
    if abs(b.vx) + abs(b.vy) > 0.05 then return true end
  end
  return false
end

for i = 1, 16 do
  balls[i] = {}
  place(balls[i])
end
for _ = 1, ROUNDS do
  local cue = balls[1]
  cue.vx, cue.vy = (roll(81) - 40) / 8, (roll(81) - 40) / 8
  while rolling() do
    for _, b in ipairs(balls) do advance(b) end
    for i = 1, 15 do
      for j = i + 1, 16 do collide(balls[i], balls[j]) end
    end
  end
end
print(knocks * 1000 + potted)
