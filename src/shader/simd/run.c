/* Runs a lane program. */
#include "shader/simd/program.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
  /* Rounds of loops between pauses: more than ordinary scripts run, yet soon over. */
  PATIENCE = 1 << 20,
  /* The gap keeps registers from sharing the low bits of their addresses, which stalls loads. */
  REGISTER_STRIDE = SPAN_PIXELS + REGISTER_ALIGNMENT / sizeof(Scalar),
};

/* SWAP moves the registers' pointers about, so the start of their memory is kept apart. */
typedef struct {
  Machine machine; /* first, so that a pointer to it is one to the whole */
  Scalar *storage;
} OwnedMachine;

Machine *machine_new(const Program *program) {
  assert(program->value_count <=
         program->vectors.count + program->constants.count + program->row_exports.count);

  OwnedMachine *owned = calloc(1, sizeof *owned);
  if (!owned)
    return NULL;

  Machine *machine = &owned->machine;
  size_t bytes = program->vectors.count * REGISTER_STRIDE * sizeof(Scalar);
  owned->storage = aligned_alloc(REGISTER_ALIGNMENT, bytes);
  machine->values = calloc(program->value_count, sizeof(Scalar *));
  machine->masks = calloc(program->mask_count, sizeof *machine->masks);
  if (!owned->storage || !machine->values || !machine->masks) {
    machine_free(machine);
    return NULL;
  }

  memset(owned->storage, 0, bytes);
  for (size_t i = 0; i < program->vectors.count; i++)
    machine->values[program->vectors.items[i]] = owned->storage + i * REGISTER_STRIDE;
  ARRAY_EACH (constant, &program->constants)
    machine->values[constant->index] = &constant->value;
  return machine;
}

void machine_free(Machine *machine) {
  if (!machine)
    return;

  free(((OwnedMachine *)machine)->storage);
  free(machine->values);
  free(machine->masks);
  free(machine);
}

/* Returns false if the machine paused. */
static bool run(Machine *machine, const Step *step) {
  machine->patience = PATIENCE;
  while (step)
    step = step->run(step, machine);
  return !machine->paused_at;
}

static void use_lanes(Machine *machine, int count) {
  assert(count > 0 && count <= SPAN_PIXELS);
  machine->masks[MASK_OF_ALL] = (SpanMask){0};
  span_mask_add(&machine->masks[MASK_OF_ALL], 0, count);
}

void machine_run_rows(Machine *machine, const Program *program, const FilledBand *filled,
                      int first_row, int count) {
  machine->filled = filled;
  machine->span.row = first_row;
  use_lanes(machine, count);
  run(machine, program->row_steps);
}

void machine_run_columns(Machine *machine, const Program *program, int column, int count) {
  assert(machine->filled);
  machine->span.column = column;
  machine->span.count = count;
  use_lanes(machine, count);
  run(machine, program->column_steps);
}

static void export_row(Machine *machine, const RowExport *export, int lane) {
  if (export->is_mask) {
    bool is_set = span_mask_has(&machine->masks[export->rows], lane);
    machine->masks[export->pixel] = machine->masks[is_set ? MASK_OF_ALL : MASK_OF_NONE];
  } else {
    machine->values[export->pixel] = machine->values[export->rows] + lane;
  }
}

bool machine_run_pixels(Machine *machine, const Program *program, int row, int lane) {
  assert(machine->span.count > 0);
  assert(lane >= 0 && lane < SPAN_PIXELS);

  machine->span.row = row;
  ARRAY_EACH (export, &program->row_exports)
    export_row(machine, export, lane);
  return run(machine, program->pixel_steps);
}

bool machine_resume(Machine *machine) {
  assert(machine->paused_at);
  return run(machine, machine->paused_at);
}

void machine_read_colours(const Machine *machine, const Program *program, double *const planes[4]) {
  for (int channel = 0; channel < 4; channel++) {
    ColourRegister source = program->colour[channel];
    bool is_scalar = !(source.varies & VARIES_BY_COLUMN);
    for (int i = 0; i < machine->span.count; i++)
      planes[channel][i] = machine->values[source.index][is_scalar ? 0 : i].f;
  }
}
