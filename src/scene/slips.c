#include "scene/slips.h"

#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

void warn_of_ignored(const YamlDocument *document, const YamlPair *pair, const char *reason,
                     const Reporter *reporter) {
  if (pair->is_referenced) return;
  Message warning;
  message_at(&warning, MESSAGE_WARNING, yaml_place(document, pair->line, pair->column),
             "the field \"%s\" is ignored; %s", pair->name, reason);
  report(reporter, &warning);
}

static bool is_near_miss(const YamlPair *pair, const char *const *known, const char **meant) {
  size_t size = strlen(pair->name);
  Suggestion suggestion = suggest_start(pair->name, size);
  *meant = "";
  for (const char *const *name = known; *name; name++) {
    if (!strcmp(*name, pair->name)) return false;
    suggest_offer(&suggestion, *name);
    if (!strcmp(*name, suggestion.best)) *meant = *name;
  }
  /* Names such as strip2 are chosen, not mistyped. */
  return size > 2 && !is_digit(pair->name[size - 1]) &&
         (suggest_is_close(&suggestion) ||
          (suggestion.distance <= 3 && !strncmp(pair->name, *meant, 4)));
}

void warn_of_near_misses(const YamlDocument *document, const YamlNode *map,
                         const char *const *known, const Reporter *reporter) {
  for (uint32_t i = 0; map->kind == YAML_MAP && i < map->count; i++) {
    const char *meant;
    char question[64];
    if (map->pairs[i].is_referenced || !is_near_miss(&map->pairs[i], known, &meant)) continue;
    snprintf(question, sizeof question, "did you mean \"%s\"?", meant);
    warn_of_ignored(document, &map->pairs[i], question, reporter);
  }
}
