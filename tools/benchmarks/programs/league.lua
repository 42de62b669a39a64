-- Football manager: seasons of fixtures, with grudges under "home v away" keys and a ranked table.
local roll = require("random")
local ROUNDS = 900
local clubs, grudges, total = {}, {}, 0
for _, town in ipairs({ "Ashby", "Brill", "Corfe", "Dunster", "Elham", "Frome" }) do
  for _, style in ipairs({ "Town", "Rovers", "United" }) do
    local id = #clubs + 1
    clubs[id] = { id = id, name = town .. " " .. style, skill = roll(30) + 20, points = 0, margin = 0,
      form = {} }
  end
end

---@param attack integer
---@param defence integer
---@return integer
local function goals(attack, defence)
  local n = 0
  for _ = 1, 6 do
    if roll(attack + defence * 3) < attack then n = n + 1 end
  end
  return n
end

---@param club table
---@param margin integer
local function record(club, margin)
  local form, result = club.form, margin > 0 and "W" or margin == 0 and "D" or "L"
  form[#form + 1] = result
  if #form > 5 then table.remove(form, 1) end
  club.points = club.points + (result == "W" and 3 or result == "D" and 1 or 0)
  club.margin = club.margin + margin
end

---@param home table
---@param away table
local function play(home, away)
  local fixture = home.name .. " v " .. away.name
  local drive = home.skill + (grudges[fixture] or 0)
  local ours, theirs = goals(drive, away.skill), goals(away.skill, drive)
  grudges[fixture] = math.max(theirs - ours, 0)
  record(home, ours - theirs)
  record(away, theirs - ours)
  total = total + #string.format("%s: %d-%d (%s)", fixture, ours, theirs, table.concat(home.form)) + ours
end

---@param a table
---@param b table
---@return boolean
local function above(a, b)
  if a.points ~= b.points then return a.points > b.points end
  if a.margin ~= b.margin then return a.margin > b.margin end
  return a.id < b.id
end

for _ = 1, ROUNDS do
  local ranked = {}
  for i, home in ipairs(clubs) do
    ranked[i] = home
    for _, away in ipairs(clubs) do
      if home ~= away then play(home, away) end
    end
  end
  table.sort(ranked, above)
  for i, c in ipairs(ranked) do
    total = total + c.points * (i - 1)
    c.skill = math.max(15, math.min(60, c.skill + math.floor((i - 1) / 6) - roll(3)))
    c.points, c.margin = 0, 0
  end
end
print(total)
