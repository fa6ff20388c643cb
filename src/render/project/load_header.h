/* The header of a load script. */
#pragma once

#include "language/shastina/shastina.h"
#include "render/project/load_script.h"

/* The script starts zeroed, and the caller frees it even after a failure. Leaves the first token of
 * the body in `token`. */
bool load_header_parse(LoadScript *script, Tokenizer *tokenizer, Token *token, Error *error);

/* Whether the name is one or more ASCII letters, digits and underscores. */
bool is_plain_name(const char *name);
