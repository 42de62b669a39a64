-- Word guessing: a bot narrows a word list by the coloured hints that each guess earns.
local roll = require("random")
local ROUNDS = 320
local consonants, vowels = "bcdfglmnprst", "aeiou"
local lexicon, seen = {}, {}
for n = 1, 500 do
  local letters = {}
  for i = 1, 5 do
    local from = i % 2 == 1 and consonants or vowels
    local k = roll(#from) + 1
    letters[i] = from:sub(k, k)
  end
  lexicon[n] = table.concat(letters)
end

---@param guess string
---@param secret string
---@return string
local function hint(guess, secret)
  local marks, spare = { ".", ".", ".", ".", "." }, {}
  for i = 1, 5 do
    local letter = secret:sub(i, i)
    if guess:sub(i, i) == letter then marks[i] = "G" else spare[letter] = (spare[letter] or 0) + 1 end
  end
  for i = 1, 5 do
    local letter = guess:sub(i, i)
    if marks[i] == "." and (spare[letter] or 0) > 0 then marks[i], spare[letter] = "y", spare[letter] - 1 end
  end
  return table.concat(marks)
end

---@param secret string
---@return integer
local function solve(secret)
  local tries, pool = 1, lexicon
  while true do
    local guess = pool[roll(#pool) + 1]
    local marks = hint(guess, secret)
    seen[marks] = (seen[marks] or 0) + 1
    if marks == "GGGGG" then return tries end
    local left = {}
    for _, word in ipairs(pool) do
      if hint(guess, word) == marks then left[#left + 1] = word end
    end
    tries, pool = tries + 1, left
  end
end

local total = 0
for _ = 1, ROUNDS do total = total + solve(lexicon[roll(500) + 1]) end
print(total * 1000 + (seen["....."] or 0))
