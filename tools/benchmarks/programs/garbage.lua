---@alias Vector { x: number, y: number }

---@type fun(x: number, y: number): Vector
local function vector(x, y) return { x = x, y = y } end
---@type fun(a: Vector, b: Vector): Vector
local function plus(a, b) return vector(a.x + b.x, a.y + b.y) end
---@type fun(a: Vector, by: number): Vector
local function scaled(a, by) return vector(a.x * by, a.y * by) end

local trail = {}
for i = 1, 64 do trail[i] = vector(0, 0) end
for i = 0, 3999999 do
  trail[i % 64 + 1] = plus(scaled(trail[(i + 1) % 64 + 1], 0.5), vector(i % 7, i % 5))
end
local total = 0
for _, v in ipairs(trail) do total = total + math.floor(v.x * 1000) end
print(total)
