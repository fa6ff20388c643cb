/* Writes pixels that are in memory already. */
#pragma once

#include "image/formats/artwork.h"
#include "render/pipeline/pipeline.h"

/* At its own depth, with its colour space and resolution. It must outlive the picture. */
Picture artwork_picture(const Artwork *artwork, const Reporter *reporter);
