/* A drawing: a holos script, a chunk file or a scene, rasterised a band at a time. */
#include "render/resources/kinds.h"

#include "geometry/draw/screen.h"
#include "geometry/holos/holos.h"
#include "geometry/scene/outputs.h"

#include <stdlib.h>
#include <string.h>

_Static_assert((int)ATTRIBUTE_CHANNELS == (int)MOST_ATTRIBUTES, "each attribute has a channel");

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
  if (facts.is_integer)
    facts.low = INT32_MIN, facts.high = UINT32_MAX;
  return facts;
}

static bool open_drawing(Resource *resource, bool (*load)(Resource *, DrawList *, Error *),
                         Error *error) {
  Drawing *drawing = resource->state = calloc(1, sizeof *drawing);
  if (!drawing)
    return fail_memory(error);
  resource->fill_bytes = sizeof(Fragment);
  resource->depth = 16;
  if (!load(resource, &drawing->list, error))
    return false;
  for (Field field = FIELD_UV; field < FIELD_COUNT; field++)
    drawing->facts[field] = facts_of_field(&drawing->list, field);
  return screen_build(&drawing->screen, &drawing->list, resource->width, resource->height, error);
}

static bool load_holos(Resource *resource, DrawList *list, Error *error) {
  Holos holos;
  size_t earlier_reads = settings_count_reads(resource->settings, FRAME_PARAMETER);
  bool ok =
      holos_load(&holos, resource->path,
                 &(HolosTarget){resource->width, resource->height, resource->settings}, error) &&
      holos_to_draw_list(&holos, (double)resource->width / resource->height, list, error);
  resource->is_animated = settings_count_reads(resource->settings, FRAME_PARAMETER) > earlier_reads;
  resource->other_inputs = holos.inputs;
  holos.inputs = (Paths){0};
  holos_free(&holos);
  return ok;
}

static bool load_scene(Resource *resource, DrawList *list, Error *error) {
  Text text;
  bool ok = text_load(&text, resource->path, error) &&
            scene_draw_list(&text, (double)resource->width / resource->height, false,
                            &(SceneOptions){.reporter = resource->settings->reporter}, list, error);
  text_free(&text);
  return ok;
}

static bool scene_open(Resource *resource, const Reporter *reporter, Error *error) {
  (void)reporter;
  return open_drawing(resource, load_scene, error);
}
static bool holos_open(Resource *resource, const Reporter *reporter, Error *error) {
  (void)reporter;
  return open_drawing(resource, load_holos, error);
}

static const Screen *resource_screen(const Resource *resource) {
  return &((const Drawing *)resource->state)->screen;
}

static bool drawing_fill(Resource *resource, const Band *band, void *data, Error *error) {
  (void)error;
  screen_rasterise(resource_screen(resource), band, PIXEL_CENTRE, data);
  return true;
}

static const Fragment *fragments_at(const Resource *resource, const FilledBand *filled, Span span) {
  return (const Fragment *)filled->data[resource->index] + band_offset(&filled->band, span);
}

static const void *drawing_pixels(const Resource *resource, const FilledBand *filled, Span span,
                                  void *scratch) {
  const Fragment *fragments = fragments_at(resource, filled, span);
  for (int i = 0; i < span.count; i++)
    memcpy((uint64_t *)scratch + i, fragments[i].colour, sizeof fragments->colour);
  return scratch;
}

static void drawing_normals(const Resource *resource, const FilledBand *filled, Span span,
                            Samples *samples) {
  screen_interpolate(resource_screen(resource), &filled->band, filled->data[resource->index], span,
                     FIELD_NORMAL, samples);
}

static Field field_of(Channel channel) {
  return channel == CHANNEL_UV ? FIELD_UV : FIELD_ATTRIBUTE + (channel - CHANNEL_ATTRIBUTE);
}

static ChannelFacts drawing_facts(const Resource *resource, Channel channel) {
  return channel == CHANNEL_DEPTH ? (ChannelFacts){-1e-6, 1, 1, true}
                                  : ((const Drawing *)resource->state)->facts[field_of(channel)];
}

static void drawing_values(const Resource *resource, Channel channel, const FilledBand *filled,
                           Span span, Samples *samples) {
  if (channel != CHANNEL_DEPTH) {
    screen_interpolate(resource_screen(resource), &filled->band, filled->data[resource->index],
                       span, field_of(channel), samples);
    return;
  }
  const Fragment *fragments = fragments_at(resource, filled, span);
  samples->present = (SpanMask){0};
  for (int i = 0; i < span.count; i++) {
    if (samples->planes[0])
      samples->planes[0][i] = 1.0 - fragments[i].nearness;
    samples->present.words[i / SPAN_WORD_BITS] |= (uint32_t)(fragments[i].source != 0)
                                                  << i % SPAN_WORD_BITS;
  }
}

static void drawing_close(Resource *resource) {
  Drawing *drawing = resource->state;
  if (!drawing)
    return;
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

const ResourceKind holos_resource = DRAWING("holos", holos_open);
const ResourceKind scene_resource = DRAWING("scene", scene_open);
