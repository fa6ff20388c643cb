-- Returns a function from a seed to a random render script and how exactly engines must agree:
-- "exact", "last place" (it ends in one transcendental call) or "library" (it has them anywhere).
local random = math.random
local scope, depth, loops, names, labels, mode, in_function

local function pick(list) return list[random(#list)] end
local function chance(percent) return random(100) <= percent end

local PRELUDE = [[
local V = {}
V.__index = V
local function vec(a, b) return setmetatable({ x = a, y = b }, V) end
V.__add = function(a, b) return vec(a.x + b.x, a.y + b.y) end
V.__mul = function(a, b)
  if type(a) == "number" then return vec(a * b.x, a * b.y) end
  if type(b) == "number" then return vec(a.x * b, a.y * b) end
  return vec(a.x * b.x, a.y * b.y)
end
V.__unm = function(a) return vec(-a.x, -a.y) end
V.__eq = function(a, b) return a.x == b.x end
V.__lt = function(a, b) return a.y < b.y end
V.__le = function(a, b) return a.y <= b.y end
V.__len = function(a) return a.x end
V.__call = function(a, k) return a.x * k end
function V:dot(o) return self.x * o.x + self.y * o.y end
local LIST = { 3, 0.5, -2, 7.25, 0, 11 }
local GRID = { { 1, 2.5, 3 }, { -4, 5, 6.5 }, { 7, 8, 9, 10 } }
local SPARSE = { [-5] = 1.5, [0] = 2, [3] = 4, [1000] = 8, [1 << 40] = 16 }
local POINTS = { vec(1, 2), vec(0.5, -3), vec(4, 4.5) }
local KINDS = { ink = { n = 1, f = math.abs }, skin = { n = 2.5, extra = 3, f = math.floor },
  cloth = setmetatable({}, { __index = { n = 4, f = function(a) return a + 1 end } }) }
local LAZY = setmetatable({ 1, 2 }, { __index = function(_, k) return k end })
local SCRATCH, kept = { 0, 0, 0 }, 0
local function digest(v)
  if math.type(v) == "integer" then return v % 1000003 + 0.125 end
  return type(v) == "number" and v or v == nil and -7.5 or v == true and 1.5 or -2.5
end
local function sum(...)
  local total = select("#", ...)
  for i = 1, select("#", ...) do total = total + (select(i, ...) or 9) end
  return total
end
local function power(a, n) if n == 0 then return 1 end return a * power(a, n - 1) end
]]

local INTEGERS = { "0", "1", "2", "3", "7", "-1", "-3", "8", "63", "64", "255", "374761393",
  "0xffffffff", "math.maxinteger", "math.mininteger", "(1 << 53)", "((1 << 53) + 1)", "-200" }
local FLOATS = { "0.0", "-0.0", "0.5", "1.0", "2.0", "-1.5", "0.1", "3.75", "255.0", "1e-320",
  "1e300", "2^53", "2^63", "-2^63", "math.huge", "(0/0)", "math.pi", "1e-200" }

-- In a template, $n is a number, $i an integer, $b a boolean, $s a string, $v a vector, $a anything
-- and $m a list of values.
local FORMS = {
  n = { "$i", "$i", "($n + $n)", "($n - $n)", "($n * $n)", "($n / $n)", "($n % $n)", "($n // $n)",
    "($n + $n)", "($n * $n)", "($n * $n + $n)", "(($n - $n) * $n)", "($i / 255)", "($i / 7)",
    "(- $n)", "($n ^ 2)", "($n - 0)", "($n % 1)", "math.abs($n)", "math.floor($n)", "math.ceil($n)",
    "math.sqrt($n)", "math.max($n, $n)", "math.min($n, $n, $n)", "math.max(0, $n)",
    "math.min(1, math.max(0, $n))", "math.fmod($n, $n)", "(math.modf($n))", "math.rad($n)",
    "select(2, math.modf($n))", "math.deg($n)", "($b and $n or $n)", "(tonumber($a) or $n)",
    "(LIST[$n] or $n)", "LIST[$i % 6 + 1]", "GRID[$i % 3 + 1][$i % 3 + 1]", "(SPARSE[$n] or 0)",
    "(KINDS[$s] or KINDS.ink).n", "((KINDS[$s] or KINDS.skin).extra or 0)", "LAZY[$i % 4]",
    "(KINDS[$s] or KINDS.cloth).f($n)", "$v.x", "$v.y", "$v:dot($v)", "(#$v)", "$v($n)",
    "({ $n, $n, $n })[$i % 3 + 1]", "(({ ink = $n, a = $n })[$s] or 1)", "sum($m)",
    "power($n, 3)", "(lilac_image('art'))", "select(4, lilac_data('paper'))", "('2' * 3)",
    "(lilac_mesh('body') or $n)", "(select(-1, lilac_normal('body')) or 0)", "digest($a)",
    "select($i % 2 + 1, $n, $n)", "(lilac_sample('paper', $n, $i))", "lilac_param('p', $n)",
    "(function(a, b) return a - (b or 1) end)($n, $n)", "assert($n)" },
  i = { "($i + $i)", "($i - $i)", "($i * $i)", "($i // $i)", "($i % $i)", "($i & $i)", "($i | $i)",
    "($i ~ $i)", "(~ $i)", "($i << $i)", "($i >> $i)", "($i >> 3)", "($i << 2)", "(1 << $i)",
    "($i & 255)", "($i % 5)", "($i // 4)", "($i % 8)", "(- $i)", "math.abs($i)",
    "($i * 668265263 & 0xffffffff)", "(math.tointeger($n) or 1)", "math.max($i, $i)", "(#$s)",
    "math.floor(x * 0.37 - 4)", "math.ceil(y / 2)", "($b and $i or $i)", "#GRID[$i % 3 + 1]",
    "select('#', $m)", "(($s):byte() or 0)", "table.pack($m).n", "math.fmod($i, $i)",
    "('a.#'):byte($i % 3 + 1)", "(('sprite'):byte($i) or 0)", "#('sprite'):sub($i, $i)" },
  b = { "($n < $n)", "($n <= $n)", "($n > $n)", "($n >= $n)", "($n == $n)", "($n ~= $n)",
    "(x < $i)", "(x % 3 == 0)", "(y == 1)", "(x > 17)", "($n > 0.5)", "($i < 3)", "(not $a)",
    "($b and $b)", "($b or $b)", "($a == $a)", "($s == $s)", "($s < $s)", "($v == $v)",
    "($v < $v)", "($v >= $v)", "(math.type($n) == 'float')", "math.ult($i, $i)",
    "(type($a) == 'number')", "(($s):find('k') ~= nil)", "rawequal($v, $v)" },
  s = { "lilac_rpal('parts', 'art', 'nearest')", "($b and $s or $s)", "type($a)", "($s):sub(1, 3)",
    "($s .. 'k')", "({ 'ink', 'skin' })[$i % 2 + 1]", "lilac_rpal('parts', 'art', 'nearest')" },
  v = { "vec($n, $n)", "($v + $v)", "($v * $n)", "($n * $v)", "(- $v)", "($b and $v or $v)",
    "POINTS[$i % 3 + 1]" },
  a = { "$n", "$b", "$s", "($b and $n)", "($b and $n or nil)", "($a or $a)", "($a and $a)",
    "LIST[$n]", "(lilac_mesh('body'))", "math.tointeger($n)" },
  m = { "$n", "$n, $n", "$n, $m", "lilac_mesh('body')", "table.unpack(GRID[$i % 3 + 1])",
    "table.unpack({ $n, $n })", "(function() if $b then return end return $n, $n end)()" },
}
local RISKY = { n = { "($a + 1)", "math.abs($a or {})", "LIST[$i]", "($n | 0)", "KINDS[$s].n" },
  s = { "lilac_rpal('parts', 'art')" }, b = { "($a < 1)" } }
local TRANSCENDENTAL = { "math.sin($n)", "math.cos($n)", "math.tan($n)", "math.exp($n)",
  "math.log($n)", "math.log($n, 2)", "math.log($n, $n)", "math.atan($n)", "math.atan($n, $n)",
  "math.asin($n)", "math.acos($n)", "($n ^ $n)", "($n ^ 5)", "($n ^ 32)", "($n ^ 0.5)" }

local function variables(kind, to_assign)
  local found = {}
  for _, variable in ipairs(scope) do
    if variable.kind == kind and not (to_assign and variable.fixed) then
      found[#found + 1] = variable.name
    end
  end
  return found
end

local function leaf(kind)
  local known = variables(kind)
  if #known > 0 and chance(70) then return known[random(math.max(1, #known - 5), #known)] end
  if kind == "i" then return chance(50) and pick { "x", "y", "(x - 9)" } or pick(INTEGERS) end
  if kind == "n" then
    return chance(40) and leaf "i" or chance(50) and pick { "(x * 0.3)", "(y - x / 8)" }
      or pick(FLOATS)
  end
  return pick(({ b = { "true", "false", "(x & 4 == 0)" }, s = { "'ink'", "'a'", "'cloth'" },
    v = { "POINTS[2]", "vec(x, 0.5)" }, a = { "nil", "false", "x" }, m = { "y" } })[kind])
end

local function fill(template, size)
  return (template:gsub("%$(%a)", function(kind)
    if size <= 0 or chance(20) then return "(" .. leaf(kind) .. ")" end
    local forms = RISKY[kind] and chance(1) and RISKY[kind] or FORMS[kind]
    if kind == "n" and mode == "library" and chance(20) then forms = TRANSCENDENTAL end
    return fill(pick(forms), size - 1)
  end))
end

local function code(template) return fill(template, random(3)) end

local function declare(kind, fixed)
  names = names + 1
  scope[#scope + 1] = { name = kind .. names, kind = kind, fixed = fixed }
  return kind .. names
end

local function assignable(kind)
  local known = variables(kind, true)
  return #known > 0 and pick(known) or kind == "n" and "total" or "local _"
end

local function results()
  return code(pick { "total", "total, digest($n), digest($i)", "total, $n, digest($a), digest($n)",
    "digest(total), digest(bits), place.x, place.y", "digest(total), digest(bits), place.x" })
end

local STATEMENTS

-- `declarations` runs first, inside the block's scope, and its results are returned too.
local function block(declarations)
  local outer, lines = #scope, {}
  local declared = { (declarations or function() end)() }
  depth = depth + 1
  for i = 1, random(depth == 1 and 7 or 3) do
    lines[i] = STATEMENTS[random(depth > 3 and 9 or #STATEMENTS)]() .. ";"
  end
  depth = depth - 1
  for i = #scope, outer + 1, -1 do scope[i] = nil end
  return table.concat(lines, "\n"), table.unpack(declared)
end

local function loop_body(...)
  local kinds = { ... }
  loops, labels = loops + 1, labels + 1
  local label = "next" .. labels
  local body, first, second = block(function()
    return kinds[1] and declare(kinds[1], true), kinds[2] and declare(kinds[2], true)
  end)
  loops = loops - 1
  if chance(15) then body = code(("if $b then goto %s end "):format(label)) .. "do " .. body
    .. " end ::" .. label .. "::" end
  return body, first, second
end

local function with_counter(make)
  names = names + 1
  return ("do local c%d = 0 %s end"):format(names, make("c" .. names, pick { 3, 5, 12 }))
end

-- The first nine hold no block.
STATEMENTS = {
  function()
    local kind = pick { "n", "n", "i", "b", "s", "v", "a" }
    local value = code("$" .. kind)
    return ("local %s = %s"):format(declare(kind), value)
  end,
  function()
    local kind = pick { "n", "n", "i", "b", "s", "v", "a" }
    return assignable(kind) .. code(" = $" .. kind)
  end,
  function() return code(pick { "total = total + $n", "total = total * 0.5 + digest($n)" }) end,
  function() return code(pick { "bits = bits * 3 ~ $i", "bits = bits + 1", "total = $n" }) end,
  function() return code(pick { "place = place + $v", "place = $v", "total = place.y" }) end,
  function()
    return code(pick { "own.x = $n", "own[1], own[2] = own[2], $n", "own[$i % 2 + 1] = $n",
      "total = total + own.x + own[1]", "G = $n total = total + G", "total = total + #own",
      "SCRATCH[2] = $n total = total + SCRATCH[2]", "kept = $n total = total + kept",
      "total = total + #SCRATCH" })
  end,
  function()
    if loops > 0 then return code "if $b then break end" end
    return code(pick { "if $b and x > 30 then error('bad ' .. x) end", "total = total + 1",
      "assert(x ~= 5 or $b, ('x is %d'):format(x))",
      "assert(x ~= 7, ('%s %s'):format($a, $n))" })
  end,
  function()
    if chance(60) then return code "total = total - $n" end
    return code "if $b then return " .. (in_function and code "$n" or results()) .. " end"
  end,
  function()
    -- The engines must agree even here, which they do only if the compiler refuses.
    if chance(2) then return code(pick { "if $b then kept = x end total = total + kept",
      "H = (H or 0) + 1 total = H", "SCRATCH[x % 3 + 1] = y total = SCRATCH[1]" }) end
    return code(pick {
      "local l = {} if $b then l[#l + 1] = $n end table.insert(l, $n) total = #l + l[1]",
      "local l = { $n, $n } table.insert(l, 1, $n) total = table.remove(l, 2) + l[2]",
      "for _, item in pairs({ $n, $n }) do total = total * 2 + item end",
      "for word in ($s):gmatch('[^k]+') do total = total * 2 + #word end",
      "for _, kind in pairs(KINDS) do total = total * 2 + kind.n end" })
  end,
  function() return code "if $b then " .. block() .. " end" end,
  function() return code "if $b then " .. block() .. " else " .. block() .. " end" end,
  function()
    return code "if $b then " .. block() .. code " elseif $b then " .. block() .. " else "
      .. block() .. " end"
  end,
  function()
    local range = code(pick { "1, 3", "1, 12", "1, $i % 6", "$i % 4, 0, -1", "x % 3, 9, $i % 3 + 1",
      "1, x / 7", "math.maxinteger - 2, math.maxinteger - x % 3", "x % 5, -0.5, -2",
      "math.maxinteger - x % 4, math.huge" })
    local body, index = loop_body "i"
    return ("for %s = %s do %s end"):format(index, range, body)
  end,
  function()
    return with_counter(function(counter, limit)
      local range = code(pick { "$n, $n", "$n, $n, $n", "0, 1, 0.25", "$i, $n, $i", "0.5, x" })
      local body, index = loop_body "n"
      return ("for %s = %s do %s = %s + 1 if %s > %d then break end %s end"):format(index, range,
        counter, counter, counter, limit, body)
    end)
  end,
  function()
    return with_counter(function(counter, limit)
      return ("while %s < %d and %s do %s = %s + 1 %s end"):format(counter, limit, code "$b",
        counter, counter, (loop_body()))
    end)
  end,
  function()
    return with_counter(function(counter, limit)
      return ("repeat %s = %s + 1 do %s end until %s >= %d + x %% 3 or %s"):format(counter,
        counter, loop_body(), counter, limit, code "$b")
    end)
  end,
  function()
    local list = pick { { "LIST", "n" }, { "POINTS", "v" }, { code "GRID[$i % 3 + 1]", "n" },
      { code "{ $n, $n }", "n" } }
    local body, index, item = loop_body("i", list[2])
    return ("for %s, %s in ipairs(%s) do %s end"):format(index, item, list[1], body)
  end,
  function()
    -- The inner loop starts at the outer one's first instruction, and changes its variable.
    local head = code(pick { "k = 1, x % 7", "k = 1, 20", "_, k in ipairs(GRID[$i % 3 + 1])" })
    local inner = pick { "while k > 1 do k = k // 2 do %s end end",
      "repeat k = k + 1 do %s end until k > x %% 9",
      "::up:: k = k + 2 do %s end if k < y + 4 then goto up end" }
    local use = pick { "k", "(function() return k end)()" }
    labels = labels + 1
    inner = inner:gsub("up", "up" .. labels)
    return ("for %s do %s total = total + %s end"):format(head, inner:format((loop_body())), use)
  end,
  function()
    return with_counter(function(counter, limit)
      -- A variable that is declared in the loop and used after it.
      local capture = pick { "", "do local u = x total = (function() return u end)() end" }
      local use = pick { "w", "(function() return w end)()" }
      return ("%s ::%s:: local w = %s + %s %s = %s + 1 do %s end if %s < %d and %s then goto %s end"
        .. " total = total + %s"):format(capture, counter, code "$n", counter, counter, counter,
        block(), counter, limit, code "$b", counter, use)
    end)
  end,
  function()
    local outer_loops, was_in_function = loops, in_function
    loops, in_function = 0, true
    local body, parameter = block(function() return declare "n" end)
    loops, in_function = outer_loops, was_in_function
    local call = code(pick { "total = total + f($n)", "if $b then total = f($n) * f($n) end" })
    return ("local function f(%s) %s return %s end %s"):format(parameter, body, parameter, call)
  end,
}

return function(seed)
  math.randomseed(seed)
  scope, depth, loops, names, labels, in_function = {}, 0, 0, 0, 0, false
  mode = pick { "exact", "exact", "exact", "exact", "library", "last place" }
  local body = block()
  local last = mode == "last place" and code(pick(TRANSCENDENTAL)) or results()
  return PRELUDE .. ([[
function render()
local x, y = lilac_pos()
local total, bits, place, own = 0, x, vec(0, y), { 1, 2, x = 0 }
%s
return %s
end]]):format(body, last), mode
end
