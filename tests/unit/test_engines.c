/* Compares the vector engine with the interpreter on seeded random programs, on each instruction
 * set that this machine has.
 *
 *   test_engines [FIRST_SEED COUNT] */
#include "unit.h"

#include "engine_trial.h"

#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
static long first_seed = 1001, program_count = 200;
#else
static long first_seed = 1, program_count = 600;
#endif

static long count_differences(Trial *trial) {
  long differences = 0;
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  assert_int_equal(luaL_dofile(lua, GENERATOR), LUA_OK);
  for (long seed = first_seed; seed < first_seed + program_count; seed++, lua_settop(lua, 1)) {
    lua_pushvalue(lua, 1);
    lua_pushinteger(lua, seed);
    lua_call(lua, 1, 2);
    const char *source = lua_tostring(lua, 2);
    bool ok = trial_run(trial, source, strlen(source), lua_tostring(lua, 3));
    if (!ok || program_count == 1)
      printf("seed %ld: %s\n%s\n\n", seed, trial->explanation.text,
             strstr(source, "function render"));
    differences += !ok;
  }
  lua_close(lua);
  return differences;
}

TEST(the_engines_agree) {
  Trial trial;
  assert_true(trial_open(&trial));
  long differences = count_differences(&trial);
  project_free(&trial.project);
  Totals totals = trial.totals;
  printf("%ld programs, %ld compiled, %ld differ; %ld pixels, %ld with errors, %ld others redone\n",
         program_count, totals.compiled, differences, totals.pixels, totals.errors,
         totals.needless_redos);
  assert_int_equal(differences + totals.unfinished, 0);
  assert_int_equal(totals.started, program_count);
  /* Agreement would mean little if few programs compiled, or the interpreter did their pixels. */
  assert_true(totals.compiled >= program_count * 8 / 10);
  assert_true(totals.errors + totals.needless_redos <= totals.pixels / 2);
  assert_true(totals.needless_redos <= totals.pixels / 50);
}

int main(int count, char **words) {
  if (count == 3)
    first_seed = atol(words[1]), program_count = atol(words[2]);
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_engines_agree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
