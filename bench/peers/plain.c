/* The plain way to do Lilac's job: one thread, stock Lua, libpng defaults, no tricks.
 * It is the speed baseline, and a second opinion on pixels for 8-bit sRGB input.
 *   plain W H SCRIPT OUT.png [NAME:image|rpal|mesh:PATH]...
 * It trusts its input; meshes must hold one operation a line. */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  double x, y, z;
} Vec;
typedef struct {
  long x, y;
  Vec n;
} Point;
typedef struct {
  char *name, *kind;
  int w, h, count;
  unsigned char *rgba;
  unsigned rgb[256];
  char part[256][64];
  Point *points;
  int (*tris)[3];
  Vec *row;
  char *covered;
} Resource;

static Resource resources[16];
static int resource_count, W, H, X, Y;
static lua_State *state;
static double linear[256];
static unsigned char *out;

static Vec slerp(Vec a, Vec b, double t) {
  double angle = acos(fmax(-1, fmin(1, a.x * b.x + a.y * b.y + a.z * b.z)));
  double p = 1 - t;
  double q = t;
  if (angle > M_PI - M_PI / 1024)
    return t < 0.5 ? slerp(a, (Vec){0, 0, 1}, 2 * t) : slerp((Vec){0, 0, 1}, b, 2 * t - 1);
  if (angle >= M_PI / 1024) {
    p = sin(p * angle) / sin(angle);
    q = sin(q * angle) / sin(angle);
  }
  return (Vec){p * a.x + q * b.x, p * a.y + q * b.y, p * a.z + q * b.z};
}

static void mesh_row(Resource *r) {
  memset(r->covered, 0, W);
  for (int t = 0; t < r->count; t++) {
    Point *p[3] = {&r->points[r->tris[t][0]], &r->points[r->tris[t][1]], &r->points[r->tris[t][2]]};
    if ((p[1]->x - p[0]->x) * (p[2]->y - p[0]->y) == (p[2]->x - p[0]->x) * (p[1]->y - p[0]->y))
      continue;
    double left = INFINITY;
    double right = -INFINITY;
    Vec nl = {0};
    Vec nr = {0};
    for (int e = 0; e < 3; e++) {
      Point *a = p[e];
      Point *b = p[(e + 1) % 3];
      if (a->y == b->y || Y < fmin(a->y, b->y) || Y > fmax(a->y, b->y))
        continue;
      double x = a->x + (double)((b->x - a->x) * (Y - a->y)) / (b->y - a->y);
      Vec n = slerp(a->n, b->n, (double)(Y - a->y) / (b->y - a->y));
      if (x < left) {
        left = x;
        nl = n;
      }
      if (x > right) {
        right = x;
        nr = n;
      }
    }
    if (left > right)
      continue;
    for (int x = ceil(left); x <= right; x++) {
      r->row[x] = slerp(nl, nr, right > left ? (x - left) / (right - left) : 0);
      r->covered[x] = 1;
    }
  }
}

static void load(Resource *r, const char *path) {
  if (!strcmp(r->kind, "image")) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_file(&image, path))
      exit(3);
    image.format = PNG_FORMAT_RGBA;
    r->w = image.width;
    r->h = image.height;
    r->rgba = malloc(PNG_IMAGE_SIZE(image));
    png_image_finish_read(&image, NULL, r->rgba, 0, NULL);
    return;
  }
  FILE *file = fopen(path, "r");
  char line[256];
  char op;
  int n = 0;
  int a;
  int b;
  int c;
  int d;
  r->points = calloc(16385, sizeof *r->points);
  r->tris = calloc(16385, sizeof *r->tris);
  r->row = calloc(W, sizeof *r->row);
  r->covered = calloc(W, 1);
  while (fgets(line, sizeof line, file)) {
    if (!strcmp(r->kind, "rpal")) {
      if (sscanf(line, "%x \"%63[^\"]", &r->rgb[r->count], r->part[r->count]) >= 1)
        r->count++;
    } else if (sscanf(line, "%d %d %d %d %c", &a, &b, &c, &d, &op) == 5) {
      double tilt = a / 16384.0;
      double turn = b / 16384.0 * 2 * M_PI;
      r->points[n++] = (Point){(long)c * (W - 1) / 16384,
                               (16384L - d) * (H - 1) / 16384,
                               {tilt * cos(turn), tilt * sin(turn), sqrt(1 - tilt * tilt)}};
    } else if (sscanf(line, "%d %d %d %c", &a, &b, &c, &op) == 4) {
      memcpy(r->tris[r->count++], (int[]){a, b, c}, sizeof *r->tris);
    }
  }
  fclose(file);
}

