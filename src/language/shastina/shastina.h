/* The Shastina tokenizer, for the part of the language that Lilac's formats use. It refuses the
 * rest (groups, arrays, variables, curly strings and string prefixes), each by name. */
#pragma once

#include "base/text.h"

typedef enum {
  TOKEN_END,        /* the marker |; with only white space after it */
  TOKEN_META_OPEN,  /* % */
  TOKEN_META_CLOSE, /* ; */
  TOKEN_WORD,       /* an operation, or a name inside a metacommand */
  TOKEN_NUMBER,     /* anything that starts with a digit or a sign */
  TOKEN_STRING,
} TokenKind;

/* It points into the text, which must outlive it. */
typedef struct {
  TokenKind kind;
  Place place;
  const char *start; /* in the text, quotes included */
  int size;
} Token;

/* A longer token is cut, so that it does not swamp its message. */
enum { TOKEN_MOST_SHOWN = 60 };

/* The arguments for "%.*s" that show a token in a message. */
#define TOKEN_SHOWN(token) MIN((token)->size, TOKEN_MOST_SHOWN), (token)->start

/* Start one as (Tokenizer){.text = text}. */
typedef struct {
  const Text *text;
  size_t at;
  bool in_metacommand;
  Place long_string; /* the first that ran over a line end */
} Tokenizer;

bool shastina_next(Tokenizer *tokenizer, Token *token, Error *error);

/* Reads the first metacommand, which must be %name; */
bool shastina_signature(Tokenizer *tokenizer, const char *name, Error *error);
bool shastina_has_signature(const Text *text, const char *name);

/* Reads the ; that ends the metacommand `name`. */
bool shastina_close(Tokenizer *tokenizer, const char *name, Error *error);

bool token_is_word(const Token *token, const char *word);

/* Reads a decimal integer of 32 bits, with or without a sign. */
bool token_integer(const Token *token, int32_t *value, Error *error);

/* A string token's value with \\ and \" undone. The caller frees it. */
char *token_string(const Token *token, Error *error);
