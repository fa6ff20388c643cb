/* A scene, compiled to a hierarchy of nodes. An object that is used many times in one way is one
 * node. */
#pragma once

#include "base/matrix.h"
#include "base/text.h"
#include "base/workspace.h"

#include <assert.h>

/* The first four are numbered as a BVH refers to them. */
typedef enum {
  NODE_BOX,
  NODE_INSTANCE,
  NODE_STRIP,
  NODE_PROCEDURAL,
  NODE_RAY,
  NODE_POINT
} NodeKind;

typedef struct {
  Matrix to_world, to_object;
  uint32_t id, custom_index, mask, sbt_record_offset;
} Instance;

enum { INHERITED_COLOUR = -1, BOX_CORNERS = 8 };

/* The points of a ray's node. Its range holds the least t in x, and the greatest in y. */
enum { RAY_ORIGIN, RAY_DIRECTION, RAY_RANGE, RAY_POINTS };

/* Only boxes and instances have children, and an instance has exactly one. A strip has at least
 * three points, and exactly three in a scene that was compiled for a BVH. */
typedef struct SceneNode {
  NodeKind kind;
  int32_t colour; /* 0xRRGGBB. It is inherited on the way down, so that colour alone makes no new
                     node. */
  Box bounds;     /* empty if nothing in it counts */
  bool is_solid;  /* it is or holds geometry, and so is in the BVH */
  bool has_rays, is_opaque, is_headless, has_own_index;
  bool is_flipped; /* a triangle from an odd place in its strip: its first two vertices change
                      places */
  uint32_t geometry_index, primitive_index;
  uint32_t number; /* for a writer's use; 0 until then */
  size_t count;    /* of children or points */
  struct SceneNode **children;
  const Vec3 *points; /* a strip's; a procedural's min and max; the point; a ray's */
  union {
    const Instance *instance;
    const struct SceneNode *as_written; /* of a box that was regrouped */
  };
} SceneNode;

typedef struct {
  bool is_for_bvh;      /* strips are split, and what cannot be inverted is transformed in place */
  bool boxes_root;      /* a root that is not a box gets one around it */
  bool wraps_instances; /* each instance holds a box */
  bool splits_strips;   /* into triangles */
  bool counts_marks;    /* rays and points count in bounds */
  bool doubles_boxes;   /* each box holds either one child or only boxes */
  bool is_compatible;   /* with scene-builder, where that departs from the specification */
  int most_levels;      /* of instancing; 0 is no limit */
  int box_size;         /* the most children of a box: at least 2, or 0 for no limit */
  const Reporter *reporter;
} SceneOptions;

typedef struct {
  bool has_eye, has_target;
  Vec3 eye, target, up;
  double fov; /* vertical, in degrees */
} Camera;

/* It owns its nodes, which last until scene_free. */
typedef struct {
  Workspace space;
  SceneNode *root; /* NULL in an empty scene */
  Camera camera;
  uint64_t primitives;
} Scene;

/* The caller frees the scene even after a failure. */
bool scene_compile(Scene *scene, const Text *text, const SceneOptions *options, Error *error);
void scene_free(Scene *scene);

/* Triangle `index` of a strip, wound as the first is. */
static inline void strip_triangle(const SceneNode *strip, size_t index, Vec3 corners[3]) {
  assert(strip->kind == NODE_STRIP && index + 2 < strip->count);

  bool is_flipped = (index + strip->is_flipped) % 2;
  corners[0] = strip->points[index + is_flipped];
  corners[1] = strip->points[index + !is_flipped];
  corners[2] = strip->points[index + 2];
}

/* Its bits choose the high side of x, y and z. */
static inline Vec3 box_corner(Box box, int corner) {
  return (Vec3){corner & 1 ? box.high.x : box.low.x, corner & 2 ? box.high.y : box.low.y,
                corner & 4 ? box.high.z : box.low.z};
}

static inline Vec3 ray_point(const SceneNode *ray, double t) {
  assert(ray->kind == NODE_RAY);
  return vec3_combine(1, ray->points[RAY_ORIGIN], t, ray->points[RAY_DIRECTION]);
}

static inline Vec3 ray_start(const SceneNode *ray) {
  return ray_point(ray, ray->points[RAY_RANGE].x);
}

static inline Vec3 ray_end(const SceneNode *ray) {
  return ray_point(ray, ray->points[RAY_RANGE].y);
}
