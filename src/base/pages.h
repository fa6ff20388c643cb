/* Memory for whole pictures. */
#pragma once

#include "base/common.h"

/* Like calloc, and released with free. A large block asks for huge pages, because faulting it in
 * 4 KiB at a time costs more than most passes over it. */
void *pages_allocate(size_t count, size_t size);
