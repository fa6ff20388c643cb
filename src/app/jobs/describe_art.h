/* Says what a file of art holds. */
#pragma once

#include "image/formats/artwork.h"

/* One line, such as "a GIF image of 64 x 64 with 8 frames". */
void art_summarise(const Artwork *artwork, char *text, size_t size);

/* A line for each of its colours, resolution, layers, frames and tags that is worth one. */
void art_list_contents(const Artwork *artwork, Printer *out);
