-- Yacht dice: a bot rerolls towards its commonest face, then fills the best box left on its sheet.
local roll = require("random")
local ROUNDS = 10000
---@param dice integer[]
---@return integer
local function sum(dice)
  local n = 0
  for _, d in ipairs(dice) do n = n + d end
  return n
end
---@param counts integer[]
---@param n integer
---@return boolean
local function holds(counts, n)
  for _, c in ipairs(counts) do if c == n then return true end end
  return false
end
---@param dice integer[]
---@return integer[]
local function tally(dice)
  local counts = { 0, 0, 0, 0, 0, 0 }
  for _, d in ipairs(dice) do counts[d] = counts[d] + 1 end
  return counts
end
---@type (fun(dice: integer[], counts: integer[]): integer)[]
local boxes = {}
for face = 1, 6 do boxes[face] = function(_, counts) return counts[face] * face end end
boxes[7] = function(_, counts) return holds(counts, 3) and holds(counts, 2) and 25 or 0 end
boxes[8] = function(dice, counts) return holds(counts, 4) and sum(dice) or 0 end
boxes[9] = function(_, counts)
  local best, run = 0, 0
  for _, c in ipairs(counts) do
    if c > 0 then run, best = run + 1, math.max(best, run + 1) else run = 0 end
  end
  return best >= 4 and 30 or 0
end
boxes[10] = function(_, counts) return holds(counts, 5) and 50 or 0 end
boxes[11] = sum
---@param dice integer[]
---@return integer[]
local function top_up(dice)
  while #dice < 5 do dice[#dice + 1] = roll(6) + 1 end
  return dice
end
---@param dice integer[]
---@return integer[]
local function reroll(dice)
  local counts, face, kept = tally(dice), dice[1], {}
  for _, d in ipairs(dice) do if counts[d] > counts[face] then face = d end end
  for _, d in ipairs(dice) do if d == face then kept[#kept + 1] = d end end
  return top_up(kept)
end

local total = 0
for _ = 1, ROUNDS do
  local open = {}
  for i, box in ipairs(boxes) do open[i] = box end
  while #open > 0 do
    local dice = reroll(reroll(top_up({})))
    local counts, best, most = tally(dice), 0, -1
    for i, box in ipairs(open) do
      local points = box(dice, counts)
      if points > most then best, most = i, points end
    end
    total = total + table.remove(open, best)(dice, counts)
  end
end
print(total)
