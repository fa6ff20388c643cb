/* Compares the vector engine with the interpreter on seeded random programs: every value and every
 * error, on each instruction set that this machine has.
 *
 *   test_engines [FIRST_SEED COUNT] */
#include "unit.h"

#include "base/output.h"
#include "image/pixels.h"
#include "render/pipeline.h"
#include "render/project.h"
#include "shade/engine.h"

#include <lualib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WIDTH = 45, HEIGHT = 3 };

static long first_seed = 1, program_count = 600;

static const char *const files[][2] = {
    {"s.lilac",
     "%lilac-load; %width 45; %height 3; %rscript \"s.lua\"; \"art\" \"art.png\" frame"
     " \"paper\" \"art.png\" texture \"parts\" \"parts\" rpal \"body\" \"body\" mesh |;"},
    {"parts", "000000 \"ink\"\n404040 \"skin\"\n808080 \"cloth\"\nff0000 \"\""},
    {"body",
     "%lilac-mesh; %dim 3 1; 0 0 0 0 p 9000 700 16384 0 p 16384 9000 900 16384 p 0 1 2 t |;"},
    {"s.lua", ""},
    {"art.png", ""},
};

static bool paint_art(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  (void)context, (void)worker, (void)filled, (void)error;
  for (int i = 0; i < 4 * WIDTH * HEIGHT; i++)
    pixels[i] = (uint8_t)(i % 4 == 3 ? i : i / 12 % 4 * 64);
  return true;
}

static void write_files(void) {
  Error error;
  for (size_t i = 0; i < COUNT_OF(files); i++)
    assert_true(output_save(files[i][0], files[i][1], strlen(files[i][1]), &error));
  Picture art = {{WIDTH, HEIGHT, 1}, {WIDTH, HEIGHT, 4, 8}, &(LayerSet){0}, {paint_art}};
  assert_true(pipeline_save_png(&art, "art.png", &error));
}

typedef struct {
  SampleBuffer colours;
  SpanMask errors;
} Row;

static void interpret(Script *script, const FilledBand *filled, Row rows[HEIGHT]) {
  for (int y = 0; y < HEIGHT; y++) {
    rows[y].errors = (SpanMask){0};
    for (int x = 0; x < WIDTH; x++) {
      Error error;
      SpanMask pixel = {0};
      span_mask_add(&pixel, x, 1);
      if (!script_shade(script, filled, (Span){0, y, WIDTH}, &pixel,
                        samples_in(&rows[y].colours).planes, &error))
        span_mask_add(&rows[y].errors, x, 1);
    }
  }
}

static bool agree(double a, double b, bool to_last_place) {
  if (isnan(a) || isnan(b)) return isnan(a) && isnan(b);
  return (Scalar){.f = a}.i == (Scalar){.f = b}.i ||
         (to_last_place && a != b && nextafter(a, b) == b);
}

typedef struct {
  long compiled, pixels, errors, needless_redos, differences;
} Totals;

static bool compare_row(const Row *expected, const Row *got, bool to_last_place, Totals *totals) {
  for (int x = 0; x < WIDTH; x++) {
    bool fails = span_mask_has(&expected->errors, x), is_redone = span_mask_has(&got->errors, x);
    totals->pixels++;
    totals->errors += fails;
    totals->needless_redos += is_redone && !fails;
    for (int c = 0; c < 4 && !is_redone; c++) {
      double wanted = expected->colours.planes[c][x], found = got->colours.planes[c][x];
      if (!fails && agree(wanted, found, to_last_place)) continue;
      printf("x %d, channel %d: %s %.17g, but the vector engine gave %.17g\n", x, c,
             fails ? "an error, not" : "expected", wanted, found);
      return false;
    }
  }
  return true;
}

static bool compare(const Program *program, const FilledBand *filled, const Row rows[HEIGHT],
                    bool to_last_place, Totals *totals) {
  Machine *machine = machine_new(program);
  machine_run_rows(machine, program, filled, 0, HEIGHT);
  machine_run_columns(machine, program, 0, WIDTH);
  bool ok = true;
  for (int y = 0; ok && y < HEIGHT; y++) {
    Row got;
    ok = machine_run_pixels(machine, program, y, y);
    machine_read_colours(machine, program, samples_in(&got.colours).planes);
    got.errors = machine->masks[program->redo];
    ok = ok && compare_row(&rows[y], &got, to_last_place, totals);
  }
  machine_free(machine);
  return ok;
}

