#include "lilac/lilac.h"

const char *lilac_version(void) { return LILAC_VERSION; }
