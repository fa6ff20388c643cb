/* A drawing: a holos script, a chunk file or a scene, rasterised a band at a time. */
#include "layer/kinds.h"

#include "draw/screen.h"
#include "holos/holos.h"
#include "scene/outputs.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  DrawList list;
  Screen screen;
  ChannelFacts facts[FIELD_COUNT];
} Drawing;

/* A script gets as many values of a field as any shape has, and integers if all shapes' are. */
static ChannelFacts facts_of_field(const DrawList *list, Field field) {
  ChannelFacts facts = {-INFINITY, INFINITY, field == FIELD_UV ? 2 : 1, true,
                        .is_integer = field != FIELD_UV};
  ARRAY_EACH (batch, &list->batches) {
    facts.planes = MAX(facts.planes, batch->layout.fields[field].count);
    facts.is_integer &=
        !batch->layout.fields[field].count || batch->layout.fields[field].is_integer;
  }
  if (facts.is_integer) facts.low = INT32_MIN, facts.high = UINT32_MAX;
  return facts;
}

static bool open_drawing(Layer *layer, bool (*load)(Layer *, DrawList *, Error *), Error *error) {
  Drawing *drawing = layer->state = calloc(1, sizeof *drawing);
  if (!drawing) return fail_memory(error);
  layer->fill_bytes = sizeof(Fragment);
  layer->image.depth = 16;
  if (!load(layer, &drawing->list, error)) return false;
  for (Field field = FIELD_UV; field < FIELD_COUNT; field++)
    drawing->facts[field] = facts_of_field(&drawing->list, field);
  return screen_build(&drawing->screen, &drawing->list, layer->width, layer->height, error);
}

static bool load_holos(Layer *layer, DrawList *list, Error *error) {
  Holos holos;
  size_t earlier_reads = settings_count_reads(layer->settings, FRAME_PARAMETER);
  bool ok = holos_load(&holos, layer->path,
                       &(HolosTarget){layer->width, layer->height, layer->settings}, error) &&
            holos_to_draw_list(&holos, (double)layer->width / layer->height, list, error);
  layer->is_animated = settings_count_reads(layer->settings, FRAME_PARAMETER) > earlier_reads;
  layer->other_inputs = holos.inputs;
  holos.inputs = (Paths){0};
  holos_free(&holos);
  return ok;
}

static bool load_scene(Layer *layer, DrawList *list, Error *error) {
  Text text;
  bool ok = text_load(&text, layer->path, error) &&
            scene_draw_list(&text, (double)layer->width / layer->height, false,
                            &(SceneOptions){.reporter = layer->settings->reporter}, list, error);
  text_free(&text);
  return ok;
}

static bool scene_open(Layer *layer, Error *error) {
  return open_drawing(layer, load_scene, error);
}
static bool holos_open(Layer *layer, Error *error) {
  return open_drawing(layer, load_holos, error);
}

static const Screen *layer_screen(const Layer *layer) {
  return &((const Drawing *)layer->state)->screen;
}

static bool drawing_fill(Layer *layer, const Band *band, void *data, Error *error) {
  (void)error;
  screen_rasterise(layer_screen(layer), band, PIXEL_CENTRE, data);
  return true;
}

static const Fragment *fragments_at(const Layer *layer, const FilledBand *filled, Span span) {
  return (const Fragment *)filled->data[layer->index] + band_offset(&filled->band, span);
}

static const void *drawing_pixels(const Layer *layer, const FilledBand *filled, Span span,
                                  void *scratch) {
  const Fragment *fragments = fragments_at(layer, filled, span);
  for (int i = 0; i < span.count; i++)
    memcpy((uint64_t *)scratch + i, fragments[i].colour, sizeof fragments->colour);
  return scratch;
}

static void drawing_normals(const Layer *layer, const FilledBand *filled, Span span,
                            Samples *samples) {
  screen_interpolate(layer_screen(layer), &filled->band, filled->data[layer->index], span,
                     FIELD_NORMAL, samples);
}

static Field field_of(Channel channel) {
  return channel == CHANNEL_UV ? FIELD_UV : FIELD_ATTRIBUTE + (channel - CHANNEL_ATTRIBUTE);
}

static ChannelFacts drawing_facts(const Layer *layer, Channel channel) {
  return channel == CHANNEL_DEPTH ? (ChannelFacts){-1e-6, 1, 1, true}
                                  : ((const Drawing *)layer->state)->facts[field_of(channel)];
}

static void drawing_values(const Layer *layer, Channel channel, const FilledBand *filled, Span span,
                           Samples *samples) {
  if (channel != CHANNEL_DEPTH) {
    screen_interpolate(layer_screen(layer), &filled->band, filled->data[layer->index], span,
                       field_of(channel), samples);
    return;
  }
  const Fragment *fragments = fragments_at(layer, filled, span);
  samples->present = (SpanMask){0};
  for (int i = 0; i < span.count; i++) {
    if (samples->planes[0]) samples->planes[0][i] = 1.0 - fragments[i].nearness;
    samples->present.words[i / SPAN_WORD_BITS] |= (uint32_t)(fragments[i].source != 0)
                                                  << i % SPAN_WORD_BITS;
  }
}

static void drawing_close(Layer *layer) {
  Drawing *drawing = layer->state;
  if (!drawing) return;
  screen_free(&drawing->screen);
  draw_list_free(&drawing->list);
  free(drawing);
}

#define DRAWING(name, opener)                                                                      \
  {                                                                                                \
    .operation = (name), .type = "drawing", .noun = "a drawing", .open = (opener),                 \
    .fill = drawing_fill, .pixels = drawing_pixels, .normals = drawing_normals,                    \
    .facts = drawing_facts, .values = drawing_values, .close = drawing_close,                      \
  }

const LayerKind holos_layer = DRAWING("holos", holos_open);
const LayerKind scene_layer = DRAWING("scene", scene_open);
