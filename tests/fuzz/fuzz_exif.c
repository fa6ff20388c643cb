/* The input is a block of Exif. Whatever it says, a turn by it must keep every pixel. */
#include "fuzz.h"

#include "image/formats/exif.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Exif exif = exif_read(data, size);
  REQUIRE(exif.orientation <= ORIENTATION_ANTICLOCKWISE);
  REQUIRE(!exif.resolution.across == !exif.resolution.down);
  REQUIRE(MAX(exif.resolution.across, exif.resolution.down) <= INT32_MAX);

  uint32_t stored[] = {1, 2, 4, 8, 16, 32};
  uint32_t turned[COUNT_OF(stored)] = {0};
  bool swaps = orientation_swaps_sides(exif.orientation);
  Bitmap upright = {turned, swaps ? 2 : 3, swaps ? 3 : 2, 8};
  exif_copy_upright(&(Bitmap){stored, 3, 2, 8}, exif.orientation, &upright);

  uint32_t seen = 0;
  for (size_t i = 0; i < COUNT_OF(turned); i++)
    seen |= turned[i];
  REQUIRE(seen == 63);
  return 0;
}
