/* Two levels of boxes: one round each stroke, and one round each stretch of it. */
#include "form/parts/boxed_strokes.h"

#include <stdlib.h>

enum { SEGMENTS_PER_STRETCH = 64 };

static size_t stretch_count(const Stroke *stroke) {
  return (stroke->points.count - 1) / SEGMENTS_PER_STRETCH + 1;
}

/* It is the first point of the next stretch too. */
static size_t last_point_of(const Stroke *stroke, size_t stretch) {
  return MIN((stretch + 1) * SEGMENTS_PER_STRETCH, stroke->points.count - 1);
}

static Rectangle box_of(const Stroke *stroke, size_t stretch) {
  Rectangle box = {0};
  for (size_t i = stretch * SEGMENTS_PER_STRETCH; i <= last_point_of(stroke, stretch); i++) {
    Point point = stroke->points.items[i];
    box = rectangle_union(box, (Rectangle){(int)floorf(point.x), (int)floorf(point.y), 1, 1});
  }
  return box;
}

bool boxed_strokes_make(BoxedStrokes *strokes, const Corrections *corrections, Error *error) {
  ARRAY_EACH (stroke, &corrections->strokes) {
    if (stroke->kind != STROKE_EDGE && stroke->kind != STROKE_ERASE)
      continue;
    if (!array_push(strokes, (BoxedStroke){stroke}))
      return fail_memory(error);
    BoxedStroke *boxed = &strokes->items[strokes->count - 1];
    boxed->stretches = calloc(stretch_count(stroke), sizeof *boxed->stretches);
    if (!boxed->stretches)
      return fail_memory(error);

    for (size_t i = 0; i < stretch_count(stroke); i++) {
      boxed->stretches[i] = box_of(stroke, i);
      boxed->box = rectangle_union(boxed->box, boxed->stretches[i]);
    }
  }
  return true;
}

void boxed_strokes_free(BoxedStrokes *strokes) {
  ARRAY_EACH (boxed, strokes)
    free(boxed->stretches);
  free(strokes->items);
  *strokes = (BoxedStrokes){0};
}

static bool are_near(Rectangle box, Rectangle place, float reach) {
  return !rectangle_is_empty(rectangle_overlap(box, rectangle_grown(place, (int)reach + 1)));
}

bool stroke_may_reach(const BoxedStroke *boxed, Rectangle place, float reach) {
  if (!are_near(boxed->box, place, reach))
    return false;
  for (size_t i = 0; i < stretch_count(boxed->stroke); i++) {
    if (are_near(boxed->stretches[i], place, reach))
      return true;
  }
  return false;
}

float stroke_distance(const BoxedStroke *boxed, Point point, float reach) {
  Rectangle pixel = {(int)floorf(point.x), (int)floorf(point.y), 1, 1};
  if (!are_near(boxed->box, pixel, reach))
    return INFINITY;

  const Stroke *stroke = boxed->stroke;
  const Point *points = stroke->points.items;
  float nearest = point_length(point_subtract(point, points[0]));
  for (size_t stretch = 0; stretch < stretch_count(stroke); stretch++) {
    if (!are_near(boxed->stretches[stretch], pixel, reach))
      continue;
    for (size_t i = stretch * SEGMENTS_PER_STRETCH; i < last_point_of(stroke, stretch); i++) {
      float distance = point_distance_to_segment(point, points[i], points[i + 1]);
      nearest = MIN(nearest, distance);
    }
  }
  return nearest;
}
