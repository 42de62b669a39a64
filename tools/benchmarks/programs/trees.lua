-- Animals that count their neighbours in a quadtree, and act on a behaviour tree.
local roll = require("random")
local abs = math.abs

---@param x number
---@param y number
---@param size number
---@return table
local function quad(x, y, size) return { x = x, y = y, size = size, items = {} } end

---@param q table
---@param a table
local function place(q, a)
  if #q.items < 4 then return table.insert(q.items, a) end
  local x, y, h = q.x, q.y, q.size / 2
  q.kids = q.kids or { quad(x, y, h), quad(x + h, y, h), quad(x, y + h, h), quad(x + h, y + h, h) }
  place(q.kids[(a.x < x + h and 1 or 2) + (a.y < y + h and 0 or 2)], a)
end

---@param q table
---@param x number
---@param y number
---@return integer
local function count_near(q, x, y)
  if x + 12 < q.x or x - 12 > q.x + q.size or y + 12 < q.y or y - 12 > q.y + q.size then return 0 end
  local n = 0
  for _, a in ipairs(q.items) do if abs(a.x - x) <= 12 and abs(a.y - y) <= 12 then n = n + 1 end end
  if q.kids then for _, kid in ipairs(q.kids) do n = n + count_near(kid, x, y) end end
  return n
end

local brain = { kind = "any", kids = {
  { kind = "all", kids = { { kind = "over", field = "crowd", n = 4 },
    { kind = "add", field = "x", n = 5 } } },
  { kind = "all", kids = { { kind = "over", field = "food", n = 9 }, { kind = "add", field = "y", n = 3 },
    { kind = "add", field = "food", n = -7 } } },
  { kind = "add", field = "food", n = 2 },
} }

---@param node table
---@param a table
---@return boolean
local function think(node, a)
  if node.kind == "any" then
    for _, kid in ipairs(node.kids) do if think(kid, a) then return true end end
    return false
  elseif node.kind == "all" then
    for _, kid in ipairs(node.kids) do if not think(kid, a) then return false end end
    return true
  elseif node.kind == "over" then
    return a[node.field] > node.n
  end
  a[node.field] = (a[node.field] + node.n) % 256
  return true
end

local animals, total = {}, 0
for i = 1, 300 do animals[i] = { x = roll(256), y = roll(256), food = roll(10), crowd = 0 } end
for _ = 1, 300 do
  local root = quad(0, 0, 256)
  for _, a in ipairs(animals) do place(root, a) end
  for _, a in ipairs(animals) do a.crowd = count_near(root, a.x, a.y); total = total + a.crowd end
  for _, a in ipairs(animals) do think(brain, a) end
end
print(total)
