-- A brawl in which each fighter holds a class, whose methods take arguments and give results.
local roll = require("random")
local knight, rogue, mage = {}, {}, {}

---@param target table
---@return integer
function knight:attack(target) return self.power + self.level end
---@param damage integer
---@return integer
function knight:defend(damage) return math.max(damage - self.level, 1) end
---@return integer
function knight:full_hp() return self.level * 5 + 60 end

---@param target table
---@return integer
function rogue:attack(target) return target.hp < 20 and self.power * 3 or self.power end
---@param damage integer
---@return integer
function rogue:defend(damage) return roll(4) == 0 and 0 or damage end
---@return integer
function rogue:full_hp() return self.level * 3 + 40 end

---@param target table
---@return integer
function mage:attack(target)
  if self.mana >= 3 then
    self.mana = self.mana - 3
    return self.power * 2
  end
  self.mana = self.mana + 2
  return 1
end
---@param damage integer
---@return integer
function mage:defend(damage)
  self.mana = self.mana + 1
  return damage
end
---@return integer
function mage:full_hp() return self.level * 2 + 30 end

local classes, fighters, total = { knight, rogue, mage }, {}, 0
for _, class in ipairs(classes) do class.__index = class end
for i = 1, 300 do
  local class = classes[roll(3) + 1]
  fighters[i] = setmetatable({ power = roll(8) + 4, level = 1, hp = 30, mana = 0 }, class)
end
for _ = 1, 10000 do
  for _, f in ipairs(fighters) do
    local target = fighters[roll(300) + 1]
    local damage = target:defend(f:attack(target))
    target.hp, total = target.hp - damage, total + damage
    if target.hp <= 0 then
      f.level = f.level % 9 + 1
      target.hp = target:full_hp()
    end
  end
end
print(total)
