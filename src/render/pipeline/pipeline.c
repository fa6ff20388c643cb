#include "render/pipeline/pipeline.h"

#include "base/threads.h"

#include <pthread.h>
#include <stdlib.h>

enum {
  BAND_BYTES = 512 << 10, /* of output pixels: enough for deflate to do well */
  SMALL_SCALE = 8,        /* small files have longer bands, so that the cuts cost next to nothing */
  BAND_RESOURCE_BYTES = 4 << 20, /* bands are shorter where many resources would pass this */
  RING_BYTES = 40 << 20,         /* threads are fewer where their slots would pass this */
  FEWEST_SLOTS = 3,
};

static size_t resource_row_bytes(const Picture *picture) {
  size_t bytes = 0;
  ARRAY_EACH (resource, &picture->resources->resources)
    bytes += (*resource)->fill_bytes;
  return bytes * (size_t)picture->format.width;
}

PipelineLayout pipeline_layout(const Picture *picture) {
  size_t row_bytes = format_row_size(&picture->format);
  size_t resource_bytes = resource_row_bytes(picture);
  size_t scale = picture->format.is_small ? SMALL_SCALE : 1;
  size_t rows =
      MIN(scale * BAND_BYTES / row_bytes, scale * BAND_RESOURCE_BYTES / (resource_bytes + 1));
  PipelineLayout layout = {.band_rows = CLAMP((int)rows, 1, picture->format.height)};
  layout.bands = divide_up(picture->format.height, layout.band_rows);
  /* A slot has its pixels, its resources and its encoded band; a worker has the filtered rows. */
  int affordable =
      (int)(scale * RING_BYTES / ((3 * row_bytes + resource_bytes) * (size_t)layout.band_rows));
  int threads = picture->threads ? picture->threads : threads_available();
  layout.slots = MAX(MIN(2 * threads + 2, affordable), FEWEST_SLOTS);
  layout.slots = MIN(layout.slots, layout.bands + 1);
  layout.workers = MIN(threads, layout.slots - 1);
  return layout;
}

/* The steps of one band, in order. A band waits in the even states and is worked on in the odd. */
typedef enum { TO_FILL, FILLING, TO_SHADE, SHADING, TO_ENCODE, ENCODING, TO_WRITE, WRITING } State;

typedef struct {
  State state;
  size_t resources_filled;
  uint8_t *pixels;
  void **resource_data;
} Slot;

typedef struct {
  int next_band;
  int running;
} ResourceProgress;

typedef struct {
  const Picture *picture;
  const BandSink *sink;
  PipelineLayout layout;
  Slot *slots;
  size_t resources_to_fill;

  pthread_mutex_t mutex; /* guards what follows, and the slots' states and counts */
  pthread_cond_t changed;
  ResourceProgress *progress;
  int written;
  int end; /* the number of bands, or the first that failed */
  atomic_int failed_row;
  Error *error;
} Pipeline;

typedef struct {
  State step;
  int band;
  Resource *resource;
} Task;

static Slot *slot_of(const Pipeline *pipeline, int band) {
  return &pipeline->slots[band % pipeline->layout.slots];
}

static Band band_at(const Pipeline *pipeline, int index) {
  int first_row = index * pipeline->layout.band_rows;
  return (Band){pipeline->picture->grid, first_row,
                MIN(pipeline->layout.band_rows, pipeline->picture->format.height - first_row)};
}

static void reset_slot(const Pipeline *pipeline, Slot *slot) {
  slot->state = pipeline->resources_to_fill ? TO_FILL : TO_SHADE;
  slot->resources_filled = 0;
}

static bool is_ready(const Pipeline *pipeline, int band, bool is_caller) {
  bool is_first = band == pipeline->written;
  bool above_is_shaded = is_first || slot_of(pipeline, band - 1)->state > SHADING;
  switch (slot_of(pipeline, band)->state) {
  case TO_SHADE:
    return !pipeline->picture->shader.in_order || (is_caller && above_is_shaded);
  case TO_ENCODE:
    return above_is_shaded;
  case TO_WRITE:
    return is_caller && is_first;
  default:
    return false;
  }
}

static bool claim_fill(Pipeline *pipeline, int limit, Task *task) {
  *task = (Task){FILLING, limit, NULL};
  ARRAY_EACH (resource, &pipeline->picture->resources->resources) {
    const ResourceProgress *progress = &pipeline->progress[(*resource)->index];
    if ((*resource)->kind->fill && progress->next_band < task->band &&
        !(progress->running && (*resource)->fills_in_order))
      *task = (Task){FILLING, progress->next_band, *resource};
  }
  if (!task->resource)
    return false;
  pipeline->progress[task->resource->index].next_band++;
  pipeline->progress[task->resource->index].running++;
  return true;
}

/* Older bands come first, since they free slots and are still in the cache. */
static bool claim_task(Pipeline *pipeline, bool is_caller, Task *task) {
  /* The band last written keeps its slot, for the encoder of the next to look back into. */
  int limit = MIN(pipeline->end, pipeline->written + pipeline->layout.slots - 1);
  int chosen = -1;
  /* A script that runs in order is the bottleneck, so its thread leaves encoding to the others. */
  bool avoids_encoding = is_caller && pipeline->picture->shader.in_order;
  for (int band = pipeline->written; band < limit; band++) {
    if (!is_ready(pipeline, band, is_caller))
      continue;
    bool is_last_resort = avoids_encoding && slot_of(pipeline, band)->state == TO_ENCODE;
    if (chosen < 0 || !is_last_resort)
      chosen = band;
    if (!is_last_resort)
      break;
  }
  if (chosen < 0)
    return claim_fill(pipeline, limit, task);
  *task = (Task){++slot_of(pipeline, chosen)->state, chosen, NULL};
  return true;
}

