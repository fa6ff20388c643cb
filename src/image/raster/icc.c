/* Asks Little CMS what a profile does to a few colours. */
#include "image/raster/icc.h"

#include "base/arena.h"

#include <lcms2_plugin.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

/* Little CMS uses some blocks without checking them, so a failure must not return to it. */
typedef struct {
  Arena arena;
  jmp_buf escape;
  bool can_escape;
} Memory;

/* A block's size lies before it, for reallocate. */
static void *allocate(cmsContext context, cmsUInt32Number size) {
  Memory *memory = cmsGetContextUserData(context);
  size_t *block = arena_allocate(&memory->arena, 1, sizeof *block + size);
  if (!block && memory->can_escape)
    longjmp(memory->escape, 1);
  if (block)
    *block++ = size;
  return block;
}

static void *reallocate(cmsContext context, void *old, cmsUInt32Number size) {
  void *block = allocate(context, size);
  if (block && old)
    memcpy(block, old, MIN(size, ((size_t *)old)[-1]));
  return block;
}

static void release(cmsContext context, void *block) {
  (void)context;
  (void)block;
}

static bool keeps_colours(cmsHTRANSFORM transform, bool is_grey) {
  static const uint8_t probes[][3] = {{64, 64, 64},  {128, 128, 128}, {200, 200, 200},
                                      {200, 80, 80}, {80, 200, 80},   {80, 80, 200}};
  enum { TOLERANCE = 3 }; /* enough for a plain gamma of 2.2 */
  for (size_t i = 0; i < COUNT_OF(probes); i++) {
    uint8_t seen[3];
    cmsDoTransform(transform, probes[i], seen, 1);
    for (int c = 0; c < 3; c++)
      if (abs(seen[c] - probes[i][is_grey ? 0 : c]) > TOLERANCE)
        return false;
  }
  return true;
}

static bool compare(cmsContext context, Memory *memory, const void *profile, size_t size,
                    bool *is_alike) {
  if (setjmp(memory->escape))
    return false;
  memory->can_escape = true;
  cmsHPROFILE own = cmsOpenProfileFromMemTHR(context, profile, (cmsUInt32Number)size);
  if (!own)
    return true;
  bool is_grey = cmsGetColorSpace(own) == cmsSigGrayData;
  cmsHTRANSFORM transform = cmsCreateTransformTHR(
      context, own, is_grey ? TYPE_GRAY_8 : TYPE_RGB_8, cmsCreate_sRGBProfileTHR(context),
      TYPE_RGB_8, INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE);
  *is_alike = transform && keeps_colours(transform, is_grey);
  return true;
}

bool icc_is_like_srgb(const void *profile, size_t size, bool *is_alike, Error *error) {
  Memory memory = {0};
  cmsPluginMemHandler plugin = {
      {cmsPluginMagicNumber, 2060, cmsPluginMemHandlerSig}, allocate, release, reallocate};
  cmsContext context = cmsCreateContext(&plugin, &memory);
  *is_alike = false;
  bool ok = false;
  if (context) {
    ok = compare(context, &memory, profile, size, is_alike);
    memory.can_escape = false;
    cmsDeleteContext(context);
  }

  arena_free(&memory.arena);
  if (!ok)
    return fail_memory(error);
  return true;
}
