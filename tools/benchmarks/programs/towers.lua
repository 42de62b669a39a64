-- Tower defence: turrets of three kinds shoot at creeps that follow a road.
local roll = require("random")
local ROUNDS = 56000
local min, max = math.min, math.max
local road = { { x = 0, y = 20 }, { x = 200, y = 20 }, { x = 200, y = 90 }, { x = 30, y = 90 },
  { x = 30, y = 160 }, { x = 250, y = 160 } }
local creeps, towers, kinds, gold, leaks = {}, {}, { "arrow", "frost", "mortar" }, 0, 0

---@param a table
---@param b table
---@param range number
---@return boolean
local function near(a, b, range)
  local dx, dy = a.x - b.x, a.y - b.y
  return dx * dx + dy * dy <= range * range
end

---@param c table
local function walk(c)
  local goal, pace = road[c.leg + 1], c.chill > 0 and 0.5 or 1
  c.x = c.x + max(-pace, min(pace, goal.x - c.x))
  c.y = c.y + max(-pace, min(pace, goal.y - c.y))
  c.chill = max(c.chill - 1, 0)
  if near(c, goal, 0) then c.leg = c.leg + 1 end
end

---@param t table
local function fire(t)
  local target
  for _, c in ipairs(creeps) do
    if near(c, t, t.range) then target = c break end
  end
  if not target then return end
  if t.kind == "arrow" then
    target.hp, t.reload = target.hp - 9, 6
  elseif t.kind == "frost" then
    target.hp, target.chill, t.reload = target.hp - 2, 30, 12
  elseif t.kind == "mortar" then
    local caught = {}
    for _, c in ipairs(creeps) do
      if near(c, target, 14) then caught[#caught + 1] = c end
    end
    for _, c in ipairs(caught) do c.hp = c.hp - 7 end
    t.reload = 40
  end
end

for i = 1, 24 do
  towers[i] = { kind = kinds[roll(3) + 1], x = roll(240), y = roll(180), range = roll(20) + 25, reload = 0 }
end
for tick = 0, ROUNDS - 1 do
  if tick % 9 == 0 then creeps[#creeps + 1] = { x = 0, y = 20, leg = 1, chill = 0, hp = roll(260) + 40 } end
  for _, c in ipairs(creeps) do walk(c) end
  for _, t in ipairs(towers) do
    if t.reload > 0 then t.reload = t.reload - 1 else fire(t) end
  end
  for i = #creeps, 1, -1 do
    local c = creeps[i]
    if c.hp <= 0 then
      gold = gold + c.leg
      table.remove(creeps, i)
    elseif c.leg == #road then
      leaks = leaks + 1
      table.remove(creeps, i)
    end
  end
end
print(gold * 1000 + leaks)
