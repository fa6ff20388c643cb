/* Layers are listed from the top down, as in a painting program. */
#include "app/jobs/describe_art.h"

#include <math.h>
#include <stdio.h>

void art_summarise(const Artwork *artwork, char *text, size_t size) {
  size_t layer_count = 0;
  ARRAY_EACH (layer, &artwork->layers)
    layer_count += !layer->is_group;

  char layers[48] = "";
  if (layer_count)
    snprintf(layers, sizeof layers, " with %zu layer%s", layer_count, plural(layer_count));
  char frames[48] = "";
  if (artwork->frame_count > 1)
    snprintf(frames, sizeof frames, " %s %d frames", layer_count ? "and" : "with",
             artwork->frame_count);
  snprintf(text, size, "%s of %d x %d%s%s", artwork->noun, artwork->picture.width,
           artwork->picture.height, layers, frames);
}

static void print_layer(const Layer *layer, Printer *out) {
  print_to(out, "%*s%s \"%s\"", 2 + 2 * layer->nesting, "", layer->is_group ? "group" : "layer",
           layer->name);
  Rectangle place = layer->place;
  if (!rectangle_is_empty(place))
    print_to(out, ", %d x %d at %d,%d", place.width, place.height, place.left, place.top);
  else if (!layer->is_group)
    print_to(out, ", empty");

  if (layer->blend != BLEND_NORMAL)
    print_to(out, ", %s", blend_mode_name(layer->blend));
  if (layer->opacity < 1)
    print_to(out, ", %ld%%", lroundf(100 * layer->opacity));
  if (layer->mask.is_present)
    print_to(out, ", masked");
  if (layer->is_clipped)
    print_to(out, ", clipped");
  if (layer->is_hidden)
    print_to(out, ", hidden");
  if (layer->unapplied[0])
    print_to(out, ", with %s", layer->unapplied);
  print_to(out, "\n");
}

/* The layers from `first` to `end` are those of one group, with all that they hold. */
static void print_layers(const Layer *layers, size_t first, size_t end, Printer *out) {
  size_t above = end;
  for (size_t i = end; i-- > first;) {
    if (layers[i].nesting != layers[first].nesting)
      continue;
    print_layer(&layers[i], out);
    print_layers(layers, i + 1, above, out);
    above = i;
  }
}

static void print_range(int first, int last, Printer *out) {
  if (first == last)
    print_to(out, "frame %d", first + 1);
  else
    print_to(out, "frames %d-%d", first + 1, last + 1);
}

static void print_frames(const Artwork *artwork, Printer *out) {
  const int *durations = artwork->durations.items;
  int first = 0;
  for (int i = 0; artwork->frame_count > 1 && i < artwork->frame_count; i++) {
    if (i + 1 < artwork->frame_count && durations[i + 1] == durations[i])
      continue;
    print_to(out, "  ");
    print_range(first, i, out);
    print_to(out, ", %d ms%s\n", durations[i], first < i ? " each" : "");
    first = i + 1;
  }

  static const char *const orders[] = {[PLAY_FORWARD] = "",
                                       [PLAY_BACKWARD] = ", in reverse",
                                       [PLAY_THERE_AND_BACK] = ", ping-pong",
                                       [PLAY_BACK_AND_THERE] = ", ping-pong in reverse"};
  ARRAY_EACH (tag, &artwork->tags) {
    print_to(out, "  tag \"%s\", ", tag->name);
    print_range(tag->first, tag->last, out);
    print_to(out, "%s\n", orders[tag->order]);
  }
}

void art_list_contents(const Artwork *artwork, Printer *out) {
  print_layers(artwork->layers.items, 0, artwork->layers.count, out);
  print_frames(artwork, out);
}