static Resource *find(lua_State *L, int arg) {
  const char *name = luaL_checkstring(L, arg);
  for (int i = 0; i < resource_count; i++)
    if (!strcmp(resources[i].name, name))
      return &resources[i];
  luaL_error(L, "no resource %s", name);
  abort();
}

static unsigned char *pixel(Resource *r) {
  return r->rgba + 4 * ((size_t)(Y % r->h) * r->w + X % r->w);
}
static int api_dim(lua_State *L) {
  lua_pushinteger(L, W);
  lua_pushinteger(L, H);
  return 2;
}
static int api_pos(lua_State *L) {
  lua_pushinteger(L, X);
  lua_pushinteger(L, Y);
  return 2;
}

static int api_image(lua_State *L) {
  unsigned char *p = pixel(find(L, 1));
  for (int i = 0; i < 3; i++)
    lua_pushnumber(L, linear[p[i]]);
  lua_pushnumber(L, p[3] / 255.0);
  return 4;
}

static int api_rpal(lua_State *L) {
  Resource *r = find(L, 1);
  unsigned char *p = pixel(find(L, 2));
  for (int i = 0; i < r->count; i++)
    if (r->rgb[i] == (unsigned)(p[0] << 16 | p[1] << 8 | p[2])) {
      lua_pushstring(L, r->part[i]);
      return 1;
    }
  return luaL_error(L, "colour not in palette");
}

static int api_mesh(lua_State *L) {
  Resource *r = find(L, 1);
  if (!r->covered[X]) {
    lua_pushnil(L);
    return 1;
  }
  Vec n = r->row[X];
  double turn = atan2(n.y, n.x) / (2 * M_PI);
  lua_pushnumber(L, fmin(1, sqrt(n.x * n.x + n.y * n.y)));
  lua_pushnumber(L, turn < 0 ? turn + 1 : turn);
  return 2;
}

static double clamp(double v) {
  return v > 0 ? fmin(v, 1) : 0;
}
static double srgb(double v) {
  return v <= 0.0031308 ? 12.92 * v : 1.055 * pow(v, 1 / 2.4) - 0.055;
}
static unsigned char code(double v) {
  double shifted = 255 * v + 0.5;
  return (unsigned char)shifted;
}

int main(int argc, char **argv) {
  if (argc < 5)
    return 2;
  W = atoi(argv[1]);
  H = atoi(argv[2]);
  for (int i = 0; i < 256; i++)
    linear[i] = i / 255.0 <= 0.04045 ? i / 255.0 / 12.92 : pow((i / 255.0 + 0.055) / 1.055, 2.4);
  for (int i = 5; i < argc; i++) {
    Resource *r = &resources[resource_count++];
    r->name = strtok(argv[i], ":");
    r->kind = strtok(NULL, ":");
    load(r, strtok(NULL, ""));
  }
  lua_State *L = state = luaL_newstate();
  luaL_openlibs(L);
  lua_register(L, "lilac_dim", api_dim);
  lua_register(L, "lilac_pos", api_pos);
  lua_register(L, "lilac_image", api_image);
  lua_register(L, "lilac_rpal", api_rpal);
  lua_register(L, "lilac_mesh", api_mesh);
  if (luaL_dofile(L, argv[3])) {
    puts(lua_tostring(L, -1));
    return 1;
  }
  unsigned char *p = out = malloc((size_t)W * H * 4);
  for (Y = 0; Y < H; Y++) {
    for (int i = 0; i < resource_count; i++)
      if (!strcmp(resources[i].kind, "mesh"))
        mesh_row(&resources[i]);
    for (X = 0; X < W; X++) {
      lua_settop(L, 0);
      lua_getglobal(L, "render");
      if (lua_pcall(L, 0, LUA_MULTRET, 0)) {
        puts(lua_tostring(L, -1));
        return 1;
      }
      int n = lua_gettop(L);
      for (int i = 1; i <= 3; i++)
        *p++ = code(srgb(clamp(lua_tonumber(L, n == 1 ? 1 : i))));
      *p++ = n == 4 ? code(clamp(lua_tonumber(L, 4))) : 255;
    }
  }
  png_image image = {
      .version = PNG_IMAGE_VERSION, .width = W, .height = H, .format = PNG_FORMAT_RGBA};
  return !png_image_write_to_file(&image, argv[4], 0, out, 0, NULL);
}
