-- Rhythm game: charts are read from text into lanes of notes, played by a shaky bot and judged.
local roll = require("random")
local ROUNDS = 820
local lane_names = { "left", "down", "up", "right" }
local grades = {
  { name = "perfect", within = 1, points = 300 }, { name = "good", within = 3, points = 100 },
  { name = "poor", within = 5, points = 20 },
}
local counts, score, combo, shown, total = {}, 0, 0, 0, 0

---@return string
local function compose()
  local notes, beat = {}, 10
  for i = 1, 120 do
    beat = beat + roll(8) + 3
    notes[i] = lane_names[roll(4) + 1] .. "@" .. beat
  end
  return table.concat(notes, " ")
end

---@param chart string
---@return table<string, table[]>
local function read_chart(chart)
  local lanes = {}
  for _, name in ipairs(lane_names) do lanes[name] = {} end
  for note in chart:gmatch("%S+") do
    local name, beat = note:match("(%a+)@(%d+)")
    local due = tonumber(beat)
    table.insert(lanes[name], { due = due, press = due + roll(15) - 7 })
  end
  return lanes
end

---@param off integer
local function judge(off)
  local grade
  for _, g in ipairs(grades) do
    if g.within >= off then grade = g break end
  end
  local name = "miss"
  if grade then
    combo = combo + 1
    score, name = score + grade.points * (math.floor(combo / 10) + 1), grade.name
  else
    combo = 0
  end
  counts[name] = (counts[name] or 0) + 1
  shown = shown + #string.format("%s x%d %07d", name:upper(), combo, score)
end

for _ = 1, ROUNDS do
  local lanes = read_chart(compose())
  score, combo = 0, 0
  for now = 0, 1219 do
    for _, name in ipairs(lane_names) do
      local lane = lanes[name]
      if #lane > 0 and lane[1].press <= now then judge(math.abs(table.remove(lane, 1).due - now)) end
    end
  end
  total = total + score
end
print(total + shown + counts.miss)
