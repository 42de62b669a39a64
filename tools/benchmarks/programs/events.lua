-- A queue of events, each given to the handlers of its kind, some of which are closures.
local roll = require("random")
local queue, units = {}, {}
local handlers = { hit = {}, heal = {}, death = {}, loot = {} }
local stats = { damage = 0, kills = 0, gold = 0 }
for i = 1, 50 do units[i] = { hp = 40 } end

---@param event table
local function post(event) queue[#queue + 1] = event end

---@param kind string
---@param handler fun(e: table)
local function on(kind, handler) table.insert(handlers[kind], handler) end

---@param stat string
---@param weight integer
---@return fun(e: table)
local function tally(stat, weight)
  return function(e) stats[stat] = stats[stat] + e.amount * weight end
end

---@param amount integer
---@return fun(e: table)
local function dropper(amount)
  return function() post({ kind = "loot", amount = amount }) end
end

on("hit", function(e)
  local unit = e.unit
  unit.hp = unit.hp - e.amount
  if unit.hp <= 0 then
    unit.hp = 40
    post({ kind = "death", unit = unit, amount = 1 })
  end
end)
on("heal", function(e) e.unit.hp = math.min(e.unit.hp + e.amount, 40) end)
on("hit", tally("damage", 1))
on("death", tally("kills", 100))
on("death", dropper(5))
on("death", dropper(12))
on("loot", tally("gold", 3))

for _ = 1, 30000 do
  for _ = 1, 40 do
    post({ kind = roll(4) == 0 and "heal" or "hit", unit = units[roll(50) + 1], amount = roll(12) + 1 })
  end
  local head = 1
  while head <= #queue do
    local e = queue[head]
    for _, handler in ipairs(handlers[e.kind]) do handler(e) end
    head = head + 1
  end
  queue = {}
end
print(stats.damage + stats.kills + stats.gold)
