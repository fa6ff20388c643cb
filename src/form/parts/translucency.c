/* See-through paint is flat or enclosed; a soft edge or a shadow is neither. */
#include "form/parts/translucency.h"

#include "form/parts/outline.h"

#include <assert.h>
#include <stdlib.h>

enum {
  FAINTEST = 16,      /* less alpha than this does not show */
  FAINTER_SHARE = 10, /* one part in so many of the see-through paint may stay see-through */
  BLOCK = 64,         /* pixels that are passed over together if none is see-through */
  WIDEST_EDGE = 16,   /* how far a quick look follows a soft edge */
  RIM_WIDTH = 2,      /* of the soft edge round an enclosed area */
};

static bool is_flat_at(const Plane *alpha, int x, int y) {
  int value = plane_at(alpha, x, y);
  return plane_at(alpha, x - 1, y) == value && plane_at(alpha, x + 1, y) == value &&
         plane_at(alpha, x, y - 1) == value && plane_at(alpha, x, y + 1) == value;
}

/* The alpha that most of the translucent paint reaches, or 255 if there is too little. */
static int alpha_of_body(const Plane *alpha, double least_share) {
  size_t counts[HALF_COVERED] = {0};
  size_t showing = 0;
  size_t translucent = 0;
  for (int y = 0; y < alpha->height; y++) {
    for (int x = 0; x < alpha->width; x++) {
      int value = plane_row(alpha, y)[x];
      showing += value >= FAINTEST;
      if (value >= FAINTEST && value < HALF_COVERED && is_flat_at(alpha, x, y)) {
        counts[value]++;
        translucent++;
      }
    }
  }
  if (!translucent || (double)translucent < least_share * (double)showing)
    return 255;

  int level = 0;
  size_t fainter = counts[0];
  while (fainter <= translucent / FAINTER_SHARE) {
    level++;
    fainter += counts[level];
  }
  return level;
}

static bool is_amid_faint(const Plane *alpha, int x, int y) {
  return !is_inside(alpha, x, y) && !is_inside(alpha, x - 1, y) && !is_inside(alpha, x + 1, y) &&
         !is_inside(alpha, x, y - 1) && !is_inside(alpha, x, y + 1);
}

/* A thin crack, as between an arm and a body, stays open. */
static bool fill_wide_areas(Plane *alpha, const Plane *enclosed, Error *error) {
  Plane wide;
  if (!plane_make(&wide, alpha->width, alpha->height, error))
    return false;
  for (int y = 0; y < alpha->height; y++) {
    for (int x = 0; x < alpha->width; x++)
      plane_row(&wide, y)[x] = plane_row(enclosed, y)[x] && is_amid_faint(alpha, x, y);
  }
  plane_dilate(&wide, RIM_WIDTH);

  for (size_t i = 0; i < plane_area(alpha); i++) {
    if (wide.values[i] && enclosed->values[i] && alpha->values[i] < HALF_COVERED)
      alpha->values[i] = 255;
  }
  free(wide.values);
  return true;
}

static bool fill_enclosed(Plane *alpha, Error *error) {
  Plane enclosed;
  if (!plane_make(&enclosed, alpha->width, alpha->height, error))
    return false;
  plane_invert(&enclosed);

  bool ok = plane_flood(&enclosed, alpha, HALF_COVERED - 1, FAINTEST - 1, error);
  if (ok)
    ok = fill_wide_areas(alpha, &enclosed, error);
  free(enclosed.values);
  return ok;
}

static bool is_see_through(uint8_t value) {
  return value >= FAINTEST && value < HALF_COVERED;
}

/* Whether a short straight walk over see-through pixels reaches a clear one. */
static bool is_near_clear(const Plane *alpha, int x, int y) {
  static const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  for (size_t k = 0; k < COUNT_OF(steps); k++) {
    for (int distance = 1; distance <= WIDEST_EDGE; distance++) {
      int value = plane_at(alpha, x + distance * steps[k][0], y + distance * steps[k][1]);
      if (value < FAINTEST)
        return true;
      if (value >= HALF_COVERED)
        break;
    }
  }
  return false;
}

/* A quick look, which spares most art the flood and the histogram. */
typedef struct {
  size_t showing, see_through;
  bool may_enclose;
} Survey;

static void survey_block(Survey *survey, const Plane *alpha, int left, int y) {
  const uint8_t *values = plane_row(alpha, y) + left;
  int count = MIN(BLOCK, alpha->width - left);
  uint8_t showing = 0;
  uint8_t see_through = 0;
  for (int i = 0; i < count; i++) {
    showing += values[i] >= FAINTEST;
    see_through += is_see_through(values[i]);
  }
  survey->showing += showing;
  survey->see_through += see_through;
  if (!see_through)
    return;

  for (int i = 0; i < count && !survey->may_enclose; i++) {
    if (is_see_through(values[i]) && is_amid_faint(alpha, left + i, y))
      survey->may_enclose = !is_near_clear(alpha, left + i, y);
  }
}

bool solidify(Plane *alpha, double least_share, Error *error) {
  Survey survey = {0};
  for (int y = 0; y < alpha->height; y++) {
    for (int left = 0; left < alpha->width; left += BLOCK)
      survey_block(&survey, alpha, left, y);
  }
  if (survey.may_enclose && !fill_enclosed(alpha, error))
    return false;
  if ((double)survey.see_through < least_share * (double)survey.showing)
    return true;

  int level = alpha_of_body(alpha, least_share);
  assert(level >= FAINTEST);
  if (level == 255)
    return true;
  for (size_t i = 0; i < plane_area(alpha); i++)
    alpha->values[i] = (uint8_t)MIN(alpha->values[i] * 255 / level, 255);
  return true;
}
