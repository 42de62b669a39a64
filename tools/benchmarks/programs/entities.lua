local roll = require("random")
local abs = math.abs
local entities, kinds, score = {}, { "walker", "bouncer", "faller" }, 0

local function add_entity()
  entities[#entities + 1] = {
    kind = kinds[roll(3) + 1],
    x = roll(256), y = roll(240), dx = (roll(9) - 4) / 4, dy = (roll(9) - 4) / 4, life = roll(200) + 50,
  }
end

---@param e table<string, any>
local function step(e)
  if e.kind == "walker" then
    if e.x < 128 then e.dx = e.dx + 0.125 else e.dx = e.dx - 0.125 end
  elseif e.kind == "bouncer" then
    if e.x < 0 or e.x > 256 then e.dx = -e.dx end
  elseif e.kind == "faller" then
    e.dy = e.dy + 0.125
    if e.y > 240 then e.dy, score = -4, score + 1 end
  end
  e.x, e.y, e.life = e.x + e.dx, e.y + e.dy, e.life - 1
  if abs(e.x - 128) < 8 and abs(e.y - 120) < 8 then score = score + 1 end
end

for _ = 1, 5000 do
  while #entities < 2000 do add_entity() end
  for _, e in ipairs(entities) do step(e) end
  local kept, count = 0, #entities
  for i = 1, count do
    local e = entities[i]
    if e.life > 0 then
      kept = kept + 1
      entities[kept] = e
    end
  end
  for i = count, kept + 1, -1 do entities[i] = nil end
end
print(score)
