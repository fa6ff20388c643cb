/* A token's first character picks its scanner. The NUL after the text stops each of them. */
#include "language/shastina/shastina.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const char white_space[] = " \t\n";
static const char ends_token[] = " \t\n#()[],%;}\"{";

static size_t skip_blanks_and_comments(const char *bytes, size_t at) {
  for (;;) {
    at += strspn(bytes + at, white_space);
    if (bytes[at] != '#')
      return at;
    at += strcspn(bytes + at, "\n");
  }
}

static bool refuse(const Token *token, const char *feature, Error *error) {
  return fail_at(error, token->place, "Shastina %s are not supported in Lilac's files", feature);
}

/* string = '"' { any character but '"' and '\' | '\' any character } '"' */
static bool scan_string(Token *token, Error *error) {
  const char *end = token->start + 1;
  while (*end && *end != '"') {
    bool is_escape = end[0] == '\\' && end[1];
    end += is_escape ? 2 : 1;
  }
  if (!*end) {
    fail_at(error, token->place, "this string has no closing quote");
    text_hint_lookalike(token->place, strcspn(token->start, "\n"), error);
    return false;
  }

  token->kind = TOKEN_STRING;
  token->size = (int)(end + 1 - token->start);
  return text_require_utf8(token->place, (size_t)token->size, error);
}

/* end = '|;' { white space } */
static bool scan_end(const Tokenizer *tokenizer, Token *token, Error *error) {
  token->kind = TOKEN_END;
  token->size = 2;
  if (tokenizer->in_metacommand)
    return fail_at(error, token->place, "the file ends inside a metacommand: a ; is missing");

  Place rest = token->place;
  rest.offset += (size_t)token->size + strspn(token->start + token->size, white_space);
  if (rest.offset != rest.text->size)
    return fail_at(error, rest, "only white space may follow the end marker |;");
  return true;
}

/* metacommand = '%' { word | number | string } ';' */
static bool scan_metacommand_mark(Tokenizer *tokenizer, Token *token, Error *error) {
  bool opens = token->start[0] == '%';
  if (opens && tokenizer->in_metacommand) {
    fail_at(error, token->place, "metacommands do not nest");
    return fail_hint(error, "end the one before with ;");
  }
  if (!opens && !tokenizer->in_metacommand)
    return fail_at(error, token->place, "this ; closes no metacommand");

  tokenizer->in_metacommand = opens;
  token->kind = opens ? TOKEN_META_OPEN : TOKEN_META_CLOSE;
  return true;
}

static bool require_visible_ascii(const Token *token, Error *error) {
  for (int i = 0; i < token->size; i++) {
    unsigned char byte = (unsigned char)token->start[i];
    if (byte > ' ' && byte <= '~')
      continue;

    Place place = {token->place.text, token->place.offset + (size_t)i};
    if (byte < 0x80)
      return fail_at(error, place, "unexpected control character 0x%02X", byte);
    if (!text_require_utf8(place, (size_t)(token->size - i), error))
      return false;
    fail_at(error, place, "characters outside ASCII may stand only in strings and comments");
    text_hint_lookalike(place, 1, error);
    return false;
  }
  return true;
}

static bool scan_word(const Tokenizer *tokenizer, Token *token, Error *error) {
  char first = token->start[0];
  token->size = (int)strcspn(token->start, ends_token);
  if (!require_visible_ascii(token, error))
    return false;

  if (token->start[token->size] == '{')
    return refuse(token, "curly strings", error);
  if (token->start[token->size] == '"') {
    refuse(token, "string prefixes", error);
    return fail_hint(error, "put a space before the quote, or look for a missing one before it");
  }
  if (!tokenizer->in_metacommand && strchr("?@=:", first))
    return refuse(token, "variables", error);

  bool is_number = is_digit(first) || first == '+' || first == '-';
  token->kind = is_number ? TOKEN_NUMBER : TOKEN_WORD;
  return true;
}

static bool scan(Tokenizer *tokenizer, Token *token, Error *error) {
  switch (token->start[0]) {
  case 0:
    fail_at(error, token->place, "the end marker |; is missing");
    return fail_hint(error, "end the file with |; on a line of its own");
  case '(':
  case ')':
    return refuse(token, "groups", error);
  case ',':
    refuse(token, "arrays and their commas", error);
    return fail_hint(error, "separate values with spaces alone");
  case '[':
  case ']':
    return refuse(token, "arrays", error);
  case '{':
  case '}':
    return refuse(token, "curly strings", error);
  case '%':
  case ';':
    return scan_metacommand_mark(tokenizer, token, error);
  case '"':
    return scan_string(token, error);
  default:
    if (!strncmp(token->start, "|;", 2))
      return scan_end(tokenizer, token, error);
    return scan_word(tokenizer, token, error);
  }
}

