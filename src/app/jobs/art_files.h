/* From files of art to files of results: the jobs of relight and inflate. */
#pragma once

#include "app/jobs/art_outputs.h"

typedef struct {
  FormOptions form;
  PictureOptions picture; /* its reporter is set for each file */
  const Look *look;       /* NULL for a normal map, or for a mesh if the path has a mesh's ending */
  int most_triangles;
} ArtJob;

bool art_job_run(const ArtJob *job, const char *art_path, const char *output_path,
                 const Reporter *reporter, Error *error);

/* Writes a PNG in the folder for each piece of art. A failure goes to the reporter, and the rest
 * are still done. False if any failed. */
bool art_job_run_all(const ArtJob *job, const char *const *art_paths, size_t count,
                     const char *folder, const Reporter *reporter);
