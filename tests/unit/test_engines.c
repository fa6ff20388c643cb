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

/* The sanitized run is slower, so it takes fewer programs, and other ones. */
#ifdef __SANITIZE_ADDRESS__
static long first_seed = 1001;
static long program_count = 200;
#else
static long first_seed = 1;
static long program_count = 600;
#endif

/* Agreement would mean little if few programs compiled, or the interpreter did their pixels. */
enum { LEAST_COMPILED_PERCENT = 80, MOST_REDONE_PERCENT = 50, MOST_NEEDLESS_PERCENT = 2 };

/* The generator is on top of the stack, and stays there. */
static bool try_seed(Trial *trial, lua_State *lua, long seed) {
  lua_pushvalue(lua, -1);
  lua_pushinteger(lua, seed);
  lua_call(lua, 1, 2);
  const char *source = lua_tostring(lua, -2);
  const char *mode = lua_tostring(lua, -1);

  bool ok = trial_run(trial, source, strlen(source), mode);
  if (!ok || program_count == 1)
    printf("seed %ld: %s\n%s\n\n", seed, trial->explanation.text,
           strstr(source, "function render"));
  lua_pop(lua, 2);
  return ok;
}

static long count_differences(Trial *trial) {
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  assert_int_equal(luaL_dofile(lua, GENERATOR), LUA_OK);

  long differences = 0;
  for (long seed = first_seed; seed < first_seed + program_count; seed++)
    differences += !try_seed(trial, lua, seed);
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
  assert_true(totals.compiled >= program_count * LEAST_COMPILED_PERCENT / 100);
  assert_true(totals.errors + totals.needless_redos <= totals.pixels * MOST_REDONE_PERCENT / 100);
  assert_true(totals.needless_redos <= totals.pixels * MOST_NEEDLESS_PERCENT / 100);
}

int main(int count, char **words) {
  if (count == 3) {
    first_seed = atol(words[1]);
    program_count = atol(words[2]);
  }

  const struct CMUnitTest tests[] = {cmocka_unit_test(the_engines_agree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
