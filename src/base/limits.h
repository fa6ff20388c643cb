/* The limits on input. docs/limits.md states each one. */
#pragma once

enum {
  LIMIT_IMAGE_SIDE = 262144,
  LIMIT_WHOLE_IMAGE_MEGAPIXELS = 256, /* of 2^20 pixels each, so 16384 x 16384 fits */
  LIMIT_RESOURCES = 1024,
  LIMIT_MESH_POINTS = 1000000,
  LIMIT_MESH_TRIANGLES = 4000000,
  LIMIT_TEXT_MIB = 512,
  LIMIT_SCRIPT_MEMORY_MIB = 1024,
  LIMIT_THREADS = 256,
};
