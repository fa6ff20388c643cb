/* Finds and unpacks the entries of a ZIP archive in memory, with libzip. */
#include "image/formats/zip_archive.h"

#include "base/library.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

/* clang-format off */
#define ZIP_FUNCTIONS(F) \
  F(zip_source_buffer_create) F(zip_source_free) F(zip_open_from_source) F(zip_discard) \
  F(zip_get_num_entries) F(zip_stat_index) F(zip_fopen_index) F(zip_fread) F(zip_fclose) \
  F(zip_error_init) F(zip_error_fini) F(zip_error_code_zip)
/* clang-format on */
LIBRARY_TABLE(ZipLibrary, ZIP_FUNCTIONS);

struct ZipArchive {
  ArtFile *file;
  ZipLibrary library;
  zip_t *zip;
  ZipEntry *entries; /* in the order of compare_names */
  size_t count;
  const char *folder; /* the start of some entry's name, which all names are looked up within */
  size_t folder_size;
};

enum {
  LONGEST_PRINTED_NAME = 100,
  DEFLATE_BEST_RATIO = 1032, /* a match of 258 bytes takes two bits at the least */
};

/* The header before each entry's data, as in PKWARE's APPNOTE, section 4.3.7. */
enum { PACKED_SIZE_AT = 18, NAME_SIZE_AT = 26, EXTRA_SIZE_AT = 28, HEADER_SIZE = 30 };

bool zip_name_is_printable(const char *name, size_t size) {
  for (size_t i = 0; i < size; i++) {
    if (name[i] < ' ' || name[i] > '~')
      return false;
  }
  return size > 0 && size <= LONGEST_PRINTED_NAME;
}

static size_t get_little_endian(const uint8_t *bytes, size_t size) {
  size_t value = 0;
  for (size_t i = size; i > 0; i--)
    value = value << 8 | bytes[i - 1];
  return value;
}

/* The list of entries comes last, so libzip cannot say where a file without one stops. */
static bool refuse_cut(ArtFile *file) {
  size_t at = 0;
  while (file->size - at >= HEADER_SIZE && !memcmp(file->bytes + at, "PK\3\4", 4)) {
    const uint8_t *header = file->bytes + at;
    const char *name = (const char *)header + HEADER_SIZE;
    size_t name_size = get_little_endian(header + NAME_SIZE_AT, 2);
    uint64_t length = (uint64_t)get_little_endian(header + PACKED_SIZE_AT, 4) + HEADER_SIZE +
                      name_size + get_little_endian(header + EXTRA_SIZE_AT, 2);
    size_t left = file->size - at;
    if (length <= left) {
      at += length;
      continue;
    }

    if (HEADER_SIZE + name_size <= left && zip_name_is_printable(name, name_size))
      return art_cut_short(file, "its entry %.*s", (int)name_size, name);
    break;
  }
  return art_cut_short(file, "or before the list of entries that ends a ZIP archive");
}

/* libzip often reports a failed allocation as some other fault, so errno decides. */
static bool fail_to_list(ArtFile *file, int code) {
  if (errno == ENOMEM || code == ZIP_ER_MEMORY)
    return fail_memory(file->error);
  if (code == ZIP_ER_NOZIP)
    return refuse_cut(file);
  return art_damaged(file, "the list of entries in its ZIP archive cannot be read");
}

static bool open_zip(ZipArchive *archive) {
  const ZipLibrary *library = &archive->library;
  ArtFile *file = archive->file;
  zip_error_t fault;
  library->zip_error_init(&fault);
  errno = 0;
  zip_source_t *source = library->zip_source_buffer_create(file->bytes, file->size, 0, &fault);
  if (source)
    archive->zip = library->zip_open_from_source(source, ZIP_RDONLY, &fault);

  if (!archive->zip) {
    fail_to_list(file, library->zip_error_code_zip(&fault));
    library->zip_source_free(source);
  }
  library->zip_error_fini(&fault);
  return archive->zip != NULL;
}

/* Some archivers on Windows write backslashes. */
static int name_character(char c) {
  return c == '\\' ? '/' : (unsigned char)c;
}

/* pyora starts names with a slash. */
static const char *without_root(const char *name) {
  if (name[0] == '.' && name_character(name[1]) == '/')
    name++;
  return name_character(name[0]) == '/' ? name + 1 : name;
}

/* As strncmp. */
static int compare_names(const char *a, const char *b, size_t most) {
  for (size_t i = 0; i < most; i++) {
    int difference = name_character(a[i]) - name_character(b[i]);
    if (difference || !a[i])
      return difference;
  }
  return 0;
}

static int compare_entries(const void *a, const void *b) {
  const ZipEntry *first = a;
  const ZipEntry *second = b;
  int order = compare_names(first->name, second->name, SIZE_MAX);
  if (order)
    return order;
  return first->index < second->index ? -1 : 1;
}

