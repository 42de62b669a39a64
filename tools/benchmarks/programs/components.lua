-- Entities of several layouts, and systems that act on those with the right fields.
local roll = require("random")
local min = math.min
local entities, score = {}, 0

---@return table
local function new_entity()
  local x, y, kind = roll(256), roll(240), roll(5)
  if kind == 0 then return { x = x, y = y } end
  if kind == 1 then return { x = x, y = y, dx = 1, dy = -1 } end
  if kind == 2 then return { hp = 30, x = x, y = y, dx = -2, armour = 1 } end
  if kind == 3 then return { hp = 50, regen = 1, x = x, y = y } end
  return { x = x, y = y, dx = 2, dy = 0, gravity = 1, hp = 10 }
end

---@param e table
local function move(e)
  if e.gravity then e.dy = min(e.dy + e.gravity, 4) end
  if e.dx then e.x, e.y = (e.x + e.dx) % 256, (e.y + (e.dy or 0)) % 240 end
end

---@param e table
local function suffer(e)
  if e.poison then
    e.hp, e.poison = e.hp + (e.armour or 0) - 3, e.poison - 1
    if e.poison == 0 then e.poison = nil end
  elseif e.x < 16 then
    e.poison = 5
  end
  e.hp = min(e.hp + (e.regen or 0), 50)
end

for i = 1, 1000 do entities[i] = new_entity() end
for _ = 1, 9100 do
  for _, e in ipairs(entities) do move(e) end
  for i, e in ipairs(entities) do
    if e.hp then
      suffer(e)
      if e.hp <= 0 then entities[i], score = new_entity(), score + 1 end
    end
  end
  local slot = roll(1000) + 1
  entities[slot] = new_entity()
end
for _, e in ipairs(entities) do score = score + e.x + e.y + (e.hp or 0) end
print(score)
