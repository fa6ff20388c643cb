/* Runs a lane program. */
#include "shader/simd/program.h"

#include <stdlib.h>
#include <string.h>

enum { PATIENCE = 1 << 20 };

typedef struct {
  Machine machine;
  Scalar *storage;
} OwnedMachine;

Machine *machine_new(const Program *program) {
  /* The gap keeps registers from sharing the low bits of their addresses, which stalls loads. */
  enum { STRIDE = SPAN_PIXELS + 8 };
  size_t bytes = program->vectors.count * STRIDE * sizeof(Scalar);
  OwnedMachine *owned = calloc(1, sizeof *owned);
  if (!owned)
    return NULL;
  Machine *machine = &owned->machine;
  owned->storage = aligned_alloc(64, bytes);
  machine->values = calloc(program->value_count, sizeof(Scalar *));
  machine->masks = calloc(program->mask_count, sizeof *machine->masks);
  if (!owned->storage || !machine->values || !machine->masks)
    return machine_free(machine), NULL;
  memset(owned->storage, 0, bytes);
  for (size_t i = 0; i < program->vectors.count; i++)
    machine->values[program->vectors.items[i]] = owned->storage + i * STRIDE;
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

static bool run(Machine *machine, const Step *step) {
  machine->patience = PATIENCE;
  while (step)
    step = step->run(step, machine);
  return !machine->paused_at;
}

static void use_lanes(Machine *machine, int count) {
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
  machine->span.column = column;
  machine->span.count = count;
  use_lanes(machine, count);
  run(machine, program->column_steps);
}

bool machine_run_pixels(Machine *machine, const Program *program, int row, int lane) {
  machine->span.row = row;
  ARRAY_EACH (export, &program->row_exports) {
    if (!export->is_mask)
      machine->values[export->pixel] = machine->values[export->rows] + lane;
    else
      machine->masks[export->pixel] =
          machine->masks[span_mask_has(&machine->masks[export->rows], lane) ? MASK_OF_ALL
                                                                            : MASK_OF_NONE];
  }
  return run(machine, program->pixel_steps);
}

bool machine_resume(Machine *machine) {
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
