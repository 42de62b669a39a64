-- Sliding-tile puzzle: a bot tries all four pushes, merging equal tiles, and keeps the roomiest board.
local roll = require("random")
local ROUNDS = 14000

---@return integer[][]
local function blank() return { { 0, 0, 0, 0 }, { 0, 0, 0, 0 }, { 0, 0, 0, 0 }, { 0, 0, 0, 0 } } end

---@param line integer[]
---@return integer[]
local function squash(line)
  local tiles, row, i = {}, {}, 1
  for _, tile in ipairs(line) do
    if tile > 0 then tiles[#tiles + 1] = tile end
  end
  while i <= #tiles do
    if tiles[i] == tiles[i + 1] then row[#row + 1], i = tiles[i] * 2, i + 2
    else row[#row + 1], i = tiles[i], i + 1 end
  end
  while #row < 4 do row[#row + 1] = 0 end
  return row
end

---@param board integer[][]
---@return integer[][]
local function turn(board)
  local turned = {}
  for x = 1, 4 do
    local row = {}
    for y = 4, 1, -1 do row[5 - y] = board[y][x] end
    turned[x] = row
  end
  return turned
end

---@param board integer[][]
---@return table[]
local function gaps(board)
  local spots = {}
  for y = 1, 4 do
    for x = 1, 4 do
      if board[y][x] == 0 then spots[#spots + 1] = { x = x, y = y } end
    end
  end
  return spots
end

local board, total = blank(), 0
for _ = 1, ROUNDS do
  local tries = {}
  for i = 1, 4 do
    board = turn(board)
    local pushed = {}
    for y, row in ipairs(board) do pushed[y] = squash(row) end
    tries[i] = { board = pushed, free = gaps(pushed) }
  end
  local best = tries[1]
  for _, try in ipairs(tries) do if #try.free > #best.free then best = try end end
  if #best.free == 0 then
    for _, row in ipairs(best.board) do
      for _, tile in ipairs(row) do total = total + tile end
    end
    board = blank()
  else
    local spot = best.free[roll(#best.free) + 1]
    board, total = best.board, total + #best.free
    board[spot.y][spot.x] = roll(10) == 0 and 4 or 2
  end
end
print(total)
