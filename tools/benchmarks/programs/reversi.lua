-- Reversi: two greedy players weigh every legal move by its flips and its square.
local roll = require("random")
local ROUNDS = 440
local directions = { { 1, 0 }, { 1, 1 }, { 0, 1 }, { -1, 1 }, { -1, 0 }, { -1, -1 }, { 0, -1 }, { 1, -1 } }
local edge_worth, board, total = { 4, -2, 1, 0, 0, 1, -2, 4 }, {}, 0

---@param x integer
---@param y integer
---@return integer
local function disc(x, y) return x >= 1 and x <= 8 and y >= 1 and y <= 8 and board[y][x] or 0 end

---@param x integer
---@param y integer
---@param d integer[]
---@param side integer
---@return integer
local function reach(x, y, d, side)
  local dx, dy, n = d[1], d[2], 1
  while disc(x + dx * n, y + dy * n) == -side do n = n + 1 end
  return disc(x + dx * n, y + dy * n) == side and n - 1 or 0
end

---@param side integer
---@return table[]
local function legal_moves(side)
  local moves = {}
  for y = 1, 8 do
    for x = 1, 8 do
      if disc(x, y) == 0 then
        local flips = 0
        for _, d in ipairs(directions) do flips = flips + reach(x, y, d, side) end
        if flips > 0 then
          moves[#moves + 1] = { x = x, y = y, worth = flips + edge_worth[x] + edge_worth[y] + roll(4) }
        end
      end
    end
  end
  return moves
end

---@param move table
---@param side integer
local function play(move, side)
  local x, y = move.x, move.y
  for _, d in ipairs(directions) do
    for n = 1, reach(x, y, d, side) do board[y + d[2] * n][x + d[1] * n] = side end
  end
  board[y][x] = side
end

for _ = 1, ROUNDS do
  for y = 1, 8 do board[y] = { 0, 0, 0, 0, 0, 0, 0, 0 } end
  board[4][4], board[5][5], board[4][5], board[5][4] = 1, 1, -1, -1
  local side, passes = 1, 0
  while passes < 2 do
    local best
    for _, move in ipairs(legal_moves(side)) do
      if not best or move.worth > best.worth then best = move end
    end
    if best then play(best, side) end
    side, passes = -side, best and 0 or passes + 1
  end
  for _, row in ipairs(board) do
    for _, cell in ipairs(row) do total = (total * 3 + cell + 1) % 1000003 end
  end
end
print(total)
