-- Gathering, crafting and selling, with bags that count items under their names.
local roll = require("random")
local materials = { "wood", "stone", "iron ore", "coal", "herb", "water", "hide", "flax" }
local goods = { "torch", "sword", "potion", "armour", "furnace" }
local prices = { torch = 2, sword = 40, potion = 12, armour = 55, furnace = 9 }
local recipes = {
  { makes = "plank", count = 2, needs = { { "wood", 1 } } },
  { makes = "torch", count = 4, needs = { { "plank", 1 }, { "coal", 1 } } },
  { makes = "ingot", count = 1, needs = { { "iron ore", 2 }, { "coal", 1 } } },
  { makes = "sword", count = 1, needs = { { "ingot", 2 }, { "plank", 1 }, { "hide", 1 } } },
  { makes = "potion", count = 1, needs = { { "herb", 3 }, { "water", 2 } } },
  { makes = "armour", count = 1, needs = { { "hide", 3 }, { "flax", 4 }, { "ingot", 1 } } },
  { makes = "furnace", count = 1, needs = { { "stone", 8 } } },
}

---@param list any[]
---@return any
local function any_of(list) return list[roll(#list) + 1] end

---@param bag table<string, integer>
---@param item string
---@param n integer
local function give(bag, item, n) bag[item] = (bag[item] or 0) + n end

---@param bag table<string, integer>
---@param item string
---@param n integer
local function take(bag, item, n)
  bag[item] = bag[item] - n
  if bag[item] == 0 then bag[item] = nil end
end

---@param bag table<string, integer>
---@param recipe table
local function craft(bag, recipe)
  for _, part in ipairs(recipe.needs) do
    if (bag[part[1]] or 0) < part[2] then return end
  end
  for _, part in ipairs(recipe.needs) do take(bag, part[1], part[2]) end
  give(bag, recipe.makes, recipe.count)
end

local bags, gold = {}, 0
for i = 1, 20 do bags[i] = {} end
for _ = 1, 68000 do
  for _, bag in ipairs(bags) do
    give(bag, any_of(materials), roll(2) + 1)
    craft(bag, any_of(recipes))
    local item = any_of(goods)
    if bag[item] then
      take(bag, item, 1)
      gold = gold + prices[item]
    end
  end
end
print(gold)
