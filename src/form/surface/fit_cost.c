/* A triangle costs the error of its normals, and the empty space that it covers. */
#include "form/surface/fit_cost.h"

#include <stdlib.h>

/* Points on the margin's rim make an outline whose sides stay clear of the silhouette. */
typedef enum { FAR, NEAR, RIM, MARGIN, SILHOUETTE } Zone;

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
};

bool fit_cost_zones(const Form *form, Plane *zones, Error *error) {
  int margin = MAX(NARROWEST_MARGIN, MAX(form->width, form->height) / SIDE_PER_MARGIN);
  const int widths[] = {[SILHOUETTE] = 0, [MARGIN] = margin - 1, [RIM] = 1, [NEAR] = 2 * margin};
  Plane reach;
  if (!plane_make(zones, form->width, form->height, error))
    return false;
  if (!plane_copy(&reach, &form->silhouette.coverage, error))
    return false;

  for (Zone zone = SILHOUETTE; zone > FAR; zone--) {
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
  Vec3 normals[3];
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
    if (zones[x] == RIM || (zones[x] > RIM && is_on_edge))
      consider(survey, &survey->on_rim, x, run.row, 1);
    else if (zones[x] == NEAR)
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
    far += zones[x] == FAR;
    near += zones[x] == NEAR;
    inside += zones[x] == SILHOUETTE;
    rim += zones[x] == RIM;
  }
  survey->spill += far * far_cost + near * near_cost;
  survey->is_needed |= inside > 0;
  survey->strays |= far > 0;
  seek_rim(survey, zones, run, near + rim > 0);

  int step = survey->step;
  if (!inside || row % step)
    return;
  for (int x = divide_up(run.first, step) * step; x <= run.last; x += step) {
    if (zones[x] == SILHOUETTE)
      compare_normal(survey, x, row);
  }
}

FitCost fit_cost_of(const Form *form, const Plane *zones, const Site corners[3]) {
  Survey survey = {form, corners,
                   .area = doubled_area(corners[0], corners[1], corners[2].column, corners[2].row)};
  if (survey.area == 0)
    return (FitCost){0};

  survey.step = 1 + (int)sqrt(fabs(survey.area) / 2 / ENOUGH_SAMPLES);
  int top = form->height;
  int bottom = 0;
  for (int i = 0; i < 3; i++) {
    survey.normals[i] = form_normal(form, corners[i].column, corners[i].row);
    top = MIN(top, corners[i].row);
    bottom = MAX(bottom, corners[i].row);
  }
  for (int row = top; row <= bottom; row++)
    survey_row(&survey, plane_row(zones, row), row);

  /* However thin, a triangle that strays joins parts which should be apart. */
  if (survey.strays)
    survey.spill += (double)plane_area(zones) * stray_cost;
  /* The outline comes first, since corners far outside have no useful normals. */
  bool mends_outline = survey.on_rim.merit > 0 && survey.spill > survey.error / OUTLINE_URGENCY;
  Candidate best = mends_outline ? survey.on_rim : survey.worst;
  return (FitCost){survey.is_needed,
                   survey.is_needed && best.merit > 0 ? survey.error + survey.spill : 0,
                   best.column, best.row};
}
