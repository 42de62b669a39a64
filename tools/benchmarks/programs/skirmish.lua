-- Role-playing battles: two parties trade skills, and spells leave effects that tick each turn.
local roll = require("random")
local ROUNDS = 4200
---@param party table[]
---@return table[]
local function living(party)
  local list = {}
  for _, f in ipairs(party) do if f.hp > 0 then list[#list + 1] = f end end
  return list
end
---@param party table[]
---@return table
local function weakest(party)
  local best = party[1]
  for _, f in ipairs(party) do if f.hp < best.hp then best = f end end
  return best
end
---@param f table
---@param n integer
local function hurt(f, n) f.hp = f.hp - math.max(n - f.armour, 1) end
---@param f table
---@param turns integer
---@param n integer
local function lasting(f, turns, n)
  table.insert(f.effects, { turns = turns, tick = function() f.hp = f.hp + n end })
end
---@type table<string, fun(me: table, friends: table[], foes: table[])>
local skills = {
  slash = function(me, _, foes) hurt(weakest(foes), me.power + roll(6)) end,
  blaze = function(me, _, foes) for _, f in ipairs(foes) do hurt(f, math.floor(me.power / 2)) end end,
  venom = function(_, _, foes) lasting(foes[roll(#foes) + 1], 4, -3) end,
  mend = function(_, friends) lasting(weakest(friends), 3, 2) end,
}
local roles = { { hp = 60, power = 9, armour = 3, moves = { "slash", "slash", "mend" } },
  { hp = 35, power = 14, armour = 0, moves = { "blaze", "venom", "blaze" } },
  { hp = 45, power = 11, armour = 1, moves = { "slash", "venom", "mend" } } }
---@param side table[]
---@param other table[]
local function take_turn(side, other)
  local friends, foes = living(side), living(other)
  if #foes == 0 then return end
  for _, f in ipairs(friends) do
    skills[f.moves[roll(3) + 1]](f, friends, foes)
    for i = #f.effects, 1, -1 do
      local e = f.effects[i]
      e.tick()
      e.turns = e.turns - 1
      if e.turns == 0 then table.remove(f.effects, i) end
    end
  end
end

local total = 0
for _ = 1, ROUNDS do
  local heroes, monsters = {}, {}
  for i = 1, 8 do
    local r = roles[roll(3) + 1]
    local f = { hp = r.hp, power = r.power, armour = r.armour, moves = r.moves, effects = {} }
    table.insert(i <= 4 and heroes or monsters, f)
  end
  while #living(heroes) > 0 and #living(monsters) > 0 do
    take_turn(heroes, monsters)
    take_turn(monsters, heroes)
    total = total + 1
  end
  for _, f in ipairs(living(heroes)) do total = total + f.hp end
end
print(total)
