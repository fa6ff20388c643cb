/* ICC colour profiles. */
#pragma once

#include "base/message.h"

/* Whether the profile's colours look as they would in sRGB. Programs embed many editions of sRGB,
 * and give its name to profiles that are not, so the test is what the profile does. */
bool icc_is_like_srgb(const void *profile, size_t size, bool *is_alike, Error *error);
