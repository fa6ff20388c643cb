/* Renders a load script with liblilac, and prints it as text.
 *
 *   sketch SCRIPT.lilac */
#include <lilac/lilac.h>

#include <stdio.h>

static void print_message(void *user, const lilac_message *message) {
  (void)user;
  if (message->path[0])
    fprintf(stderr, "%s:%d: ", message->path, message->line);
  fprintf(stderr, "%s\n", message->text);
}

/* Two characters a pixel, since a character is twice as high as it is wide. */
static bool print_row(void *user, const lilac_row *row) {
  static const char inks[] = " .:-=+*#%@";
  for (int x = 0; x < row->width; x++) {
    const uint8_t *pixel = (const uint8_t *)row->pixels + 4 * x;
    int lightness = (pixel[0] + 2 * pixel[1] + pixel[2]) / 4 * pixel[3] / 255;
    fprintf(user, "%c%c", inks[lightness * 10 / 256], inks[lightness * 10 / 256]);
  }
  return fputc('\n', user) != EOF;
}

int main(int count, char **words) {
  if (count != 2) {
    fputs("usage: sketch SCRIPT.lilac\n", stderr);
    return 2;
  }

  lilac_context *context = lilac_context_new();
  if (!context)
    return 1;
  lilac_context_on_message(context, print_message, NULL);
  lilac_status status = lilac_script_render_rows(context, words[1], print_row, stdout,
                                                 &(lilac_render_options){.preview = 20});
  lilac_context_free(context);
  return status != LILAC_OK;
}
