-- Shuffles, deals and scores hands of cards, with map, filter, fold, sort, copy and slice.
local roll = require("random")
local unpack = table.unpack or unpack
local suits, deck, total = { "clubs", "diamonds", "hearts", "spades" }, {}, 0
for _, suit in ipairs(suits) do
  for rank = 2, 14 do deck[#deck + 1] = { suit = suit, rank = rank } end
end

---@param list any[]
---@param f fun(x: any): any
---@return any[]
local function map(list, f)
  local new = {}
  for i, x in ipairs(list) do new[i] = f(x) end
  return new
end

---@param list any[]
---@param test fun(x: any): boolean
---@return any[]
local function filter(list, test)
  local new = {}
  for _, x in ipairs(list) do if test(x) then new[#new + 1] = x end end
  return new
end

---@param list any[]
---@param result any
---@param f fun(result: any, x: any): any
---@return any
local function fold(list, result, f)
  for _, x in ipairs(list) do result = f(result, x) end
  return result
end

---The three highest ranks, a bonus for each pair, and one for four or more of a suit.
---@param hand table[]
---@return integer
local function score(hand)
  local sorted = { unpack(hand) }
  table.sort(sorted, function(a, b) return a.rank < b.rank end)
  local ranks = map(sorted, function(card) return card.rank end)
  local n = fold({ unpack(ranks, 5, 7) }, 0, function(sum, rank) return sum + rank end)
  for i = 2, 7 do if ranks[i] == ranks[i - 1] then n = n + 10 end end
  for _, suit in ipairs(suits) do
    local suited = filter(hand, function(card) return card.suit == suit end)
    if #suited >= 4 then n = n + fold(suited, 0, function(sum, card) return sum + card.rank end) end
  end
  return n
end

for _ = 1, 11000 do
  local cards = { unpack(deck) }
  for i = 52, 2, -1 do
    local j = roll(i) + 1
    cards[i], cards[j] = cards[j], cards[i]
  end
  for seat = 0, 5 do total = total + score({ unpack(cards, seat * 7 + 1, seat * 7 + 7) }) end
end
print(total)
