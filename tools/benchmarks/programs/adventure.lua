-- Text adventure: typed commands are split into words, looked up as verbs and answered.
local roll = require("random")
local ROUNDS = 250000
local nouns = { "lamp", "rope", "key", "coin", "map", "sword", "apple", "bell" }
local ways = { "north", "south", "east", "west" }
local forms = { "Take the ", "get ", "Drop the ", "look at ", "polish a " }
local noise_words = { the = true, a = true, at = true, to = true }
local aliases = { get = "take", walk = "go" }
local rooms = {}
for i = 1, 30 do
  local room = { name = "cellar " .. i - 1, things = { nouns[roll(8) + 1], nouns[roll(8) + 1] }, exits = {} }
  for _, way in ipairs(ways) do room.exits[way] = roll(30) + 1 end
  rooms[i] = room
end
local here, bag = rooms[1], {}

---@param from string[]
---@param to string[]
---@param noun string
---@return boolean
local function hand_over(from, to, noun)
  for i, thing in ipairs(from) do
    if thing == noun then
      to[#to + 1] = table.remove(from, i)
      return true
    end
  end
  return false
end

---@type table<string, fun(noun: string): string>
local verbs = {}
function verbs.go(way)
  here = rooms[here.exits[way]]
  return "You go " .. way .. " into " .. here.name .. "."
end
function verbs.take(noun)
  if hand_over(here.things, bag, noun) then return "You take the " .. noun .. "." end
  return "There is no " .. noun .. " here."
end
function verbs.drop(noun)
  return hand_over(bag, here.things, noun) and "Dropped." or "You have no " .. noun .. "."
end
function verbs.look() return here.name:upper() .. ": you see " .. table.concat(here.things, ", ") .. "." end

---@param line string
---@return string
local function obey(line)
  local said = {}
  for word in line:lower():gmatch("%S+") do
    if not noise_words[word] then said[#said + 1] = word end
  end
  local verb = aliases[said[1]] or said[1]
  if verbs[verb] then return verbs[verb](said[2]) end
  return "I don't know how to " .. verb .. "."
end

local total = 0
for _ = 1, ROUNDS do
  local line = roll(3) == 0 and "Walk to the " .. ways[roll(4) + 1]
    or forms[roll(5) + 1] .. nouns[roll(8) + 1]
  total = (total * 31 + #obey(line)) % 1000003
end
print(total)
