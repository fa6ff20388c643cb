#include "app/jobs/identify.h"

#include "base/path.h"
#include "language/sandbox/sandbox.h"
#include "language/shastina/shastina.h"

#include <string.h>

static const struct {
  const char *noun, *endings[2];
} kinds[] = {
    [FILE_PNG] = {"a PNG image", {".png"}},
    [FILE_LOAD_SCRIPT] = {"a load script", {".lilac"}},
    [FILE_MESH] = {"a mesh", {".lmesh", ".json"}},
    [FILE_PALETTE] = {"a palette", {".rpal"}},
    [FILE_LUA] = {"a Lua script", {".lua"}},
    [FILE_CHUNKS] = {"a file of mesh chunks", {".mesh"}},
    [FILE_SCENE] = {"a scene", {".yaml", ".yml"}},
};

const char *file_kind_noun(FileKind kind) {
  return kinds[kind].noun;
}

bool file_kind_by_ending(const char *path, FileKind *kind) {
  for (*kind = 0; *kind < COUNT_OF(kinds); ++*kind)
    for (size_t i = 0; i < COUNT_OF(kinds->endings); i++)
      if (kinds[*kind].endings[i] && path_has_ending(path, kinds[*kind].endings[i]))
        return true;
  return false;
}

/* Such a file may well exist, and would be lost. */
static bool is_of_another_format(const char *path, bool may_be_mesh) {
  static const char *const foreign[] = {".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".tif", ".tiff",
                                        ".tga", ".exr",  ".psd", ".kra",  ".xcf", ".svg", ".obj"};
  FileKind kind;
  if (file_kind_by_ending(path, &kind))
    return kind != FILE_PNG && !(kind == FILE_MESH && may_be_mesh);
  for (size_t i = 0; i < COUNT_OF(foreign); i++)
    if (path_has_ending(path, foreign[i]))
      return true;
  return false;
}

bool picture_check_ending(const char *path, bool may_be_mesh, Error *error) {
  return !is_of_another_format(path, may_be_mesh) ||
         fail(error, NULL, "the picture is a PNG, but \"%s\" has the ending of another format",
              path);
}

static const char *first_content(const Text *text) {
  const char *at = text->bytes;
  while (*(at += strspn(at, " \t\n")) == '#')
    at += strcspn(at, "\n");
  return at;
}

static bool is_palette_record(const char *line) {
  size_t digits = 0;
  while (hex_digit(line[digits]) >= 0)
    digits++;
  return digits == 6 && line[digits + strspn(line + digits, " \t")] == '"';
}

/* A field such as `data:` or a list's first item, perhaps after ---, neither of which Lua allows.
 */
static bool starts_as_yaml(const char *content) {
  if (!strncmp(content, "%YAML", 5))
    return true;
  if (!strncmp(content, "---\n", 4))
    content += 3 + strspn(content + 3, " \n");
  const char *end = content + (*content == '"');
  while (is_word_character(*end) || (*end == '-' && end > content && end[-1] != '-'))
    end++;
  end += *content == '"' && *end == '"';
  return end > content ? end[0] == ':' && strchr(" \n", end[1]) : !strncmp(content, "- ", 2);
}

/* JSON is YAML too. */
static bool is_scene_in_braces(const char *content) {
  return *content == '{' && !strstr(content, "\"points\"") && !strstr(content, "\"tris\"") &&
         (strstr(content, "data") || strstr(content, "strip"));
}

static bool kind_by_content(const Text *text, FileKind *kind) {
  const char *content = first_content(text);
  if (shastina_has_signature(text, "lilac-load"))
    *kind = FILE_LOAD_SCRIPT;
  else if (starts_as_yaml(content) || is_scene_in_braces(content))
    *kind = FILE_SCENE;
  else if (shastina_has_signature(text, "lilac-mesh") || *content == '{')
    *kind = FILE_MESH;
  else if (is_palette_record(content))
    *kind = FILE_PALETTE;
  else
    return false;
  return true;
}

bool file_identify(InputFile *file, const char *path, Error *error) {
  *file = (InputFile){.path = path, .kind = FILE_PNG};
  if (path_starts_with(path, "\x89PNG"))
    return true;
  FileKind named;
  bool has_known_ending = file_kind_by_ending(path, &named);
  if (path_starts_with(path, CHUNK_MAGIC) ||
      (has_known_ending && named == FILE_CHUNKS && path_is_binary(path))) {
    file->kind = FILE_CHUNKS;
    return true;
  }
  /* The PNG reader can say best what is wrong with a file that claims to be one. */
  if (!text_load(&file->text, path, error))
    return has_known_ending && named == FILE_PNG;
  if (!strncmp(file->text.bytes + strspn(file->text.bytes, "{ \t\n"), "\"tlas\"", 6))
    return fail(error, path, "this is a BVH, which Lilac writes but does not read");
  bool is_in_braces = *first_content(&file->text) == '{' && !strstr(file->text.bytes, "\"tris\"");
  if (!(has_known_ending && named == FILE_SCENE && is_in_braces) &&
      kind_by_content(&file->text, &file->kind))
    return true;
  file->kind = has_known_ending ? named : FILE_LUA;
  if (has_known_ending ||
      (*first_content(&file->text) && sandbox_compile(&file->text, NULL, error)))
    return true;
  fail_at(error, ((Place){&file->text, (size_t)(first_content(&file->text) - file->text.bytes)}),
          "this is in no format that Lilac reads");
  return fail_hint(error,
                   "give it its usual ending, such as .lilac, .lmesh or .rpal, to learn more");
}

bool file_load_holos(const InputFile *file, const HolosTarget *target, Holos *holos, Error *error) {
  if (file->kind == FILE_CHUNKS)
    return holos_read_chunks(holos, file->path, error);
  return holos_run_script(holos, file->path, &file->text, target, error);
}
