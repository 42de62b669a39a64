local roll = require("random")
local dt = 0.01

---@alias Body table<string, number>
local bodies = {}
for i = 1, 8 do
  bodies[i] = { x = roll(100), y = roll(100), z = roll(100), vx = 0, vy = 0, vz = 0, mass = roll(9) + 1 }
end

---@param a Body
---@param b Body
local function pull(a, b)
  local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
  local square = dx * dx + dy * dy + dz * dz + 1
  local force = dt / (square * math.sqrt(square))
  local on_b, on_a = a.mass * force, -(b.mass * force)
  a.vx, a.vy, a.vz = a.vx + dx * on_a, a.vy + dy * on_a, a.vz + dz * on_a
  b.vx, b.vy, b.vz = b.vx + dx * on_b, b.vy + dy * on_b, b.vz + dz * on_b
end

local function advance()
  for i = 1, #bodies do
    for j = i + 1, #bodies do pull(bodies[i], bodies[j]) end
  end
  for _, b in ipairs(bodies) do
    b.x, b.y, b.z = b.x + b.vx * dt, b.y + b.vy * dt, b.z + b.vz * dt
  end
end

for _ = 1, 500000 do advance() end
print(math.floor(bodies[1].x * 1000))
