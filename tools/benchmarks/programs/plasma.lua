local floor, sin, sqrt = math.floor, math.sin, math.sqrt
local screen, wave = {}, {}
for i = 0, 255 do wave[i] = floor(sin(i / 128 * math.pi) * 12 + 12.5) end

---@param x integer
---@param y integer
---@param colour integer
local function pset(x, y, colour)
  if x >= 0 and x < 256 and y >= 0 and y < 240 then screen[y * 256 + x] = colour % 56 end
end

---@param x integer
---@param y integer
---@param t integer
---@return integer
local function shade(x, y, t)
  local dx, dy = x - 128, y - 120
  return wave[(x + t) % 256] + wave[(y * 2 + t) % 256] + floor(sin(sqrt(dx * dx + dy * dy) / 16 + t) * 4 + 4.5)
end

local total = 0
for t = 0, 119 do
  for y = 0, 239 do
    for x = 0, 255 do pset(x, y, shade(x, y, t)) end
  end
  for y = 0, 239 do total = total + screen[y * 256 + y] end
end
print(total)
