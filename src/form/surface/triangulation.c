/* Insertion by walking and flipping: Lawson, "Software for C1 surface interpolation", 1977. */
#include "form/surface/triangulation.h"

#include "geometry/mesh/mesh.h"

#include <assert.h>
#include <stdlib.h>

/* A walk starts in or beside its goal, so one this long is going round in circles. */
enum { LONGEST_WALK = 1000 };

static Site site_at(const Triangulation *mesh, int x, int y) {
  return (Site){x, y, mesh_pixel_of(x, mesh->width), mesh_pixel_of(MESH_UNIT - y, mesh->height),
                NO_TIE};
}

static int coordinate_of(int pixel, int size) {
  return (int)(((int64_t)pixel * MESH_UNIT + size - 2) / (size - 1));
}

static Site site_on(const Triangulation *mesh, int column, int row) {
  return site_at(mesh, coordinate_of(column, mesh->width),
                 MESH_UNIT - coordinate_of(row, mesh->height));
}

static int turn_of(Site a, Site b, Site c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static Site corner_of(const Triangulation *mesh, int face, int corner) {
  return mesh->sites.items[mesh->faces.items[face].corners[corner % 3]];
}

/* In pixels, since the picture need not be square. Rows run downward, which flips the sign. */
bool site_is_in_circle(Site a, Site b, Site c, Site point) {
  const Site corners[3] = {a, b, c};
  double x[3];
  double y[3];
  double sum = 0;
  for (int i = 0; i < 3; i++) {
    x[i] = corners[i].column - point.column;
    y[i] = point.row - corners[i].row;
  }
  for (int i = 0; i < 3; i++)
    sum += (x[i] * x[i] + y[i] * y[i]) *
           (x[(i + 1) % 3] * y[(i + 2) % 3] - y[(i + 1) % 3] * x[(i + 2) % 3]);
  return sum > 0;
}

static int side_from(const Face *face, int site) {
  for (int side = 0; side < 2; side++) {
    if (face->corners[side] == site)
      return side;
  }
  assert(face->corners[2] == site);
  return 2;
}

bool triangulation_has_side(const Triangulation *mesh, int face, int from, int to) {
  /* The rectangle's edge may stop the way round, so both ways are tried. */
  for (int turn = 0; turn <= 2; turn += 2) {
    int index = face;
    do {
      const Face *around = &mesh->faces.items[index];
      int side = side_from(around, from);
      if (around->corners[(side + 1) % 3] == to || around->corners[(side + 2) % 3] == to)
        return true;
      index = around->across[(side + turn) % 3];
    } while (index != NO_FACE && index != face);
  }
  return false;
}

bool triangulation_is_tied(const Triangulation *mesh, int from, int to) {
  for (int tie = mesh->sites.items[from].first_tie; tie != NO_TIE; tie = mesh->ties.items[tie].next)
    if (mesh->ties.items[tie].to == to)
      return true;
  return false;
}

static bool add_tie(Triangulation *mesh, int from, int to) {
  if (!array_push(&mesh->ties, (Tie){to, mesh->sites.items[from].first_tie}))
    return false;
  mesh->sites.items[from].first_tie = (int)mesh->ties.count - 1;
  return true;
}

bool triangulation_tie(Triangulation *mesh, int from, int to) {
  if (!add_tie(mesh, from, to))
    return false;
  return add_tie(mesh, to, from);
}

/* Stores the face, and tells the one beyond its first side. */
static void set_face(Triangulation *mesh, int index, Face face) {
  mesh->faces.items[index] = face;
  if (face.across[0] == NO_FACE)
    return;
  Face *beyond = &mesh->faces.items[face.across[0]];
  beyond->across[side_from(beyond, face.corners[1])] = index;
}

/* The face's last corner is the new site. Flips the side opposite it if that is better. */
static bool flip(Triangulation *mesh, int index) {
  Face face = mesh->faces.items[index];
  int other_index = face.across[0];
  if (other_index == NO_FACE || triangulation_is_tied(mesh, face.corners[0], face.corners[1]))
    return false;

  Face other = mesh->faces.items[other_index];
  int side = side_from(&other, face.corners[1]);
  int far = other.corners[(side + 2) % 3];
  Site a = corner_of(mesh, index, 0);
  Site b = corner_of(mesh, index, 1);
  Site site = corner_of(mesh, index, 2);
  Site d = mesh->sites.items[far];
  if (!site_is_in_circle(a, b, site, d) || turn_of(a, d, site) <= 0 || turn_of(d, b, site) <= 0)
    return false;

  set_face(mesh, index,
           (Face){{face.corners[0], far, face.corners[2]},
                  {other.across[(side + 1) % 3], other_index, face.across[2]}});
  set_face(mesh, other_index,
           (Face){{far, face.corners[1], face.corners[2]},
                  {other.across[(side + 2) % 3], face.across[1], index}});
  if (face.across[1] != NO_FACE)
    mesh->faces.items[face.across[1]].across[2] = other_index;
  return true;
}

/* NO_FACE if the walk goes round in circles, as it may where rounding has spoilt a flip. */
static int locate(const Triangulation *mesh, Site site, int face) {
  for (int steps = 0; steps < LONGEST_WALK; steps++) {
    int side = 0;
    while (side < 3 &&
           turn_of(corner_of(mesh, face, side), corner_of(mesh, face, side + 1), site) >= 0)
      side++;
    if (side == 3)
      return face;
    face = mesh->faces.items[face].across[side];
    if (face == NO_FACE)
      break;
  }
  return NO_FACE;
}

/* The sides around the site, in order, each as the first side of a face to be. */
typedef struct {
  Face sides[4];
  int reused[2];
  int count, reused_count;
  bool is_open; /* the site is on the rectangle's edge */
} Cavity;

static void add_sides(Cavity *cavity, const Triangulation *mesh, int index, int first, int count) {
  const Face *face = &mesh->faces.items[index];
  cavity->reused[cavity->reused_count++] = index;
  for (int side = first; side < first + count; side++)
    cavity->sides[cavity->count++] =
        (Face){{face->corners[side % 3], face->corners[(side + 1) % 3]}, {face->across[side % 3]}};
}

static Cavity cavity_around(const Triangulation *mesh, Site site, int index) {
  Cavity cavity = {0};
  int touched = 0;
  int side = 0;
  for (int i = 0; i < 3; i++) {
    if (!turn_of(corner_of(mesh, index, i), corner_of(mesh, index, i + 1), site)) {
      touched++;
      side = i;
    }
  }
  bool is_at_corner = touched > 1;
  if (is_at_corner)
    return cavity;

  const Face *face = &mesh->faces.items[index];
  if (touched && triangulation_is_tied(mesh, face->corners[side], face->corners[(side + 1) % 3]))
    return cavity;

  add_sides(&cavity, mesh, index, side + 1, 3 - touched);
  cavity.is_open = touched && face->across[side] == NO_FACE;
  if (touched && !cavity.is_open)
    add_sides(&cavity, mesh, face->across[side],
              side_from(&mesh->faces.items[face->across[side]], face->corners[side]), 2);
  return cavity;
}

/* Joins each side to the newest site. The arrays have room already. */
static void fill_cavity(Triangulation *mesh, Cavity *cavity) {
  int *made = mesh->changed.items;
  int count = cavity->count;
  for (int i = 0; i < count; i++)
    made[i] = i < cavity->reused_count ? cavity->reused[i] : (int)mesh->faces.count++;

  for (int i = 0; i < count; i++) {
    Face *side = &cavity->sides[i];
    side->corners[2] = (int)mesh->sites.count - 1;
    side->across[1] = cavity->is_open && i == count - 1 ? NO_FACE : made[(i + 1) % count];
    side->across[2] = cavity->is_open && i == 0 ? NO_FACE : made[(i + count - 1) % count];
    set_face(mesh, made[i], *side);
  }
  mesh->changed.count = (size_t)count;
}

static bool restore_delaunay(Triangulation *mesh) {
  for (size_t i = 0; i < mesh->changed.count; i++) {
    int index = mesh->changed.items[i];
    while (flip(mesh, index)) {
      if (!array_push(&mesh->changed, mesh->faces.items[index].across[1]))
        return false;
    }
  }
  return true;
}

bool triangulation_insert(Triangulation *mesh, int column, int row, int face) {
  Site site = site_on(mesh, column, row);
  mesh->changed.count = 0;
  mesh->latest_site = NO_SITE;
  face = locate(mesh, site, face);
  if (face == NO_FACE)
    return true;

  mesh->latest_face = face;
  for (int i = 0; i < 3; i++) {
    Site corner = corner_of(mesh, face, i);
    if (corner.x == site.x && corner.y == site.y)
      mesh->latest_site = mesh->faces.items[face].corners[i];
  }
  Cavity cavity = cavity_around(mesh, site, face);
  if (!cavity.count)
    return true;

  if (!array_push(&mesh->sites, site))
    return false;
  if (!array_reserve(&mesh->faces, 2) || !array_reserve(&mesh->changed, 4))
    return false;
  mesh->latest_site = (int)mesh->sites.count - 1;
  fill_cavity(mesh, &cavity);
  return restore_delaunay(mesh);
}

bool triangulation_start(Triangulation *mesh, int width, int height, PixelBounds bounds) {
  assert(bounds.left < bounds.right && bounds.top < bounds.bottom);
  *mesh = (Triangulation){width, height};
  for (int i = 0; i < 4; i++) {
    Site corner =
        site_on(mesh, i % 2 ? bounds.right : bounds.left, i / 2 ? bounds.top : bounds.bottom);
    if (!array_push(&mesh->sites, corner))
      return false;
  }

  static const Face halves[] = {{{3, 0, 1}, {1, NO_FACE, NO_FACE}},
                                {{0, 3, 2}, {0, NO_FACE, NO_FACE}}};
  for (int i = 0; i < 2; i++) {
    if (!array_push(&mesh->faces, halves[i]) || !array_push(&mesh->changed, i))
      return false;
  }
  return true;
}

void triangulation_free(Triangulation *mesh) {
  free(mesh->sites.items);
  free(mesh->faces.items);
  free(mesh->changed.items);
  free(mesh->ties.items);
  *mesh = (Triangulation){0};
}