/* The script is compiled before the interpreter has run a pixel, as in a render. */
static bool try_program(const Project *project, const FilledBand *filled, const char *mode,
                        Totals *totals) {
  Error error;
  ScriptOptions options = project_script(project);
  Script *script = script_start(&options, &error);
  if (!script) return printf("line %d: %s\n", error.line, error.text), false;
  Engine *engines[8] = {0};
  size_t count = 0;
  for (; instruction_set_at(count) && (!count || strcmp(mode, "library") != 0); count++)
    assert_non_null(engines[count] =
                        engine_new(script, ENGINE_AUTO, instruction_set_at(count), 8, &error));
  Row rows[HEIGHT] = {0};
  bool is_compiled = engines[0] && engines[0]->vector.program, ok = true;
  if (is_compiled) interpret(script, filled, rows);
  if (!is_compiled && program_count == 1) puts(engines[0]->explanation.text);
  totals->compiled += is_compiled;
  for (size_t i = 0; i < count; i++) {
    bool to_last_place = i && !strcmp(mode, "last place");
    if (ok && is_compiled)
      ok = compare(engines[i]->vector.program, filled, rows, to_last_place, totals);
    engine_free(engines[i]);
  }
  script_free(script);
  return ok;
}

static void try_programs(const Project *project, const FilledBand *filled, Totals *totals) {
  lua_State *lua = luaL_newstate();
  luaL_openlibs(lua);
  assert_int_equal(luaL_dofile(lua, GENERATOR), LUA_OK);
  for (long seed = first_seed; seed < first_seed + program_count; seed++, lua_settop(lua, 1)) {
    lua_pushvalue(lua, 1);
    lua_pushinteger(lua, seed);
    lua_call(lua, 1, 2);
    Error error;
    const char *source = lua_tostring(lua, 2);
    assert_true(output_save("s.lua", source, strlen(source), &error));
    bool ok = try_program(project, filled, lua_tostring(lua, 3), totals);
    if (!ok || program_count == 1)
      printf("seed %ld:\n%s\n\n", seed, strstr(source, "function render"));
    totals->differences += !ok;
  }
  lua_close(lua);
}

TEST(the_engines_agree) {
  char folder[] = "/tmp/lilac-test-XXXXXX";
  assert_int_equal(chdir(mkdtemp(folder)), 0);
  write_files();
  Error error;
  Project project;
  ScriptSettings settings = {0};
  assert_true(project_load(&project, "s.lilac", &settings, &error));
  uint32_t buffers[4][WIDTH * HEIGHT];
  void *data[] = {buffers[0], buffers[1], buffers[2], buffers[3]};
  FilledBand filled = {{{WIDTH, HEIGHT, 1}, 0, HEIGHT}, data};
  ARRAY_EACH (layer, &project.layers.layers)
    if ((*layer)->kind->fill)
      assert_true(layer_fill(*layer, &filled.band, data[(*layer)->index], &error));
  Totals totals = {0};
  try_programs(&project, &filled, &totals);
  project_free(&project);
  for (size_t i = 0; i < COUNT_OF(files); i++) unlink(files[i][0]);
  rmdir(folder);
  printf("%ld programs, %ld compiled, %ld differ; %ld pixels, %ld with errors, %ld others redone\n",
         program_count, totals.compiled, totals.differences, totals.pixels, totals.errors,
         totals.needless_redos);
  assert_int_equal(totals.differences, 0);
  /* Agreement would mean little if few programs compiled, or the interpreter did their pixels. */
  assert_true(totals.compiled >= program_count * 8 / 10);
  assert_true(totals.errors + totals.needless_redos <= totals.pixels / 2);
  assert_true(totals.needless_redos <= totals.pixels / 50);
}

int main(int count, char **words) {
  if (count == 3) first_seed = atol(words[1]), program_count = atol(words[2]);
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_engines_agree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
