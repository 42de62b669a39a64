-- Village life: neighbours meet, remember each other by name, and chat in wrapped speech bubbles.
local roll = require("random")
local ROUNDS = 80000
local names = { "Ada", "Bram", "Cleo", "Dov", "Edith", "Finn", "Greta", "Hugo", "Ines", "Jory", "Kit",
  "Lorna" }
local gifts = { "turnip", "honey cake", "blue scarf", "trout", "candle" }
local lines = {
  cold = { "Oh , it is you again , $you .", "Keep your $gift , $you , I have no use for it ." },
  polite = { "Good day , $you . Is that a $gift that you have there ?",
    "$me is the name , and day $day is a fine one ." },
  warm = { "My dear $you , a $gift is just what I was hoping for !",
    "We must have supper before day $day is out , $you ." },
}
local liking, folk = {}, {}
for i, name in ipairs(names) do
  folk[i] = { name = name, loves = gifts[roll(5) + 1], temper = roll(3) + 1 }
end

---@param template string
---@param facts table<string, string>
---@return string[]
local function fill(template, facts)
  local said = {}
  for word in template:gmatch("%S+") do
    said[#said + 1] = word:sub(1, 1) == "$" and facts[word:sub(2)] or word
  end
  return said
end

---@param said string[]
---@return string[]
local function wrap(said)
  local rows, row = {}, ""
  for _, word in ipairs(said) do
    if row == "" then
      row = word
    elseif #row + #word >= 22 then
      rows[#rows + 1], row = row, word
    else
      row = row .. " " .. word
    end
  end
  rows[#rows + 1] = row
  return rows
end

---@param me table
---@param you table
---@param day integer
---@return string[]
local function meet(me, you, day)
  local pair, gift = me.name .. ">" .. you.name, gifts[roll(5) + 1]
  local level = math.max(-20, math.min(20, (liking[pair] or 0) + (gift == me.loves and 8 or -me.temper)))
  liking[pair] = level
  local mood = level < -6 and "cold" or level > 6 and "warm" or "polite"
  local facts = { me = me.name, you = you.name, gift = gift, day = tostring(day) }
  return wrap(fill(lines[mood][roll(2) + 1], facts))
end

local total = 0
for i = 0, ROUNDS - 1 do
  local rows = meet(folk[roll(12) + 1], folk[roll(12) + 1], math.floor(i / 50))
  for _, row in ipairs(rows) do total = (total * 7 + #row) % 1000003 end
end
print(total)
