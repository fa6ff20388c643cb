/* A file of mesh chunks that can be read must also draw, and be written as a script. */
#include "fuzz.h"
#include "rasterise.h"

#include "geometry/draw/obj.h"
#include "geometry/holos/holos.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Error error;
  Holos holos;
  DrawList list = {0};
  /* Here a read past the end is also past the block. */
  chunk_read(&(Chunk){0}, data, size, 0, &error);

  bool ok = holos_read_chunks(&holos, as_file(data, size), &error);
  if (ok)
    ok = holos_to_draw_list(&holos, 1, &list, &error);
  if (ok) {
    rasterise(&list);
    draw_list_save_obj(&list, "/dev/null", &error);
    REQUIRE(holos_save_script(&holos, "/dev/null", &error));
  }
  draw_list_free(&list);
  holos_free(&holos);
  return 0;
}
