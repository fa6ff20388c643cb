/* glsl JOBS.glsl JOB WIDTH HEIGHT OUT.png: runs one of the workload's shaders on llvmpipe. */
#include "mesa.h"

#include "image/png/png_reader.h"

static GLuint use_shader(const char *path, const char *job) {
  Error error;
  Text text;
  require(text_load(&text, path, &error), error.text);
  const char *parts[] = {"#version 330\n#define JOB ", job, "\n", text.bytes};
  GLuint program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, COUNT_OF(parts), parts);
  text_free(&text);
  glUseProgram(program);
  return program;
}

static void start_texture(GLuint program, const char *name, int unit) {
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_2D, unit + 1);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glUniform1i(glGetUniformLocation(program, name), unit);
}

static void load_png(GLuint program, const char *name, const char *path, int unit) {
  if (glGetUniformLocation(program, name) < 0)
    return;
  Error error;
  PngHeader header;
  PngReader *reader = png_reader_open(path, &header, &error);
  void *pixels = reader ? png_reader_whole(reader, &error) : NULL;
  require(pixels, error.text);
  start_texture(program, name, unit);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, header.width, header.height, 0, GL_RGBA,
               GL_UNSIGNED_BYTE, pixels);
  png_reader_close(reader);
  free(pixels);
}

static void load_normals(GLuint program, const Canvas *canvas, int unit) {
  if (glGetUniformLocation(program, "normals") < 0)
    return;
  size_t size = 4 * (size_t)canvas->width * canvas->height;
  void *codes = malloc(size);
  FILE *file = fopen("normals.raw", "rb");
  require(file && codes, "cannot read normals.raw");
  require(fread(codes, size, 1, file), "cannot read normals.raw");
  start_texture(program, "normals", unit);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RG16, canvas->width, canvas->height, 0, GL_RG,
               GL_UNSIGNED_SHORT, codes);
  fclose(file);
  free(codes);
}

int main(int count, char **words) {
  require(count == 6, "usage: glsl JOBS.glsl JOB WIDTH HEIGHT OUT.png");
  Canvas canvas = canvas_open(atoi(words[3]), atoi(words[4]), 0);
  GLuint program = use_shader(words[1], words[2]);
  glUniform2f(glGetUniformLocation(program, "size"), (float)canvas.width, (float)canvas.height);
  load_png(program, "art", "art.png", 0);
  load_png(program, "paper", "paper.png", 1);
  load_normals(program, &canvas, 2);
  glRecti(-1, -1, 1, 1);
  canvas_save(&canvas, words[5]);
}
