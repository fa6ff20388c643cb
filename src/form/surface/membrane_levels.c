/* Makes a membrane's coarser levels by aggregation. Nodes merge only if they are in one cell of two
 * by two and firmly linked there, so a cut stays open on every level. */
#include "form/surface/membrane.h"

#include "base/pages.h"

#include <assert.h>
#include <stdlib.h>

/* A link is firm if it has this share of the weight of its weaker end's best. */
static const float firm_share = 0.3F;

typedef struct {
  uint32_t x, y;
} Cell;

/* The level that is being merged: the grid itself if `level` is NULL. */
typedef struct {
  const Membrane *membrane;
  const MembraneLevel *level;
  size_t count;
  const float *anchors;
  uint32_t *parents;
  Cell *cells;      /* where each node of a level lies */
  float *stiffness; /* each node's best weight */
} Fine;

typedef struct {
  const Link *items;
  size_t count;
} Links;

static inline Links links_of(const Fine *fine, uint32_t node, Link buffer[4]) {
  const MembraneLevel *level = fine->level;
  if (level)
    return (Links){level->links.items + level->first_link[node],
                   level->first_link[node + 1] - level->first_link[node]};

  const Membrane *grid = fine->membrane;
  uint32_t width = (uint32_t)grid->width;
  buffer[0] = (Link){node - width, grid->below[node - width]};
  buffer[1] = (Link){node - 1, grid->right[node - 1]};
  buffer[2] = (Link){node + 1, grid->right[node]};
  buffer[3] = (Link){node + width, grid->below[node]};
  return (Links){buffer, 4};
}

static inline Cell coarse_cell(const Fine *fine, uint32_t node) {
  uint32_t width = (uint32_t)fine->membrane->width;
  Cell cell = fine->level ? fine->cells[node] : (Cell){node % width, node / width};
  return (Cell){cell.x / 2, cell.y / 2};
}

static void measure_stiffness(const Fine *fine) {
  if (!fine->level) {
    const float *right = fine->membrane->right;
    const float *below = fine->membrane->below;
    size_t width = (size_t)fine->membrane->width;
    for (size_t i = width; i < fine->count; i++) {
      float across = MAX(right[i - 1], right[i]);
      float down = MAX(below[i - width], below[i]);
      fine->stiffness[i] = MAX(across, down);
    }
    return;
  }
  for (uint32_t node = 0; node < fine->count; node++) {
    Links links = links_of(fine, node, NULL);
    for (size_t i = 0; i < links.count; i++)
      fine->stiffness[node] = MAX(fine->stiffness[node], links.items[i].weight);
  }
}

/* The fine nodes of each coarse one, in turn. */
typedef struct {
  uint32_t *members;
  size_t member_count;
  ARRAY(Cell) cells; /* by coarse node */
} Groups;

static void gather_group(const Fine *fine, uint32_t seed, Cell cell, Groups *groups) {
  uint32_t parent = (uint32_t)groups->cells.count - 1;
  size_t next = groups->member_count;
  fine->parents[seed] = parent;
  groups->members[groups->member_count++] = seed;
  while (next < groups->member_count) {
    uint32_t node = groups->members[next++];
    Link buffer[4];
    Links links = links_of(fine, node, buffer);
    for (size_t i = 0; i < links.count; i++) {
      Link link = links.items[i];
      if (fine->parents[link.to] || link.weight <= 0)
        continue;
      Cell other = coarse_cell(fine, link.to);
      if (other.x != cell.x || other.y != cell.y)
        continue;
      if (link.weight < firm_share * MIN(fine->stiffness[node], fine->stiffness[link.to]))
        continue;
      fine->parents[link.to] = parent;
      groups->members[groups->member_count++] = link.to;
    }
  }
}

/* A node with no links keeps the parent 0, since relaxing solves it exactly. */
static bool gather_groups(const Fine *fine, Groups *groups) {
  if (!array_push(&groups->cells, (Cell){0}))
    return false;
  for (uint32_t node = 0; node < fine->count; node++) {
    if (fine->parents[node] || fine->stiffness[node] <= 0)
      continue;
    Cell cell = coarse_cell(fine, node);
    if (!array_push(&groups->cells, cell))
      return false;
    gather_group(fine, node, cell, groups);
  }
  return true;
}

static inline float in_series(float a, float b) {
  return a * b / (a + b);
}

/* The middle of a coarse node is half a fine link further from all that is beyond it. */
static bool add_member(const Fine *fine, uint32_t node, MembraneLevel *coarse) {
  uint32_t parent = fine->parents[node];
  float stiffness = fine->stiffness[node];
  if (fine->anchors[node] > 0)
    coarse->anchors[parent] += in_series(fine->anchors[node], 2 * stiffness);

  Link buffer[4];
  Links links = links_of(fine, node, buffer);
  if (!array_reserve(&coarse->links, links.count))
    return false;
  for (size_t i = 0; i < links.count; i++) {
    Link link = links.items[i];
    uint32_t to = fine->parents[link.to];
    if (to == parent || link.weight <= 0)
      continue;
    size_t at = coarse->first_link[parent];
    while (at < coarse->links.count && coarse->links.items[at].to != to)
      at++;
    if (at == coarse->links.count)
      coarse->links.items[coarse->links.count++] = (Link){to, 0};
    coarse->links.items[at].weight +=
        in_series(link.weight, (stiffness + fine->stiffness[link.to]) / 2);
  }
  return true;
}

