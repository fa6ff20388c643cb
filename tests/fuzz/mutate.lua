-- Changes a render function a word at a time, so that it mostly stays Lua. It takes the generator
-- of random programs.
local generate = ...
local prelude = generate(0):match "^(.*)function render"

local KINDS = {
  { pattern = "()%f[%w_]%d[%w.]*()", words = [[0 1 2 -1 0.0 -0.0 0.5 1e308 1e-320 (0/0) 64 63 2^53
    math.huge math.mininteger math.maxinteger "10" "0x1p4" "a" nil true false {} x y total]] },
  { pattern = " ()[-+*/%%^&|~<>=.]+() ",
    words = "+ - * / // % ^ & | ~ << >> .. < <= == ~= and or" },
  { pattern = "()math%.%l+()", words = [[math.abs math.ceil math.floor math.fmod math.max math.min
    math.modf math.sqrt math.tointeger math.type math.ult math.log math.atan tonumber tostring type
    select rawequal rawlen rawget next assert table.pack table.unpack string.len string.byte
    pcall]] },
  { pattern = "()[%a_][%w_]*()" },
  { pattern = "()%b()()" },
  { pattern = "\n()[^\n]+()" },
}

local function pick(list) return list[math.random(#list)] end

local function replace_one(text)
  local kind, places, words = pick(KINDS), {}, {}
  for from, to in text:gmatch(kind.pattern) do
    places[#places + 1] = { from, to }
    words[#places] = text:sub(from, to - 1)
  end
  if #places == 0 then return text end
  if kind.words then words = {} end
  for word in (kind.words or ""):gmatch "%S+" do words[#words + 1] = word end
  local place = pick(places)
  return text:sub(1, place[1] - 1) .. pick(words) .. text:sub(place[2])
end

return {
  complete = function(text) return prelude .. text end,
  mutate = function(text, seed)
    math.randomseed(seed)
    for _ = 1, seed % 16 == 1 and 0 or 20 do
      local mutant = replace_one(text)
      if mutant ~= text and load(mutant) then return mutant end
    end
    return generate(seed):match "function render.*"
  end,
}