static bool encode_band(const Pipeline *pipeline, int worker, int index, Error *error) {
  PngBandPixels band = {.pixels = slot_of(pipeline, index)->pixels,
                        .rows = band_at(pipeline, index).rows,
                        .above = index ? slot_of(pipeline, index - 1)->pixels : NULL,
                        .rows_above = pipeline->layout.band_rows,
                        .is_last = index == pipeline->layout.bands - 1};
  return !pipeline->sink->encode ||
         pipeline->sink->encode(pipeline->sink->context, worker, index % pipeline->layout.slots,
                                &band, error);
}

static bool write_band(const Pipeline *pipeline, int index, Error *error) {
  const BandSink *sink = pipeline->sink;
  return (!sink->write || sink->write(sink->context, index % pipeline->layout.slots, error)) &&
         report_progress(pipeline->picture->reporter, (index + 1.0) / pipeline->layout.bands,
                         error);
}

static bool run_task(const Pipeline *pipeline, int worker, Task task, Error *error) {
  const Shader *shader = &pipeline->picture->shader;
  const Slot *slot = slot_of(pipeline, task.band);
  FilledBand filled = {band_at(pipeline, task.band), slot->resource_data, &pipeline->failed_row};
  if (task.resource)
    return resource_fill(task.resource, &filled.band, slot->resource_data[task.resource->index],
                         error);
  if (task.step == SHADING)
    return shader->shade(shader->context, worker, &filled, slot->pixels, error);
  return task.step == ENCODING ? encode_band(pipeline, worker, task.band, error)
                               : write_band(pipeline, task.band, error);
}

static void complete_task(Pipeline *pipeline, Task task) {
  Slot *slot = slot_of(pipeline, task.band);
  if (task.resource) {
    pipeline->progress[task.resource->index].running--;
    if (++slot->resources_filled == pipeline->resources_to_fill)
      slot->state = TO_SHADE;
  } else if (task.step == WRITING) {
    reset_slot(pipeline, slot);
    pipeline->written++;
  } else {
    slot->state++;
  }
}

/* After a failure the bands above it are still finished, since one of them may fail too. */
static void work(void *context, int worker) {
  Pipeline *pipeline = context;
  Error error;
  pthread_mutex_lock(&pipeline->mutex);
  while (pipeline->written < pipeline->end) {
    Task task;
    if (!claim_task(pipeline, worker == 0, &task)) {
      pthread_cond_wait(&pipeline->changed, &pipeline->mutex);
      continue;
    }
    pthread_mutex_unlock(&pipeline->mutex);
    bool ok = run_task(pipeline, worker, task, &error);
    pthread_mutex_lock(&pipeline->mutex);
    if (ok)
      complete_task(pipeline, task);
    if (!ok && task.band < pipeline->end) {
      pipeline->end = task.band;
      pipeline->failed_row = band_at(pipeline, task.band).first_row;
      *pipeline->error = error;
    }
    pthread_cond_broadcast(&pipeline->changed);
  }
  pthread_mutex_unlock(&pipeline->mutex);
}

static bool allocate_slot(const Pipeline *pipeline, Slot *slot) {
  const Picture *picture = pipeline->picture;
  size_t pixels = (size_t)pipeline->layout.band_rows * (size_t)picture->format.width;
  reset_slot(pipeline, slot);
  slot->pixels = malloc(pixels * format_pixel_size(&picture->format));
  slot->resource_data = calloc(picture->resources->resources.count + 1, sizeof(void *));
  if (!slot->pixels || !slot->resource_data)
    return false;
  ARRAY_EACH (resource, &picture->resources->resources)
    if ((*resource)->kind->fill &&
        !(slot->resource_data[(*resource)->index] = malloc(pixels * (*resource)->fill_bytes)))
      return false;
  return true;
}

static void free_slot(const Pipeline *pipeline, Slot *slot) {
  for (size_t i = 0; slot->resource_data && i < pipeline->picture->resources->resources.count; i++)
    free(slot->resource_data[i]);
  free(slot->resource_data);
  free(slot->pixels);
}

bool pipeline_run(const Picture *picture, const BandSink *sink, Error *error) {
  PipelineLayout layout = pipeline_layout(picture);
  Pipeline pipeline = {
      .picture = picture,
      .sink = sink,
      .layout = layout,
      .slots = calloc((size_t)layout.slots, sizeof(Slot)),
      .mutex = PTHREAD_MUTEX_INITIALIZER,
      .changed = PTHREAD_COND_INITIALIZER,
      .progress = calloc(picture->resources->resources.count + 1, sizeof(ResourceProgress)),
      .end = layout.bands,
      .failed_row = picture->format.height,
      .error = error,
  };
  ARRAY_EACH (resource, &picture->resources->resources)
    pipeline.resources_to_fill += (*resource)->kind->fill != NULL;
  bool ok = pipeline.slots && pipeline.progress;
  for (int i = 0; ok && i < layout.slots; i++)
    ok = allocate_slot(&pipeline, &pipeline.slots[i]);
  if (ok)
    threads_run(layout.workers, work, &pipeline);
  for (int i = 0; pipeline.slots && i < layout.slots; i++)
    free_slot(&pipeline, &pipeline.slots[i]);
  free(pipeline.slots);
  free(pipeline.progress);
  pthread_cond_destroy(&pipeline.changed);
  pthread_mutex_destroy(&pipeline.mutex);
  return ok ? pipeline.end == layout.bands : fail_memory(error);
}