static float inverse_of(float total) {
  return total > 0 ? 1 / total : 0;
}

static bool join_groups(const Fine *fine, const Groups *groups, MembraneLevel *coarse) {
  size_t count = groups->cells.count;
  coarse->count = count;
  coarse->first_link = calloc(count + 1, sizeof *coarse->first_link);
  coarse->anchors = calloc(count, sizeof *coarse->anchors);
  coarse->inverses = calloc(count, sizeof *coarse->inverses);
  coarse->parents = calloc(count, sizeof *coarse->parents);
  if (!coarse->first_link || !coarse->anchors || !coarse->inverses || !coarse->parents)
    return false;
  if (!array_reserve(&coarse->links, 4 * count))
    return false;

  size_t member = 0;
  for (uint32_t node = 1; node < count; node++) {
    for (; member < groups->member_count && fine->parents[groups->members[member]] == node;
         member++) {
      if (!add_member(fine, groups->members[member], coarse))
        return false;
    }
    coarse->first_link[node + 1] = (uint32_t)coarse->links.count;

    float total = coarse->anchors[node];
    for (size_t i = coarse->first_link[node]; i < coarse->links.count; i++)
      total += coarse->links.items[i].weight;
    coarse->inverses[node] = inverse_of(total);
  }
  return true;
}

/* Makes `coarse`, and turns `fine` to it. */
static bool coarsen(Fine *fine, MembraneLevel *coarse) {
  Groups groups = {malloc(fine->count * sizeof *groups.members)};
  fine->stiffness = pages_allocate(fine->count, sizeof *fine->stiffness);
  bool ok = groups.members && fine->stiffness;
  if (ok) {
    measure_stiffness(fine);
    ok = gather_groups(fine, &groups);
  }
  if (ok)
    ok = join_groups(fine, &groups, coarse);

  free(groups.members);
  free(fine->stiffness);
  free(fine->cells);
  *fine = (Fine){fine->membrane,  coarse,          coarse->count,
                 coarse->anchors, coarse->parents, groups.cells.items};
  return ok;
}

static void measure_grid(Membrane *membrane) {
  size_t width = (size_t)membrane->width;
  for (int y = 1; y < membrane->height - 1; y++) {
    size_t row = (size_t)y * width;
    for (size_t i = row + 1; i < row + width - 1; i++) {
      float links = (membrane->right[i - 1] + membrane->right[i]) +
                    (membrane->below[i - width] + membrane->below[i]);
      membrane->inverses[i] = inverse_of(links + membrane->anchors[i]);
    }

    ColumnRange range = {1, membrane->width - 1};
    while (range.first < range.end && membrane->inverses[row + (size_t)range.first] == 0)
      range.first++;
    while (range.first < range.end && membrane->inverses[row + (size_t)range.end - 1] == 0)
      range.end--;
    membrane->rows[y] = range;
  }
}

bool membrane_prepare(Membrane *membrane, Error *error) {
  assert(!membrane->inverses);
  size_t size = membrane_size(membrane);
  membrane->inverses = pages_allocate(size, sizeof *membrane->inverses);
  membrane->parents = pages_allocate(size, sizeof *membrane->parents);
  membrane->rows = calloc((size_t)membrane->height, sizeof *membrane->rows);
  if (!membrane->inverses || !membrane->parents || !membrane->rows)
    return fail_memory(error);
  measure_grid(membrane);

  Fine fine = {membrane, NULL, size, membrane->anchors, membrane->parents};
  bool ok = true;
  while (ok && membrane->level_count < MOST_MEMBRANE_LEVELS) {
    MembraneLevel *coarse = &membrane->levels[membrane->level_count++];
    ok = coarsen(&fine, coarse);
    if (!coarse->links.count)
      break;
  }
  free(fine.cells);
  if (!ok)
    return fail_memory(error);
  return true;
}

bool membrane_make(Membrane *membrane, int width, int height, Error *error) {
  assert(width >= 3 && height >= 3);
  *membrane = (Membrane){width, height};
  size_t size = membrane_size(membrane);
  membrane->right = pages_allocate(size, sizeof *membrane->right);
  membrane->below = pages_allocate(size, sizeof *membrane->below);
  membrane->anchors = pages_allocate(size, sizeof *membrane->anchors);
  if (!membrane->right || !membrane->below || !membrane->anchors)
    return fail_memory(error);
  return true;
}

void membrane_free(Membrane *membrane) {
  for (int i = 0; i < membrane->level_count; i++) {
    MembraneLevel *level = &membrane->levels[i];
    free(level->links.items);
    free(level->first_link);
    free(level->anchors);
    free(level->inverses);
    free(level->parents);
  }
  free(membrane->right);
  free(membrane->below);
  free(membrane->anchors);
  free(membrane->inverses);
  free(membrane->parents);
  free(membrane->rows);
  *membrane = (Membrane){0};
}
