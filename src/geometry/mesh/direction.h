/* Unit normals: x is right, y is up and z is toward the viewer. */
#pragma once

#include "base/vec3.h"
#include "geometry/mesh/mesh.h"

Vec3 direction_of_point(const MeshPoint *point);

/* Sets the point's normd and norma to the nearest that a mesh can hold. */
void direction_store(MeshPoint *point, Vec3 direction);

/* The direction a fraction `t` of the way from `a` to `b` on the sphere. Ends that nearly meet are
 * blended linearly, and ends that are nearly opposite go by way of (0, 0, 1). */
Vec3 direction_slerp(Vec3 a, Vec3 b, double t);

/* The same for `count` fractions at once, into planes of x, y and z. */
void direction_slerp_run(Vec3 a, Vec3 b, const double *t, int count, double *const planes[3]);

/* The tilt (normd, 0..1) and the turn (norma, from 0 to just under 1) of up to SPAN_PIXELS
 * directions. The results must not overlap `x` or `y`. */
void direction_tilts(const double *x, const double *y, int count, double *tilts);
void direction_turns(const double *x, const double *y, int count, double *turns);
