/* The frame adapter's parts, for kinds that stream a PNG too. */
#pragma once

#include "shader/resource/resource.h"

/* Fails unless the image has the size of the output. */
/* Fails unless the image has the output's size. If that is still 0, it becomes the image's. */
bool frame_check_size(Resource *resource, int width, int height, Error *error);

/* As in a ResourceKind. They keep the resource's `state` for themselves. */
bool frame_open(Resource *resource, const Reporter *reporter, Error *error);

/* For a map, in any format of art. A plain PNG still streams. */
bool frame_open_map(Resource *resource, const Reporter *reporter, Error *error);

bool frame_fill(Resource *resource, const Band *band, void *data, Error *error);
const void *frame_pixels(const Resource *resource, const FilledBand *filled, Span span,
                         void *scratch);
void frame_close(Resource *resource);
