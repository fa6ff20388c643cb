/* The pieces of layered art. */
#pragma once

#include "form/parts/layer_roles.h"
#include "form/parts/piece.h"
#include "form/parts/silhouette.h"

/* If the art has things on a background, makes a mask of them, for the caller to free. Otherwise it
 * leaves the mask without pixels. */
bool layers_mask_subject(const Artwork *art, const LayerRole *roles, Bitmap *mask, Error *error);

/* Cuts the things into pieces, shares the rest of the silhouette out among them, and draws the
 * lines on them. Sets the budget to 0 if the layers do not account for the picture. */
bool layers_cut_pieces(Pieces *pieces, const FormSources *sources, const LayerRole *roles,
                       const Silhouette *silhouette, Error *error);

/* Draws lines on the pieces that show beneath them: those from layers before `end`. */
void pieces_draw_lines(Pieces *pieces, Rectangle place, const Plane *ink, size_t end);