bool shastina_next(Tokenizer *tokenizer, Token *token, Error *error) {
  const Text *text = tokenizer->text;
  assert(tokenizer->at <= text->size);
  size_t at = skip_blanks_and_comments(text->bytes, tokenizer->at);
  *token = (Token){.place = {text, at}, .start = text->bytes + at, .size = 1};

  if (!scan(tokenizer, token, error)) {
    /* A missing quote swaps strings and code from there on, so it is the likelier cause. */
    if (tokenizer->long_string.text)
      fail_at(error, tokenizer->long_string, "this string has no closing quote on its line");
    return false;
  }

  if (!tokenizer->long_string.text && memchr(token->start, '\n', (size_t)token->size))
    tokenizer->long_string = token->place;
  tokenizer->at = at + (size_t)token->size;
  return true;
}

bool shastina_close(Tokenizer *tokenizer, const char *name, Error *error) {
  Token token;
  if (!shastina_next(tokenizer, &token, error))
    return false;
  if (token.kind != TOKEN_META_CLOSE)
    return fail_at(error, token.place, "expected ; to end %%%s, but found %.*s", name,
                   TOKEN_SHOWN(&token));
  return true;
}

/* It may return false without filling in the error. */
static bool read_signature_name(Tokenizer *tokenizer, const char *name, Error *error) {
  Token token;
  if (!shastina_next(tokenizer, &token, error))
    return false;
  if (token.kind != TOKEN_META_OPEN)
    return false;

  if (!shastina_next(tokenizer, &token, error))
    return false;
  return token_is_word(&token, name);
}

/* signature = '%' name ';' */
bool shastina_signature(Tokenizer *tokenizer, const char *name, Error *error) {
  const Text *text = tokenizer->text;
  Place start = {text, skip_blanks_and_comments(text->bytes, 0)};
  if (read_signature_name(tokenizer, name, error))
    return shastina_close(tokenizer, name, error);

  fail_at(error, start, "the file %s begin with the signature %%%s;",
          start.offset == text->size ? "is empty, but must" : "must", name);
  text_hint_lookalike(start, strcspn(text->bytes + start.offset, "\n"), error);
  return false;
}

bool shastina_has_signature(const Text *text, const char *name) {
  Error ignored;
  return read_signature_name(&(Tokenizer){.text = text}, name, &ignored);
}

bool token_is_word(const Token *token, const char *word) {
  return token->kind == TOKEN_WORD && strlen(word) == (size_t)token->size &&
         !memcmp(token->start, word, (size_t)token->size);
}

/* integer = [ '+' | '-' ] digit { digit } */
bool token_integer(const Token *token, int32_t *value, Error *error) {
  bool is_negative = token->start[0] == '-';
  bool has_sign = is_negative || token->start[0] == '+';
  int first_digit = has_sign ? 1 : 0;
  int64_t limit = is_negative ? -(int64_t)INT32_MIN : INT32_MAX;

  /* Past the limit the magnitude stops growing, so that it cannot overflow. */
  int64_t magnitude = 0;
  int at = first_digit;
  for (; at < token->size && is_digit(token->start[at]); at++)
    if (magnitude <= limit)
      magnitude = magnitude * 10 + (token->start[at] - '0');

  if (at == first_digit || at < token->size)
    return fail_at(error, token->place, "expected a whole decimal number, but found %.*s",
                   TOKEN_SHOWN(token));
  if (magnitude > limit)
    return fail_at(error, token->place, "the number %.*s is outside the 32-bit range",
                   TOKEN_SHOWN(token));
  *value = (int32_t)(is_negative ? -magnitude : magnitude);
  return true;
}

static bool unescape(const Token *token, char *value, Error *error) {
  int closing_quote = token->size - 1;
  for (int i = 1; i < closing_quote; i++) {
    if (token->start[i] == '\\') {
      Place backslash = {token->place.text, token->place.offset + (size_t)i};
      i++;
      if (token->start[i] != '\\' && token->start[i] != '"') {
        fail_at(error, backslash, "unknown escape: a string may hold only \\\\ and \\\"");
        return fail_hint(error, "in a path, write / between folders, or double the backslash");
      }
    }
    *value++ = token->start[i];
  }
  *value = 0;
  return true;
}

char *token_string(const Token *token, Error *error) {
  assert(token->kind == TOKEN_STRING);

  /* Dropping the quotes leaves room for the NUL. */
  char *value = malloc((size_t)token->size);
  if (!value) {
    fail_memory(error);
    return NULL;
  }

  if (!unescape(token, value, error)) {
    free(value);
    return NULL;
  }
  return value;
}
