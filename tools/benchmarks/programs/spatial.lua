-- Balls that collide, found through a spatial hash that is rebuilt each frame.
local roll = require("random")
local cell_size, balls = 16, {}
for i = 1, 600 do
  balls[i] = { x = roll(512), y = roll(512), dx = roll(7) - 3, dy = roll(7) - 3, hits = 0 }
end

---@param column integer
---@param row integer
---@return integer
local function cell_key(column, row) return column + row * 1000 end

---@param b table
---@return integer column, integer row
local function cell_of(b) return math.floor(b.x / cell_size), math.floor(b.y / cell_size) end

---@return table<integer, table[]>
local function build_grid()
  local grid = {}
  for _, b in ipairs(balls) do
    b.x, b.y = (b.x + b.dx) % 512, (b.y + b.dy) % 512
    local key = cell_key(cell_of(b))
    if not grid[key] then grid[key] = {} end
    table.insert(grid[key], b)
  end
  return grid
end

---@param a table
---@param b table
local function collide(a, b)
  local dx, dy = a.x - b.x, a.y - b.y
  if dx * dx + dy * dy < 100 then a.hits = a.hits + 1 end
end

for _ = 1, 600 do
  local grid = build_grid()
  for _, a in ipairs(balls) do
    local column, row = cell_of(a)
    for r = row - 1, row + 1 do
      for c = column - 1, column + 1 do
        local bucket = grid[cell_key(c, r)]
        if bucket then
          for _, b in ipairs(bucket) do
            if a ~= b then collide(a, b) end
          end
        end
      end
    end
  end
end
local total = 0
for _, b in ipairs(balls) do total = total + b.hits end
print(total)
