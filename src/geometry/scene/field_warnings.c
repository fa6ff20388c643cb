#include "geometry/scene/field_warnings.h"

#include "base/suggest.h"

#include <string.h>

void warn_of_ignored(const YamlDocument *document, const YamlPair *pair, const char *reason,
                     const Reporter *reporter) {
  if (pair->is_referenced)
    return;
  Message warning;
  message_at(&warning, MESSAGE_WARNING, yaml_place(document, pair->line, pair->column),
             "the field \"%s\" is ignored; %s", pair->name, reason);
  report(reporter, &warning);
}

static bool is_ascii(const char *text) {
  while (*text && (unsigned char)*text < 0x80)
    text++;
  return !*text;
}

static bool is_near_miss(const YamlPair *pair, const char *const *known, const char **meant) {
  size_t size = strlen(pair->name);
  Suggestion suggestion = suggest_start(pair->name, size);
  *meant = "";
  for (const char *const *name = known; *name; name++) {
    if (!strcmp(*name, pair->name))
      return false;
    suggest_offer(&suggestion, *name);
    if (!strcmp(*name, suggestion.best))
      *meant = *name;
  }
  /* Names such as strip2 are chosen, not mistyped. */
  return size > 2 && !is_digit(pair->name[size - 1]) &&
         (suggest_is_close(&suggestion) ||
          (suggestion.distance <= 3 && !strncmp(pair->name, *meant, 4)));
}

void warn_of_near_misses(const YamlDocument *document, const YamlNode *map,
                         const char *const *known, const Reporter *reporter) {
  for (uint32_t i = 0; map->kind == YAML_MAP && i < map->count; i++) {
    const YamlPair *pair = &map->pairs[i];
    const char *meant;
    Message advice;
    if (pair->is_referenced)
      continue;
    advice.hint[0] = 0;
    if (is_near_miss(pair, known, &meant))
      message_hint(&advice, "did you mean \"%s\"?", meant);
    /* Finding a place takes time on a long line, and nearly all names are plain. */
    if (!is_ascii(pair->name))
      text_hint_lookalike(yaml_place(document, pair->line, pair->column), strlen(pair->name),
                          &advice);
    if (advice.hint[0])
      warn_of_ignored(document, pair, advice.hint, reporter);
  }
}
