/* A triangle costs the error of its normals, and the empty space that it covers. */
#include "form/surface/fit_cost.h"

#include <stdlib.h>

/* What a pixel that is covered for nothing costs, beside the squared error of a normal. */
static const double near_cost = 0.03;
static const double far_cost = 0.3;
/* For each pixel of the picture, once a triangle reaches far outside. */
static const double stray_cost = 1e-5;
/* A point near the rim is taken only where the triangle misses the rim itself. */
static const double off_rim_merit = 0.05;

enum {
  SIDE_PER_MARGIN = 512, /* the margin grows with the picture, so the triangles need not */
  NARROWEST_MARGIN = 2,
  ENOUGH_SAMPLES = 400, /* of a triangle's normals */
  OUTLINE_URGENCY = 8,  /* how many times more spill counts than error, in choosing a point */
  SLIVER_ASPECT = 6,    /* a sliver is this many times longer than it is wide, */
  SLIVER_MARGINS = 3,   /* and is far outside for this many margins of its length */
  SPIKE_ASPECT = 2,     /* of a spike, which is stouter but ends in an empty corner */
};

static int margin_of(const Form *form) {
  return MAX(NARROWEST_MARGIN, MAX(form->width, form->height) / SIDE_PER_MARGIN);
}

bool fit_cost_zones(const Form *form, Plane *zones, Error *error) {
  int margin = margin_of(form);
  const int widths[] = {
      [ZONE_SILHOUETTE] = 0, [ZONE_MARGIN] = margin - 1, [ZONE_RIM] = 1, [ZONE_NEAR] = 2 * margin};
  Plane reach;
  if (!plane_make(zones, form->width, form->height, error))
    return false;
  if (!plane_copy(&reach, &form->silhouette.coverage, error))
    return false;

  for (Zone zone = ZONE_SILHOUETTE; zone > ZONE_FAR; zone--) {
    plane_dilate(&reach, widths[zone]);
    for (size_t i = 0; i < plane_area(zones); i++)
      zones->values[i] += reach.values[i] != 0;
  }
  free(reach.values);
  return true;
}

typedef struct {
  double merit;
  int column, row;
} Candidate;

typedef struct {
  const Form *form;
  const Site *corners;
  const Vec3 *normals;
  double area; /* twice, and signed */
  int step;    /* between the pixels whose normals are compared */
  double error, spill;
  bool is_needed, strays;
  Candidate worst, on_rim;
} Survey;

static double doubled_area(Site a, Site b, int column, int row) {
  return (double)(b.column - a.column) * (row - a.row) -
         (double)(b.row - a.row) * (column - a.column);
}

/* Distance from the corners counts too, which keeps triangles well shaped. */
static void consider(const Survey *survey, Candidate *best, int column, int row, double weight) {
  double nearest = INFINITY;
  for (int i = 0; i < 3; i++) {
    double x = column - survey->corners[i].column;
    double y = row - survey->corners[i].row;
    nearest = MIN(nearest, x * x + y * y);
  }
  if (weight * nearest > best->merit)
    *best = (Candidate){weight * nearest, column, row};
}

static void compare_normal(Survey *survey, int column, int row) {
  Vec3 mixed = {0};
  for (int i = 0; i < 3; i++) {
    double opposite =
        doubled_area(survey->corners[(i + 1) % 3], survey->corners[(i + 2) % 3], column, row);
    mixed = vec3_combine(1, mixed, opposite / survey->area, survey->normals[i]);
  }

  Vec3 miss = vec3_subtract(vec3_unit(mixed), form_normal(survey->form, column, row));
  double error =
      vec3_dot(miss, miss) * plane_at(&survey->form->silhouette.coverage, column, row) / 255;
  survey->error += error * survey->step * survey->step;
  consider(survey, &survey->worst, column, row, error);
}

typedef struct {
  int row, first, last;
} Run;

/* The same pixels as the scanline renderer covers. */
static Run covered_run(const Site corners[3], int row) {
  double left = INFINITY;
  double right = -INFINITY;
  for (int i = 0; i < 3; i++) {
    Site a = corners[i];
    Site b = corners[(i + 1) % 3];
    if (a.row == b.row || row < MIN(a.row, b.row) || row > MAX(a.row, b.row))
      continue;
    double x = a.column + (double)(b.column - a.column) * (row - a.row) / (b.row - a.row);
    left = MIN(left, x);
    right = MAX(right, x);
  }
  return (Run){row, (int)ceil(left), (int)right};
}

/* A sliver can pass between the pixels of the rim, and the picture's edge can cut the rim off. */
static void seek_rim(Survey *survey, const uint8_t *zones, Run run, bool has_rim_or_near) {
  int width = survey->form->width;
  bool is_edge_row = run.row == 0 || run.row == survey->form->height - 1;
  bool has_edge = is_edge_row || run.first == 0 || run.last == width - 1;
  if (!has_rim_or_near && !has_edge)
    return;

  for (int x = run.first; x <= run.last; x++) {
    bool is_on_edge = is_edge_row || x == 0 || x == width - 1;
    if (zones[x] == ZONE_RIM || (zones[x] > ZONE_RIM && is_on_edge))
      consider(survey, &survey->on_rim, x, run.row, 1);
    else if (zones[x] == ZONE_NEAR)
      consider(survey, &survey->on_rim, x, run.row, off_rim_merit);
  }
}

