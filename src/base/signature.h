/* Tells well-known binary files by their first bytes, to say what a wrong file really is. */
#pragma once

#include "base/common.h"

/* No more of a file's start is looked at. */
enum { SIGNATURE_BYTES = 16 };

/* A phrase such as "a JPEG image", or NULL. */
const char *signature_describe(const void *bytes, size_t size);
