/* Art in formats that we can name but not read, and what to export instead. */
#pragma once

#include "base/message.h"

bool is_unreadable_art(const uint8_t *head, size_t size);

/* Says what a file that no format matches is. Always false. */
bool refuse_unreadable(const char *path, const uint8_t *head, size_t size, Error *error);
