-- Space trading: ships compare prices under "port/good" keys, and haul the best cargo.
local roll = require("random")
local ROUNDS = 12000
local ports = { "Vega", "Lyra", "Altair", "Deneb", "Rigel", "Mira", "Castor", "Spica", "Hadar", "Naos" }
local goods = {
  { name = "ore", base = 20 }, { name = "grain", base = 12 }, { name = "fuel", base = 35 },
  { name = "silk", base = 60 }, { name = "robots", base = 90 }, { name = "ice", base = 8 },
}
local stock, trips, ships = {}, {}, {}

---@param port string
---@param good table
---@return string
local function shelf(port, good) return port .. "/" .. good.name end

---@param port string
---@param good table
---@return integer
local function price(port, good) return math.floor(good.base * 200 / (stock[shelf(port, good)] + 50)) end

---@param ship table
local function trade(ship)
  local from, to = ship.port, ports[roll(10) + 1]
  local cargo, least = nil, math.huge
  for _, good in ipairs(goods) do
    local loss = price(from, good) - price(to, good)
    if loss < least then cargo, least = good, loss end
  end
  local amount = math.min(ship.hold, stock[shelf(from, cargo)])
  ship.cash = ship.cash + (price(to, cargo) - price(from, cargo)) * amount
  local source, sink, route = shelf(from, cargo), shelf(to, cargo), from .. ">" .. to
  stock[source] = stock[source] - amount
  stock[sink] = stock[sink] + amount
  trips[route] = (trips[route] or 0) + 1
  ship.port = to
end

for _, port in ipairs(ports) do
  for _, good in ipairs(goods) do stock[shelf(port, good)] = roll(200) end
end
for i = 1, 25 do ships[i] = { port = ports[roll(10) + 1], hold = roll(20) + 5, cash = 100 } end
for _ = 1, ROUNDS do
  for _, ship in ipairs(ships) do trade(ship) end
  for _ = 1, 10 do
    local key = shelf(ports[roll(10) + 1], goods[roll(6) + 1])
    stock[key] = math.max(0, math.min(300, stock[key] + roll(61) - 30))
  end
end
local total = trips["Vega>Rigel"] or 0
for _, ship in ipairs(ships) do total = total + ship.cash end
print(total)
