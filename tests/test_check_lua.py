"""check runs a Lua file only if its code uses holos."""
import pytest

# Past 255 constants, Lua reads a global with other instructions.
MANY_CONSTANTS = "local t = {" + ", ".join(f"'s{i}'" for i in range(300)) + "}\n"


def is_run(work, lua):
    work.write("holos.lua", "return {}")
    work.write("helper.lua", "return {}")
    work.write("a.lua", "print 'it ran'\n" + lua)
    result = work.succeed("check", "a.lua")
    said = result.stdout + result.stderr
    assert ("it ran" in said) == ("a holos script" in said)
    return "it ran" in said


@pytest.mark.parametrize("before", ["", MANY_CONSTANTS], ids=["small", "large"])
@pytest.mark.parametrize("lua", [
    "local h = holos",
    "local function outer() return function() return holos.size() end end",
    "local h = _G.holos",
    "local h = _ENV['holos']",
    "local h = rawget(_G, 'holos')",
    "local globals = _G local function get() return globals.holos end",
    "local _ENV = setmetatable({}, {__index = _G}) local h = holos",
    "local _ENV = setmetatable({}, {__index = _G}) local function get() return holos end",
    "for _, name in ipairs {'holos', 'mesh'} do local module = _G[name] end",
    "local h = _G[math.pi > 3 and 'holos' or 'mesh']",
    "local h = require 'holos'",
    "local ok, h = pcall(require, 'holos')",
    "local need = require local function get() return need('holos') end"])
def test_a_script_that_uses_holos_is_run(work, before, lua):
    assert is_run(work, before + lua)


@pytest.mark.parametrize("before", ["", MANY_CONSTANTS], ids=["small", "large"])
@pytest.mark.parametrize("lua", [
    "local width = lilac_dim() function render() return lilac_image('holos') end",
    "local helper = require 'helper' local kind = lilac_type 'holos'",
    "local holos = lilac_dim() function render() return holos end",
    "local names = {holos = lilac_dim()} function render() return names.holos end",
    "holos = lilac_dim()",
    "local text = '\\4\\134holos' .. lilac_rfunc()",
    "function render() return _G[lilac_param('look', 'flat')]() end"])
def test_a_render_script_that_only_has_the_word_is_not(work, before, lua):
    assert not is_run(work, before + lua)
