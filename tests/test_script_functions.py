"""The table of lilac_ functions agrees with the Lua definitions and the manual."""
import re

import pytest

from harness import ROOT, assert_error

DEFINITIONS = (ROOT / "lua/definitions/render.lua").read_text()
MANUAL = (ROOT / "docs/script-api.md").read_text()


@pytest.fixture
def table(work):
    """The globals are made from the table, a row each."""
    return sorted(work.log("for name in pairs(_G) do if name:find '^lilac_' then print(name) end end"))


def defined():
    return re.findall(r"^function (\w+)\((.*)\) end$", DEFINITIONS, re.M)


def documented():
    first_cells = re.findall(r"^\|([^|]*)\|", MANUAL, re.M)
    return re.findall(r"`(lilac_\w+)\((.*?)\)`", " ".join(first_cells))


def test_the_definitions_have_each_function_once(table):
    assert sorted(name for name, _ in defined()) == table


def test_the_manual_lists_each_function(table):
    assert sorted({name for name, _ in documented()}) == table


def test_the_manual_and_the_definitions_agree_on_the_arguments():
    for name, parameters in defined():
        longest = max(len(re.findall(r"\w+", arguments)) for other, arguments in documented() if other == name)
        assert longest == len(re.findall(r"\w+", parameters)), name


def test_the_compiler_knows_each_function_under_any_name(work, table):
    for name in table:
        # The call is traced, but no pixel reaches it, so its arguments need not suit it.
        lua = f"""local f, pos = {name}, lilac_pos
          {name} = nil
          function render() if math.sin((pos())) < 0 then f() end return 0 end"""
        result = work.attempt(lua, "", (2, 1), ["--engine", "vector"])
        if name == "lilac_log":
            assert_error(result, "s.lua", "it calls lilac_log")
        else:
            assert result.returncode == 0, result.stderr
