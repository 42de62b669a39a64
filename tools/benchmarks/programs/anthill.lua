-- Ant colony: foragers follow fading scent, kept by cell number, and carry food back to the nest.
local roll = require("random")
local ROUNDS = 5500
local steps = { { dx = 1, dy = 0 }, { dx = 0, dy = 1 }, { dx = -1, dy = 0 }, { dx = 0, dy = -1 } }
local scent, food, ants, stored = {}, {}, {}, 0

---@param x integer
---@param y integer
---@return integer
local function spot(x, y) return (y + 500) * 1000 + x + 500 end

---@param n integer
---@return integer
local function sign(n) return n > 0 and 1 or n < 0 and -1 or 0 end

---@param a table
---@return boolean
local function head_home(a)
  if math.abs(a.x) > math.abs(a.y) then a.x = a.x - sign(a.x) else a.y = a.y - sign(a.y) end
  local arrived = a.x == 0 and a.y == 0
  if arrived then a.job = "rest" end
  return arrived
end

---@type table<string, fun(a: table)>
local jobs = {}
function jobs.search(a)
  local step, most = nil, -1
  for _, s in ipairs(steps) do
    local pull = (scent[spot(a.x + s.dx, a.y + s.dy)] or 0) + roll(60)
    if pull > most then step, most = s, pull end
  end
  a.x, a.y, a.energy = a.x + step.dx, a.y + step.dy, a.energy - 1
  local here = spot(a.x, a.y)
  if food[here] then
    food[here], a.job = food[here] - 1, "haul"
    if food[here] == 0 then food[here] = nil end
  elseif a.energy <= 0 then
    a.job = "retreat"
  end
end
function jobs.haul(a)
  local here = spot(a.x, a.y)
  scent[here] = math.min((scent[here] or 0) + 12, 40)
  if head_home(a) then stored = stored + 1 end
end
function jobs.retreat(a) head_home(a) end
function jobs.rest(a)
  a.energy = a.energy + 20
  if a.energy >= 150 then a.job = "search" end
end

for i = 1, 120 do ants[i] = { x = 0, y = 0, job = "rest", energy = roll(150) } end
for tick = 0, ROUNDS - 1 do
  if tick % 4 == 0 then
    local pile = spot(roll(41) - 20, roll(41) - 20)
    food[pile] = (food[pile] or 0) + 5
  end
  for _, a in ipairs(ants) do jobs[a.job](a) end
  if tick % 10 == 0 then
    for key, level in pairs(scent) do scent[key] = level > 4 and level - 4 or nil end
  end
end
local total = stored * 1000
for _, a in ipairs(ants) do total = total + a.energy end
print(total)
