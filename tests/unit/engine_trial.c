/* The interpreter runs each pixel on its own, so that one pixel's error hides no other. */
#include "engine_trial.h"

#include "base/output.h"
#include "render/pipeline/pipeline.h"
#include "shader/script/engine.h"

#include <assert.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_INSTRUCTION_SETS = 8 };

static const struct {
  const char *name, *text;
} files[] = {
    {"s.lilac",
     "%lilac-load; %width 45; %height 3; %rscript \"s.lua\"; \"art\" \"art.png\" frame"
     " \"paper\" \"art.png\" texture \"parts\" \"parts\" rpal \"body\" \"body\" mesh |;"},
    {"parts", "000000 \"ink\"\n404040 \"skin\"\n808080 \"cloth\"\nff0000 \"\""},
    {"body",
     "%lilac-mesh; %dim 3 1; 0 0 0 0 p 9000 700 16384 0 p 16384 9000 900 16384 p 0 1 2 t |;"},
    {"art.png", ""},
};

/* Stripes of four greys, three of them in the palette, with every alpha different from the next. */
static bool paint_art(void *context, int worker, const FilledBand *filled, uint8_t *pixels,
                      Error *error) {
  (void)context;
  (void)worker;
  (void)filled;
  (void)error;

  for (int i = 0; i < 4 * WIDTH * HEIGHT; i++)
    pixels[i] = (uint8_t)(i % 4 == 3 ? i : i / 12 % 4 * 64);
  return true;
}

static bool write_files(Error *error) {
  for (size_t i = 0; i < COUNT_OF(files); i++)
    if (!output_save(files[i].name, files[i].text, strlen(files[i].text), error))
      return false;

  Picture art = {{WIDTH, HEIGHT, 1}, {WIDTH, HEIGHT, 4, 8}, &(ResourceSet){0}, {paint_art}};
  return pipeline_save_png(&art, "art.png", error);
}

static bool load_project(Trial *trial) {
  Error error;
  if (!write_files(&error))
    return false;
  if (!project_load(&trial->project, "s.lilac", &trial->settings, 1, &error))
    return false;

  ARRAY_EACH (each, &trial->project.resources.resources) {
    Resource *resource = *each;
    assert(resource->index < RESOURCE_COUNT);
    void *data = trial->buffers[resource->index];
    trial->data[resource->index] = data;
    if (resource->kind->fill && !resource_fill(resource, &trial->filled.band, data, &error))
      return false;
  }
  return true;
}

bool trial_open(Trial *trial) {
  *trial = (Trial){.filled = {{{WIDTH, HEIGHT, 1}, 0, HEIGHT}, trial->data}};
  char home[PATH_MAX];
  char folder[] = "/tmp/lilac-test-XXXXXX";
  if (!getcwd(home, sizeof home))
    return false;
  if (!mkdtemp(folder))
    return false;
  if (chdir(folder) != 0)
    return false;

  bool ok = load_project(trial);

  for (size_t i = 0; i < COUNT_OF(files); i++)
    unlink(files[i].name);
  if (chdir(home) != 0)
    return false;
  if (rmdir(folder) != 0)
    return false;
  return ok;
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
  if (isnan(a) || isnan(b))
    return isnan(a) && isnan(b);
  return (Scalar){.f = a}.i == (Scalar){.f = b}.i ||
         (to_last_place && a != b && nextafter(a, b) == b);
}

static bool compare_row(const Row *expected, const Row *got, bool to_last_place, Totals *totals) {
  for (int x = 0; x < WIDTH; x++) {
    bool fails = span_mask_has(&expected->errors, x);
    bool is_redone = span_mask_has(&got->errors, x);
    totals->pixels++;
    totals->errors += fails;
    totals->needless_redos += is_redone && !fails;

    for (int c = 0; c < 4 && !is_redone; c++) {
      double wanted = expected->colours.planes[c][x];
      double found = got->colours.planes[c][x];
      if (!fails && agree(wanted, found, to_last_place))
        continue;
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
    totals->unfinished += !machine_run_pixels(machine, program, y, y);
    if (totals->unfinished)
      break;
    machine_read_colours(machine, program, samples_in(&got.colours).planes);
    got.errors = machine->masks[program->redo];
    ok = compare_row(&rows[y], &got, to_last_place, totals);
  }
  machine_free(machine);
  return ok;
}

/* An engine for each instruction set, or in "library" mode for the first. Returns how many. */
static size_t start_engines(Trial *trial, Script *script, const char *mode, Engine **engines) {
  size_t most = strcmp(mode, "library") == 0 ? 1 : MOST_INSTRUCTION_SETS;
  size_t count = 0;
  for (; count < most && instruction_set_at(count); count++) {
    engines[count] =
        engine_new(script, ENGINE_AUTO, instruction_set_at(count), 8, &trial->explanation);
    if (!engines[count])
      abort();
  }
  return count;
}

static bool compare_engines(Trial *trial, Engine *const *engines, size_t count, const char *mode) {
  Row rows[HEIGHT] = {0};
  interpret(engines[0]->script, &trial->filled, rows);

  for (size_t i = 0; i < count; i++) {
    bool to_last_place = i > 0 && !strcmp(mode, "last place");
    if (!compare(engines[i]->vector.program, &trial->filled, rows, to_last_place, &trial->totals))
      return false;
  }
  return true;
}

/* The script is compiled before the interpreter has run a pixel, as in a render. */
static bool try_script(Trial *trial, Script *script, const char *mode) {
  Engine *engines[MOST_INSTRUCTION_SETS] = {0};
  size_t count = start_engines(trial, script, mode, engines);
  if (!count)
    abort();
  trial->explanation = engines[0]->explanation;

  bool ok = true;
  if (engines[0]->vector.program) {
    trial->totals.compiled++;
    ok = compare_engines(trial, engines, count, mode);
  }

  for (size_t i = 0; i < count; i++)
    engine_free(engines[i]);
  return ok;
}

bool trial_run(Trial *trial, const char *source, size_t size, const char *mode) {
  Text text;
  ScriptOptions options = project_script(&trial->project);
  options.text = &text;
  Script *script = NULL;
  if (text_decode(&text, options.path, source, size, &trial->explanation))
    script = script_start(&options, &trial->explanation);

  bool ok = true;
  if (script) {
    trial->totals.started++;
    ok = try_script(trial, script, mode);
  }

  script_free(script);
  text_free(&text);
  return ok;
}
