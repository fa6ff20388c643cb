/* A load script that parses must be complete, and edit only what it declares. */
#include "fuzz.h"

#include "render/project/load_script.h"

static bool parse(const Text *text, Error *error) {
  LoadScript script;
  bool ok = load_script_parse(&script, text, error);
  REQUIRE(!ok || (script.width > 0 && script.height > 0 && script.script_path && script.function));
  ARRAY_EACH (edit, &script.edits)
    REQUIRE(!ok || MAX(edit->first, edit->second) < script.declarations.count);
  load_script_free(&script);
  return ok;
}

FUZZ_TEXT(parse)
