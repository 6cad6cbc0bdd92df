-- Calls, tables, closures, strings and garbage, repeated as often as the argument says. Prints each task's total.

local function queens(size, row, columns, rising, falling)
  if row > size then return 1 end
  local count = 0
  for column = 1, size do
    if not (columns[column] or rising[row + column] or falling[row - column]) then
      columns[column], rising[row + column], falling[row - column] = true, true, true
      count = count + queens(size, row + 1, columns, rising, falling)
      columns[column], rising[row + column], falling[row - column] = false, false, false
    end
  end
  return count
end

local function primes(limit)
  local composite, count = {}, 0
  for number = 2, limit do
    if not composite[number] then
      count = count + 1
      for multiple = number * number, limit, number do composite[multiple] = true end
    end
  end
  return count
end

local function tree(depth) return depth == 0 and {} or { tree(depth - 1), tree(depth - 1) } end
local function nodes(node) return node[1] and 1 + nodes(node[1]) + nodes(node[2]) or 1 end
local function fibonacci(n) return n < 2 and n or fibonacci(n - 1) + fibonacci(n - 2) end

-- 401 is prime, so the multiples of 37 are a shuffle of 1 to 400.
local function inPlaceAfterSorting()
  local numbers, count = {}, 0
  for i = 1, 400 do numbers[i] = i * 37 % 401 end
  table.sort(numbers, function(a, b) return a < b end)
  for i, number in ipairs(numbers) do count = count + (i == number and 1 or 0) end
  return count
end

local function wordsReadBack()
  local words, count = {}, 0
  for i = 1, 300 do words[i] = string.format('word%d', i) end
  for digits in table.concat(words, ' '):upper():gmatch('WORD(%d+)') do
    if tonumber(digits) == count + 1 then count = count + 1 end
  end
  return count
end

local totals = { 0, 0, 0, 0, 0, 0 }
for _ = 1, tonumber(arg[1]) do
  local answers = { queens(6, 1, {}, {}, {}), primes(2000), nodes(tree(8)), fibonacci(15), inPlaceAfterSorting(), wordsReadBack() }
  for task, answer in ipairs(answers) do totals[task] = totals[task] + answer end
end
print(table.concat(totals, ' '))
