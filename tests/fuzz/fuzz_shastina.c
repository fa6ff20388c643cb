/* Each token must lie within the text, and an integer must read as it does with strtol. */
#include "fuzz.h"

#include "language/shastina/shastina.h"

static bool tokenize(const Text *text, Error *error) {
  Tokenizer tokenizer = {.text = text};
  for (Token token; shastina_next(&tokenizer, &token, error);) {
    if (token.kind == TOKEN_END)
      return true;
    REQUIRE(token.size > 0 && token.start + token.size <= text->bytes + text->size);
    int32_t value;
    if (token.kind == TOKEN_NUMBER && token_integer(&token, &value, error))
      REQUIRE(value == strtol(token.start, NULL, 10));
    if (token.kind == TOKEN_STRING)
      free(token_string(&token, error));
  }
  return false;
}

FUZZ_TEXT(tokenize)
