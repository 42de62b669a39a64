-- Factory builder: drills, belts, workshops and depots pass goods along production lines.
local roll = require("random")
local ROUNDS = 32000
local recipes = { plate = { time = 6, needs = { { item = "ore", count = 2 } } },
  gear = { time = 15, needs = { { item = "plate", count = 2 }, { item = "coal", count = 1 } } } }
local prices, machines, cash = { ore = 1, coal = 1, plate = 5, gear = 17 }, {}, 0

---@alias Machine { update?: fun(m: table), accept?: fun(m: table, item: string) }
---@param m Machine
---@return Machine
local function build(m)
  machines[#machines + 1] = m
  return m
end

---@param item string
---@param to Machine
---@return Machine
local function drill(item, to)
  local period = roll(4) + 4
  return build({ timer = 0, update = function(m)
    m.timer = m.timer + 1
    if m.timer >= period then m.timer = 0; to:accept(item) end
  end })
end

---@param to Machine
---@return Machine
local function belt(to)
  return build({ cargo = {},
    accept = function(m, item) table.insert(m.cargo, { item = item, at = 0 }) end,
    update = function(m)
      local cargo = m.cargo
      for _, c in ipairs(cargo) do c.at = c.at + 0.0625 end
      if #cargo > 0 and cargo[1].at >= 1 then to:accept(table.remove(cargo, 1).item) end
    end })
end

---@param product string
---@param to Machine
---@return Machine
local function workshop(product, to)
  local recipe = recipes[product]
  return build({ store = {}, busy = 0,
    accept = function(m, item) m.store[item] = (m.store[item] or 0) + 1 end,
    update = function(m)
      local store = m.store
      if m.busy > 0 then
        m.busy = m.busy - 1
        if m.busy == 0 then to:accept(product) end
        return
      end
      for _, n in ipairs(recipe.needs) do
        if (store[n.item] or 0) < n.count then return end
      end
      for _, n in ipairs(recipe.needs) do store[n.item] = store[n.item] - n.count end
      m.busy = recipe.time
    end })
end

local depot = { accept = function(_, item) cash = cash + prices[item] end }
for _ = 1, 20 do
  local gears = workshop("gear", belt(depot))
  drill("coal", belt(gears))
  drill("ore", belt(workshop("plate", belt(gears))))
end
for _ = 1, ROUNDS do
  for _, m in ipairs(machines) do m:update() end
end
print(cash)
