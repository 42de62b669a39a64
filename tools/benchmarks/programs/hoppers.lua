-- Platformer: creatures walk, hop and fall through a level of tiles, picking up coins.
local roll = require("random")
local ROUNDS = 56000
local floor = math.floor
local level, coins, actors, kinds, score = {}, {}, {}, { "plodder", "hopper", "dasher" }, 0
for y = 0, 23 do
  local row = {}
  for x = 0, 79 do
    row[x + 1] = (x == 0 or x == 79 or y == 0 or y == 23 or y % 4 == 3 and roll(3) > 0) and "#" or "."
  end
  level[y + 1] = table.concat(row)
end

---@param x number
---@param y number
---@return boolean
local function wall(x, y)
  local column = floor(x / 8) + 1
  return level[floor(y / 8) + 1]:sub(column, column) == "#"
end

---@param a table
local function think(a)
  if a.kind == "plodder" then
    if not wall(a.x + a.vx * 4, a.y + 8) then a.vx = -a.vx end
  elseif a.kind == "hopper" then
    if roll(20) == 0 then a.vy = -4.5 end
  elseif a.kind == "dasher" then
    if roll(40) == 0 then a.vx, a.vy = roll(2) * 4 - 2, -2 end
  end
end

---@param a table
local function move(a)
  if wall(a.x + a.vx, a.y) then a.vx = -a.vx else a.x = a.x + a.vx end
  a.vy = math.min(a.vy + 0.25, 4)
  if wall(a.x, a.y + a.vy) then a.grounded, a.vy = a.vy > 0, 0 else a.y, a.grounded = a.y + a.vy, false end
  local tile = floor(a.y / 8) * 80 + floor(a.x / 8)
  if coins[tile] then score, coins[tile] = score + coins[tile], nil end
end

for i = 1, 60 do
  actors[i] = {
    kind = kinds[roll(3) + 1], x = roll(600) + 16, y = roll(5) * 32 + 12,
    vx = roll(2) * 1.5 - 0.75, vy = 0, grounded = false,
  }
end
for _ = 1, ROUNDS do
  local tile = roll(1920)
  coins[tile] = roll(5) + 1
  for _, a in ipairs(actors) do
    if a.grounded then think(a) end
    move(a)
  end
end
for _, a in ipairs(actors) do score = score + floor(a.x) end
print(score)
