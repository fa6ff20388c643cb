/* The editor's routes that answer with a picture. */
#pragma once

#include "app/editor/editor.h"

/* Each returns an HTTP status. The last two take a mesh as the request's body. */
int editor_flat_picture(Editor *editor, const Request *request, Response *response, Error *error);
int editor_lit_picture(Editor *editor, const Request *request, Response *response, Error *error);
int editor_normal_map(Editor *editor, const Request *request, Response *response, Error *error);
