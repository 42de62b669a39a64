---@param cx number
---@param cy number
---@return integer
local function escape(cx, cy)
  local x, y = 0.0, 0.0
  for n = 0, 199 do
    if x * x + y * y > 4 then return n end
    x, y = x * x - y * y + cx, 2 * x * y + cy
  end
  return 200
end

local total = 0
for row = 0, 959 do
  for column = 0, 1023 do
    total = total + escape(column / 340 - 2, row / 400 - 1.2)
  end
end
print(total)
