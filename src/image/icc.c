#include "image/icc.h"

#include <lcms2.h>
#include <stdlib.h>

static bool keeps_colours(cmsHTRANSFORM transform, bool is_grey) {
  static const uint8_t probes[][3] = {{64, 64, 64},  {128, 128, 128}, {200, 200, 200},
                                      {200, 80, 80}, {80, 200, 80},   {80, 80, 200}};
  enum { TOLERANCE = 3 }; /* enough for a plain gamma of 2.2 */
  for (size_t i = 0; i < COUNT_OF(probes); i++) {
    uint8_t seen[3];
    cmsDoTransform(transform, probes[i], seen, 1);
    for (int c = 0; c < 3; c++)
      if (abs(seen[c] - probes[i][is_grey ? 0 : c]) > TOLERANCE) return false;
  }
  return true;
}

bool icc_is_like_srgb(const void *profile, size_t size) {
  cmsHPROFILE own = cmsOpenProfileFromMem(profile, (cmsUInt32Number)size);
  cmsHPROFILE srgb = cmsCreate_sRGBProfile();
  bool is_grey = own && cmsGetColorSpace(own) == cmsSigGrayData;
  cmsHTRANSFORM transform =
      own && srgb ? cmsCreateTransform(own, is_grey ? TYPE_GRAY_8 : TYPE_RGB_8, srgb, TYPE_RGB_8,
                                       INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE)
                  : NULL;
  bool is_alike = transform && keeps_colours(transform, is_grey);
  if (transform) cmsDeleteTransform(transform);
  if (own) cmsCloseProfile(own);
  if (srgb) cmsCloseProfile(srgb);
  return is_alike;
}
