#include "form/surface/fit_cost.h"

#include <stdlib.h>

/* Points on the margin's rim make an outline whose sides stay clear of the silhouette. */
typedef enum { FAR, NEAR, RIM, MARGIN, SILHOUETTE } Zone;

/* What a pixel that is covered for nothing costs, beside the squared error of a normal. */
static const double near_cost = 0.03, far_cost = 0.3, stray_cost = 1e-5;

bool fit_cost_zones(const Surface *surface, Plane *zones, Error *error) {
  int margin = MAX(2, MAX(surface->width, surface->height) / 512);
  const int widths[] = {[SILHOUETTE] = 0, [MARGIN] = margin - 1, [RIM] = 1, [NEAR] = 2 * margin};
  Plane reach;
  bool ok = plane_copy(&reach, &surface->silhouette.coverage, error) &&
            plane_make(zones, surface->width, surface->height, error);
  for (Zone zone = SILHOUETTE; ok && zone > FAR; zone--) {
    plane_dilate(&reach, widths[zone]);
    for (size_t i = 0; i < plane_area(zones); i++)
      zones->values[i] += reach.values[i] != 0;
  }
  free(reach.values);
  return ok;
}

typedef struct {
  double merit;
  int column, row;
} Candidate;

typedef struct {
  const Surface *surface;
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
  for (int i = 0; i < 3; i++)
    mixed = vec3_combine(
        1, mixed,
        doubled_area(survey->corners[(i + 1) % 3], survey->corners[(i + 2) % 3], column, row) /
            survey->area,
        survey->normals[i]);
  Vec3 miss = vec3_subtract(vec3_unit(mixed), surface_normal(survey->surface, column, row));
  double error =
      vec3_dot(miss, miss) * plane_at(&survey->surface->silhouette.coverage, column, row) / 255;
  survey->error += error * survey->step * survey->step;
  consider(survey, &survey->worst, column, row, error);
}

/* Covers the same pixels as the scanline renderer. */
static void survey_row(Survey *survey, const uint8_t *zones, int row) {
  double left = INFINITY;
  double right = -INFINITY;
  for (int i = 0; i < 3; i++) {
    Site a = survey->corners[i];
    Site b = survey->corners[(i + 1) % 3];
    if (a.row == b.row || row < MIN(a.row, b.row) || row > MAX(a.row, b.row))
      continue;
    double x = a.column + (double)(b.column - a.column) * (row - a.row) / (b.row - a.row);
    left = MIN(left, x), right = MAX(right, x);
  }
  int first = (int)ceil(left);
  int last = (int)right;
  int far = 0;
  int near = 0;
  int inside = 0;
  int rim = 0;
  for (int x = first; x <= last; x++)
    far += zones[x] == FAR, near += zones[x] == NEAR, inside += zones[x] == SILHOUETTE,
        rim += zones[x] == RIM;
  survey->spill += far * far_cost + near * near_cost, survey->is_needed |= inside > 0;
  survey->strays |= far > 0;
  /* A sliver can pass between the pixels of the rim, and the picture's edge can cut the rim off. */
  int width = survey->surface->width;
  bool is_edge_row = row == 0 || row == survey->surface->height - 1;
  bool has_edge = is_edge_row || first == 0 || last == width - 1;
  for (int x = first; (near + rim || has_edge) && x <= last; x++) {
    bool is_rim = zones[x] == RIM || (zones[x] > RIM && (is_edge_row || x == 0 || x == width - 1));
    if (is_rim || zones[x] == NEAR)
      consider(survey, &survey->on_rim, x, row, is_rim ? 1 : 0.05);
  }
  for (int x = divide_up(first, survey->step) * survey->step;
       inside && row % survey->step == 0 && x <= last; x += survey->step)
    if (zones[x] == SILHOUETTE)
      compare_normal(survey, x, row);
}

FitCost fit_cost_of(const Surface *surface, const Plane *zones, const Site corners[3]) {
  enum { ENOUGH_SAMPLES = 400 };
  Survey survey = {surface, corners,
                   .area = doubled_area(corners[0], corners[1], corners[2].column, corners[2].row)};
  if (survey.area == 0)
    return (FitCost){0};
  survey.step = 1 + (int)sqrt(fabs(survey.area) / 2 / ENOUGH_SAMPLES);
  int top = surface->height;
  int bottom = 0;
  for (int i = 0; i < 3; i++) {
    survey.normals[i] = surface_normal(surface, corners[i].column, corners[i].row);
    top = MIN(top, corners[i].row), bottom = MAX(bottom, corners[i].row);
  }
  for (int row = top; row <= bottom; row++)
    survey_row(&survey, plane_row(zones, row), row);
  /* However thin, a triangle that strays joins parts which should be apart. */
  if (survey.strays)
    survey.spill += (double)plane_area(zones) * stray_cost;
  /* The outline comes first, since corners far outside have no useful normals. */
  bool mends_outline = survey.on_rim.merit > 0 && survey.spill > survey.error / 8;
  Candidate best = mends_outline ? survey.on_rim : survey.worst;
  return (FitCost){survey.is_needed,
                   survey.is_needed && best.merit > 0 ? survey.error + survey.spill : 0,
                   best.column, best.row};
}
