/* The image resources of a PSD file: its resolution, its profile, and what its channels are. */
#include "image/formats/psd.h"

enum {
  RESOURCE_RESOLUTION = 1005,
  RESOURCE_CHANNEL_NAMES = 1006,
  RESOURCE_PROFILE = 1039,
  RESOURCE_TRANSPARENT_INDEX = 1047,
  RESOURCE_CHANNEL_IDS = 1053,
  RESOURCE_VERSION = 1057,
};

enum { SMALLEST_RESOURCE = 12 }; /* anything less at the end is padding */

/* The numbers are pixels an inch, whatever units the file would have them shown in. */
static Resolution read_resolution(PsdCursor data) {
  static const double fixed_one = 1 << 16;
  double across = (double)psd_number(&data, 4) / fixed_one;
  psd_take(&data, 4);
  double down = (double)psd_number(&data, 4) / fixed_one;
  return resolution_per_inch(across, down);
}

/* Saved selections and spot colours have names. So may the transparency, which comes first. */
static void read_channel_names(Psd *psd, PsdCursor data) {
  int count = 0;
  for (; data.left && count < PSD_MOST_CHANNELS; count++) {
    PsdCursor name = psd_section(&data, 1);
    if (count == 0 && name.left == strlen("Transparency") && psd_starts_with(name, "Transparency"))
      psd->says_merged_has_alpha = true;
  }
  psd->named_channel_count = MAX(psd->named_channel_count, count);
}

/* The transparency has the number 0, in whatever language it is named. */
static void read_channel_ids(Psd *psd, PsdCursor data) {
  int count = (int)MIN(data.left / 4, PSD_MOST_CHANNELS);
  if (count && psd_number(&data, 4) == 0)
    psd->says_merged_has_alpha = true;
  psd->named_channel_count = MAX(psd->named_channel_count, count);
}

/* Without Maximize Compatibility, Photoshop writes a stand-in for the merged picture. */
static void read_version(Psd *psd, PsdCursor data) {
  psd_take(&data, 4);
  bool is_real = psd_number(&data, 1) != 0;
  if (data.is_short)
    return;
  psd->says_merged_is_real = is_real;
  psd->says_merged_is_false = !is_real;
}

static void read_resource(Psd *psd, int id, PsdCursor data) {
  switch (id) {
  case RESOURCE_RESOLUTION:
    psd->file->artwork->resolution = read_resolution(data);
    break;
  case RESOURCE_CHANNEL_NAMES:
    read_channel_names(psd, data);
    break;
  case RESOURCE_PROFILE:
    psd->profile = data;
    break;
  case RESOURCE_TRANSPARENT_INDEX:
    if (data.left >= 2)
      psd->transparent_index = (int)psd_number(&data, 2);
    break;
  case RESOURCE_CHANNEL_IDS:
    read_channel_ids(psd, data);
    break;
  case RESOURCE_VERSION:
    read_version(psd, data);
    break;
  default:
    break;
  }
}

/* resource = signature id name data, the last two each padded to an even size */
bool psd_read_resources(Psd *psd, PsdCursor section) {
  while (section.left >= SMALLEST_RESOURCE) {
    /* Other programs' resources have other signatures, and numbers of their own. */
    bool is_adobes = psd_starts_with(section, "8BIM");
    psd_take(&section, PSD_KEY_SIZE);
    int id = (int)psd_number(&section, 2);
    PsdCursor name = psd_section(&section, 1);
    psd_take(&section, (name.left + 1) % 2);
    PsdCursor data = psd_section(&section, 4);
    if (section.is_short)
      return art_damaged(psd->file, "image resource %d runs past the end of its section", id);

    if (is_adobes)
      read_resource(psd, id, data);
    /* Some programs leave the padding out. */
    if (section.left && !psd_starts_with(section, "8BIM"))
      psd_take(&section, data.left % 2);
  }
  return true;
}
