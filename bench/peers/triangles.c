/* triangles FILE.mesh WIDTH HEIGHT OUT.png: draws chunks of "XYZC" triangles on llvmpipe. */
#include "mesa.h"

#include "geometry/holos/holos.h"

#include <endian.h>

static void swap_words(uint8_t *bytes, size_t count, size_t stride, size_t words) {
  for (size_t i = 0; i < count; i++)
    for (uint32_t *word = (uint32_t *)(bytes + i * stride);
         word < (uint32_t *)(bytes + i * stride) + words; word++)
      *word = be32toh(*word);
}

static void draw_submesh(const Chunk *chunk, const Submesh *submesh) {
  require(submesh->primitive == TRIANGLES && submesh->vertex_size == 16 && submesh->index_size == 4,
          "the wrong kind of mesh");
  uint8_t *vertices = chunk->bytes + submesh->vertices;
  uint8_t *indices = chunk->bytes + submesh->indices;
  swap_words(vertices, submesh->vertex_count, 16, 3);
  swap_words(indices, submesh->index_count, 4, 1);
  glVertexPointer(3, GL_FLOAT, 16, vertices);
  glColorPointer(4, GL_UNSIGNED_BYTE, 16, vertices + 12);
  glDrawElements(GL_TRIANGLES, (GLsizei)submesh->index_count, GL_UNSIGNED_INT, indices);
}

int main(int count, char **words) {
  require(count == 5, "usage: triangles FILE.mesh WIDTH HEIGHT OUT.png");
  Holos holos;
  Error error;
  require(holos_read_chunks(&holos, words[1], &error), error.text);
  Canvas canvas = canvas_open(atoi(words[2]), atoi(words[3]), 24);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_LEQUAL);
  glScalef(1, -1, 1); /* OpenGL's rows run upward */
  glEnableClientState(GL_VERTEX_ARRAY);
  glEnableClientState(GL_COLOR_ARRAY);
  ARRAY_EACH (call, &holos.calls) {
    Chunk chunk;
    holos_chunk(&holos, call, &chunk);
    for (size_t i = 0; i < chunk.count; i++)
      draw_submesh(&chunk, &chunk.submeshes[i]);
  }
  canvas_save(&canvas, words[4]);
  holos_free(&holos);
}
