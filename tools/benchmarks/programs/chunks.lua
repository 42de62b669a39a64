-- A sparse world under "x,y" keys, whose chunks load and unload round a wandering player.
local roll = require("random")
local abs = math.abs
local world, loaded, player, mined = {}, {}, { x = 0, y = 0 }, 0

---@param x integer
---@param y integer
---@return string
local function chunk_key(x, y) return x .. "," .. y end

---@param x integer
---@param y integer
local function visit(x, y)
  local key = chunk_key(x, y)
  if not world[key] then
    local chunk = { x = x, y = y, ore = roll(20) }
    world[key], loaded[#loaded + 1] = chunk, chunk
  end
  local chunk = world[key]
  if chunk.ore > 0 then chunk.ore, mined = chunk.ore - 1, mined + 1 end
end

---@param chunk table
---@return boolean
local function is_near(chunk) return abs(chunk.x - player.x) <= 6 and abs(chunk.y - player.y) <= 6 end

local function unload()
  for i = #loaded, 1, -1 do
    local chunk = loaded[i]
    if not is_near(chunk) then
      world[chunk_key(chunk.x, chunk.y)] = nil
      table.remove(loaded, i)
    end
  end
end

for turn = 0, 35999 do
  player.x, player.y = player.x + roll(3) - 1, player.y + roll(3) - 1
  for dy = -3, 3 do
    for dx = -3, 3 do visit(player.x + dx, player.y + dy) end
  end
  if turn % 8 == 0 then unload() end
end
print(mined + #loaded)
