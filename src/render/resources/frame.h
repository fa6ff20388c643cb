/* The frame adapter's parts, for kinds that stream a PNG too. */
#pragma once

#include "image/png/png_reader.h"
#include "shader/resource/resource.h"

/* Fails unless the image has the size of the output. */
bool frame_check_size(const Resource *resource, const PngHeader *image, Error *error);

/* As in a ResourceKind. They keep the resource's `state` for themselves. */
bool frame_open(Resource *resource, const Reporter *reporter, Error *error);
bool frame_fill(Resource *resource, const Band *band, void *data, Error *error);
const void *frame_pixels(const Resource *resource, const FilledBand *filled, Span span,
                         void *scratch);
void frame_close(Resource *resource);