static void survey_row(Survey *survey, const uint8_t *zones, int row) {
  Run run = covered_run(survey->corners, row);
  int far = 0;
  int near = 0;
  int inside = 0;
  int rim = 0;
  for (int x = run.first; x <= run.last; x++) {
    far += zones[x] == ZONE_FAR;
    near += zones[x] == ZONE_NEAR;
    inside += zones[x] >= ZONE_SILHOUETTE;
    rim += zones[x] == ZONE_RIM;
  }
  survey->spill += far * far_cost + near * near_cost;
  survey->is_needed |= inside > 0;
  survey->strays |= far > 0;
  seek_rim(survey, zones, run, near + rim > 0);

  int step = survey->step;
  if (!inside || row % step)
    return;
  for (int x = divide_up(run.first, step) * step; x <= run.last; x += step) {
    if (zones[x] == ZONE_SILHOUETTE)
      compare_normal(survey, x, row);
  }
}

static int steps_between(Site a, Site b) {
  return MAX(abs(b.column - a.column), abs(b.row - a.row));
}

/* The pixel at or before the place that is `step` of `steps` along a side. */
static Site along_side(Site a, Site b, int step, int steps) {
  return (Site){.column = (int)(a.column + (double)(b.column - a.column) * step / steps),
                .row = (int)(a.row + (double)(b.row - a.row) * step / steps)};
}

/* How far a thin triangle runs outside, in pixels, or 0 if it is no sliver. Its sides are followed,
 * since it may cover no pixel on the way. */
static int sliver_length(const Survey *survey, const Plane *zones, bool counts_spikes) {
  int longest = 0;
  for (int i = 0; i < 3; i++) {
    Site a = survey->corners[i];
    Site b = survey->corners[(i + 1) % 3];
    double length = hypot(b.column - a.column, b.row - a.row);
    bool ends_far = plane_at(zones, a.column, a.row) == ZONE_FAR ||
                    plane_at(zones, b.column, b.row) == ZONE_FAR;
    if (length * length <
        (counts_spikes && ends_far ? SPIKE_ASPECT : SLIVER_ASPECT) * fabs(survey->area))
      continue;

    int steps = steps_between(a, b);
    int far = 0;
    for (int step = 0; step <= steps; step++) {
      Site pixel = along_side(a, b, step, steps);
      far += plane_at(zones, pixel.column, pixel.row) == ZONE_FAR;
    }
    longest = MAX(longest, far);
  }
  return longest >= SLIVER_MARGINS * margin_of(survey->form) ? longest : 0;
}

/* A point beside a triangle removes it as surely as one within, if it is inside its circle. */
static void seek_rim_beside(Survey *survey, const Plane *zones, Site a, Site b) {
  const Site *corners = survey->corners;
  int steps = steps_between(a, b);
  for (int step = 1; step < steps; step++) {
    Site on_side = along_side(a, b, step, steps);
    for (int i = 0; i < 9; i++) {
      Site pixel = {.column = on_side.column + i % 3 - 1, .row = on_side.row + i / 3 - 1};
      if (plane_at(zones, pixel.column, pixel.row) == ZONE_RIM &&
          site_is_in_circle(corners[0], corners[1], corners[2], pixel))
        consider(survey, &survey->on_rim, pixel.column, pixel.row, 1);
    }
  }
}

FitCost fit_cost_of(const Form *form, const Plane *zones, const FitTriangle *triangle,
                    bool shuns_slivers) {
  const Site *corners = triangle->corners;
  Survey survey = {form, corners, triangle->normals,
                   .area = doubled_area(corners[0], corners[1], corners[2].column, corners[2].row)};
  if (survey.area == 0)
    return (FitCost){0};

  survey.step = 1 + (int)sqrt(fabs(survey.area) / 2 / ENOUGH_SAMPLES);
  int top = form->height;
  int bottom = 0;
  for (int i = 0; i < 3; i++) {
    top = MIN(top, corners[i].row);
    bottom = MAX(bottom, corners[i].row);
  }
  for (int row = top; row <= bottom; row++)
    survey_row(&survey, plane_row(zones, row), row);
  if (!survey.is_needed)
    return (FitCost){0};

  /* However thin, a triangle that strays joins parts which should be apart. */
  if (survey.strays)
    survey.spill += (double)plane_area(zones) * stray_cost;

  /* A sliver or a spike is as urgent as a stout triangle of its length. */
  int length = shuns_slivers ? sliver_length(&survey, zones, true) : 0;
  double eyesore = 0;
  if (length) {
    eyesore = far_cost * length * length / 2;
    for (int i = 0; i < 3; i++)
      seek_rim_beside(&survey, zones, corners[i], corners[(i + 1) % 3]);
  }

  /* The outline comes first, since corners far outside have no useful normals. */
  bool mends_outline =
      survey.on_rim.merit > 0 && survey.spill + eyesore > survey.error / OUTLINE_URGENCY;
  Candidate best = mends_outline ? survey.on_rim : survey.worst;
  FitCost result = {.is_needed = true,
                    .sliver = sliver_length(&survey, zones, false),
                    .column = best.column,
                    .row = best.row};
  if (best.merit > 0) {
    result.cost = survey.error + survey.spill;
    result.urgency = result.cost + eyesore;
  }
  return result;
}