static bool list_entries(ZipArchive *archive) {
  size_t count = (size_t)archive->library.zip_get_num_entries(archive->zip, 0);
  archive->entries = calloc(count + 1, sizeof *archive->entries);
  if (!archive->entries)
    return fail_memory(archive->file->error);

  for (size_t i = 0; i < count; i++) {
    zip_stat_t status;
    errno = 0;
    if (archive->library.zip_stat_index(archive->zip, i, 0, &status) != 0)
      return fail_to_list(archive->file, ZIP_ER_INCONS);
    archive->entries[i] = (ZipEntry){without_root(status.name), i, status.size};
  }
  archive->count = count;
  qsort(archive->entries, count, sizeof *archive->entries, compare_entries);
  return true;
}

ZipArchive *zip_archive_open(ArtFile *file) {
  ZipArchive *archive = calloc(1, sizeof *archive);
  if (!archive) {
    fail_memory(file->error);
    return NULL;
  }

  archive->file = file;
  bool ok = load_ZipLibrary(&archive->library, ZIP_SONAME, "read OpenRaster and Krita files",
                            file->error);
  if (ok)
    ok = open_zip(archive);
  if (ok)
    ok = list_entries(archive);
  if (ok)
    return archive;
  zip_archive_close(archive);
  return NULL;
}

void zip_archive_close(ZipArchive *archive) {
  if (!archive)
    return;
  if (archive->zip)
    archive->library.zip_discard(archive->zip);
  free(archive->entries);
  free(archive);
}

/* Of equal names the last counts, since a file may be updated by appending to it. */
const ZipEntry *zip_archive_find(const ZipArchive *archive, const char *name) {
  const ZipEntry *found = NULL;
  size_t low = 0;
  size_t high = archive->count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    const ZipEntry *entry = &archive->entries[middle];
    int order = compare_names(entry->name, archive->folder, archive->folder_size);
    if (!order)
      order = compare_names(entry->name + archive->folder_size, without_root(name), SIZE_MAX);

    if (!order)
      found = entry;
    if (order <= 0)
      low = middle + 1;
    else
      high = middle;
  }
  return found;
}

bool zip_archive_enter(ZipArchive *archive, const char *name) {
  if (zip_archive_find(archive, name))
    return true;

  for (size_t i = 0; i < archive->count; i++) {
    const char *path = archive->entries[i].name;
    const char *slash = strpbrk(path, "/\\");
    if (slash && !strcmp(slash + 1, name)) {
      archive->folder = path;
      archive->folder_size = (size_t)(slash + 1 - path);
      return true;
    }
  }
  return false;
}

static bool fail_to_unpack(ArtFile *file, const char *what) {
  if (errno == ENOMEM)
    return fail_memory(file->error);
  return art_damaged(file, "%s does not unpack to what the ZIP archive lists", what);
}

/* Both formats allow only stored and deflated entries, which also bounds how far one can grow. */
static bool check_packing(ZipArchive *archive, const ZipEntry *entry, const char *what) {
  ArtFile *file = archive->file;
  zip_stat_t status;
  if (archive->library.zip_stat_index(archive->zip, entry->index, 0, &status) != 0)
    return fail_to_unpack(file, what);

  const char *obstacle = NULL;
  if (status.encryption_method != ZIP_EM_NONE)
    obstacle = "is locked with a password";
  else if (status.comp_method != ZIP_CM_STORE && status.comp_method != ZIP_CM_DEFLATE)
    obstacle = "is compressed by a method other than Deflate";
  if (obstacle) {
    fail(file->error, file->path, "in the %s file, %s %s", file->format->name, what, obstacle);
    return fail_hint(file->error, "save it again from a painting program, or export it as PNG");
  }

  if (status.comp_size > file->size || status.size / DEFLATE_BEST_RATIO > status.comp_size)
    return art_damaged(file, "%s claims more bytes than the file can hold", what);
  return true;
}

/* libzip compares the checksum once it meets the end. */
static bool unpack(const ZipLibrary *library, zip_file_t *stream, uint8_t *bytes, size_t size,
                   bool is_whole) {
  for (size_t done = 0; done < size;) {
    zip_int64_t count = library->zip_fread(stream, bytes + done, size - done);
    if (count <= 0)
      return false;
    done += (size_t)count;
  }

  uint8_t more;
  return !is_whole || library->zip_fread(stream, &more, 1) == 0;
}

bool zip_archive_read(ZipArchive *archive, const ZipEntry *entry, const char *what, void *bytes,
                      size_t size) {
  assert(size <= entry->size);
  errno = 0;
  if (!check_packing(archive, entry, what))
    return false;
  zip_file_t *stream = archive->library.zip_fopen_index(archive->zip, entry->index, 0);
  if (!stream)
    return fail_to_unpack(archive->file, what);

  bool ok = unpack(&archive->library, stream, bytes, size, size == entry->size);
  if (!ok)
    fail_to_unpack(archive->file, what);
  archive->library.zip_fclose(stream);
  return ok;
}
