"""What the vector engine compiles, what it leaves to the interpreter, and how it says so."""
import numpy as np
import pytest

import meshes
from harness import IS_SANITIZED, assert_error, read_png

SIZE = 150, 140
RESOURCES = '"art" "art.png" frame "paper" "art.png" texture "parts" "p" rpal "body" "m" mesh'
VECTORS = """local V = {} V.__index = V
  local function vec(x, y) return setmetatable({x = x, y = y}, V) end
  V.__add = function(a, b) return vec(a.x + b.x, a.y + b.y) end
  function V:length() return math.sqrt(self.x ^ 2 + self.y ^ 2) end"""


@pytest.fixture(autouse=True)
def files(work):
    work.image("art.png", np.indices(SIZE[::-1]).sum(axis=0) // 40 % 3 * 100)
    work.write("p", '000000 "ink"\n646464 "dark skin"\nc8c8c8 "cloth"')
    work.write("m", meshes.shastina(*meshes.square([(9000, 0), (0, 0), (9000, 5000), (500, 7)], right=9000)))


def script(top, body):
    return f"{top}\nfunction render() local x, y = lilac_pos()\n{body}\nend"


@pytest.mark.parametrize("top, body", [
    ("local function scaled(k) return function(v) return v / k, k / 300 end end local f = scaled(150)",
     "local function g() return f(x) end return y / 140, g()"),
    ("", "if x < 9 then return 1 elseif y < 9 then return 0, 1, 0 end return 1, 0, 0, x > y and 0.5 or 1"),
    ("", "local n = x repeat n = n // 2 if n == 5 then break end until n < 3 return n / 5"),
    ("", "local sum = 0 for i = x, 1, -7 do for j = 1, y % 5 do sum = sum + j / i end end return sum / 9"),
    ("", "local n = 0 ::again:: n = n + 1 if n * n < x + y then goto again end return n / 17"),
    ("", "local sum = 0 for i = 1, 5000 do sum = sum + (x * i) % 7 end return sum / 20000"),
    ("local lights = {{1, 0.5}, {0.25, 3}}",
     "local sum = 0 for i, l in ipairs(lights) do sum = sum + l[1] * x / l[2] / i end return sum / 400"),
    ("local ramp = {} for i = 0, 999 do ramp[i] = {i / 999, i % 7 / 7, 0} end",
     "return table.unpack(ramp[x * y % 1000])"),
    ("local gloss = {ink = 0, cloth = 0.5}", "return gloss[lilac_rpal('parts', 'art')] or x / 150"),
    ("", "local n = 0 for w in lilac_rpal('parts', 'art'):gmatch '%a+' do n = n + #w end return n / 9"),
    ("", "local tilt, turn = lilac_mesh 'body' return tilt or 1, turn or 0, select('#', lilac_normal 'body') / 3"),
    ("", "return math.type(math.max(0, x / 2 - 30)) == 'integer' and 1 or 0"),
    (VECTORS, "local p = vec(0, 0) while p:length() < x do p = p + vec(1, y / 99) end return p.x / 150"),
    (VECTORS, "local p = vec(1, 0) while p.x < x do p.x, p.y = p.x + 3, p.y + y end return p:length() / 7000"),
    ("", "local t = {} for i = 1, 40 do t[i] = x * i % 11 if t[i] == y then break end end return #t / 40"),
    ("", "t = x / 150 for i = 1, y % 4 do t = t * t end u = t return u"),
    ("", "assert(x < 999, 'x is ' .. x) if y < 0 then error(('%.2f'):format(y / 3)) end return x / 150"),
    ("", "return lilac_sample('paper', x * 1.7 - 99, y + lilac_data 'art' * lilac_param('k', 9))"),
    ("", "local w, h = lilac_dim() return lilac_rendering() and #lilac_type 'art' * x / w / 5, y / h, '0.5'"),
    ("", "local s = 0 for i = 1, x do while i > 1 do i = i // 2 s = s + 1 end end return s / 900"),
    ("", "local s = 0 for i = 1, x do repeat s, i = s + 1, i + 1 until s % 3 == 0 s = s + i end return s / 12000"),
    ("", "local n = 0 ::again:: local w = x + n n = n + 1 if w % 7 > 0 then goto again end"
         " return (function() return w / 150 end)()"),
    ("local t = {0, 0, 0}", "for i = 1, #t do t[i] = x * i / 450 end return table.unpack(t)"),
    ("local s = ('0123456789abcdef'):rep(32)", "return s:byte(x * y % #s + 1) / 127"),
    ("", "local c = x * y - 70 if c > 0 and c < 6 then return ('.#.#.'):sub(c, c) == '#' and 1 or 0 end "
         "return x / 150"),
    ("local g = {} for j = 1, 1024 do g[j] = {} for i = 1, 1024 do g[j][i] = i * j % 9 / 9 end end",
     "return g[y * 7 % 1024 + 1][x * 7 % 1024 + 1]"),
    ("", "assert(x < 999, ('%s at %f'):format(lilac_rpal('parts', 'art'), x / 3)) return x / 150"),
    ("", "return (1 << 32) * (x < 70 and (1 << 32) or 0.5) / 2 ^ 31"),
], ids=range(28))
def test_compiles_and_gives_the_interpreters_bytes(work, top, body):
    work.project(script(top, body), RESOURCES, SIZE)
    for engine in ["lua", "vector"]:
        work.succeed("s.lilac", "--engine", engine, "-o", f"{engine}.png", "--preview", 1 + ("5000" in body) * 9)
    assert (work / "lua.png").read_bytes() == (work / "vector.png").read_bytes()
    assert read_png(work / "lua.png").std(axis=(0, 1)).max() > 5


@pytest.mark.parametrize("top, body, words", [
    ("local count = 0", "count = count + 1 return count / 21000", '"count" keeps state'),
    ("", "if x == 9 then last = y end return (last or 0) / 140", '"last" keeps state'),
    ("", "local before = last last = x / 150 return before or 0", '"last" keeps state'),
    ("local seen = {}", "seen[x] = (seen[x] or 0) + 1 return seen[x] / 140", "outlives the pixel"),
    ("local t = {0}", "if x == 3 then table.insert(t, 0) end return #t / 140", "keeps state"),
    ("", "return math.random()", "math.random"),
    ("", "if x == 200 - y then print(x) end return 0", "print"),
    ("", "if x == y then lilac_log(x) end return 0", "lilac_log"),
    ("", "return pcall(error) and 1 or x / 150", "pcall"),
    ("", "local function f(n) return n < 1 and 0 or f(n - 1) + 1 end return f(x) / 150", "recursion"),
    ("", "return #tostring(x / 7) / 18", "varying number"),
    ("local t = setmetatable({1}, {__mode = 'v'})", "return t[1]", "weak table"),
    ("local t = {0, 0}", "local n = #t t[2] = x < 9 and 1 or nil return n / 2", "length of a table"),
    ("local n = 0 getmetatable('').__tostring = function() n = n + 1 return '' .. n % 9 end",
     "return tonumber(tostring('a')) / 9", "__tostring"),
    ("", "local label = ('%d'):format(x / 1) return x / 150", "string.format"),
    ("local n = 0", "if x < 99 then label = ('%d'):format(x / 1) else label = ('%x'):format(y / 1) end"
                    " for i = 1, x % 20 do if i > 10 then n = n + 1 end end return n % 9 / 9", "keeps state"),
    ("", "local n = 0 ::again:: local w = x local function f() w = w + 1 end n = n + 1"
         " if n < y % 3 then goto again end f() return w / 150", "goto loop"),
], ids=range(17))
def test_falls_back_and_says_why(work, top, body, words):
    work.project(script(top, body), size=SIZE)
    assert_error(work.run("s.lilac", "--engine", "vector"), "s.lua:3", "vector engine cannot", words)
    note = work.succeed("s.lilac", "--explain").stderr
    assert note.startswith("s.lua:3:1: note: the Lua interpreter runs") and words in note
    assert "note" not in work.succeed("s.lilac", "-o", "lua.png", "--engine", "lua").stderr
    assert (work / "lua.png").read_bytes() == (work / "s.png").read_bytes()


def test_explain_names_the_engine(work):
    work.project(script("", "return 0"))
    assert "the vector engine runs" in work.succeed("s.lilac", "--explain").stderr
    assert "interpreter runs" in work.succeed("s.lilac", "--explain", "--engine=lua").stderr


@pytest.mark.parametrize("body", [
    "return 1 // ((x - 700) | (y - 3)) + 1 // ((x - 2) | (y - 4)) + 1 // (y - 900)",
    "if x * y > 400000 then error('too far: ' .. x) end return 0",
    "if x > y + 777 then return 1, 1 end return 0",
    pytest.param("while x == 5 or y > 0 do y = y * y % 7 | 1 if y == 2 then break end end assert(x ~= 2) return 0",
                 marks=pytest.mark.skipif(IS_SANITIZED, reason="too slow under a sanitizer")),
    "while y > 0 and x < 9 do x = x * x % 3 end assert(x ~= 799) return 0",
], ids=range(5))
def test_the_first_error_is_the_interpreters(work, body):
    work.project(script("", body), size=(800, 1000))
    expected = work.run("s.lilac", "--engine", "lua")
    assert_error(expected, "s.lua", "at pixel")
    for threads in [1, 5]:
        assert work.run("s.lilac", "--engine", "vector", "--threads", threads).stderr == expected.stderr


def test_a_very_long_loop_finishes(work):
    picture = work.render(script("", "local n = 0 while n < 1100000 + x do n = n + 1 end return n % 2"),
                          size=(2, 1), flags=["--engine", "vector"])
    assert picture[0, :, 0].tolist() == [0, 255]


@pytest.mark.parametrize("top, body", [
    ("local function f(v, n) return n == 0 and v or f(v * v, n - 1) + f(v + n, n - 1) end", "return f(x / 9, 40)"),
    ("", "local t = {} for i = 1, 1e9 do t[i] = x end"),
    ("", "return #('x'):rep(1 << 29)"),
], ids=range(3))
def test_the_compiler_gives_up_within_its_bounds(work, top, body):
    result = work.attempt(script(top, f"if x > 0 then {body} end return 1"), flags=["--explain", "--preview", 9])
    assert result.returncode == 0 and "the Lua interpreter runs" in result.stderr
