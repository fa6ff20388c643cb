// The workload's shaders in GLSL. The program puts the version and a #define of JOB before this.
uniform sampler2D art, paper, normals;
uniform vec2 size;
out vec4 colour;

vec3 linear(vec3 v) { return mix(pow((v + 0.055) / 1.055, vec3(2.4)), v / 12.92, step(v, vec3(0.04045))); }
vec2 tilt(ivec2 at) { return texelFetch(normals, at, 0).xy * 2 - 1; }

vec4 gradient(ivec2 at) { return vec4(vec2(at) / size, 0.25, 1); }

vec4 relight(ivec2 at) {
  const vec3 light = normalize(vec3(-0.5, 0.6, 0.7)), halfway = normalize(light + vec3(0, 0, 1));
  vec4 ink = texelFetch(art, at, 0);
  vec2 xy = tilt(at);
  vec3 n = vec3(xy, sqrt(max(0, 1 - dot(xy, xy))));
  float shade = (0.15 + 0.85 * max(0, dot(n, light))) * linear(texelFetch(paper, at & 255, 0).rgb).r;
  return vec4(linear(ink.rgb) * shade + 0.4 * pow(max(0, dot(n, halfway)), 32), ink.a);
}

vec4 toon(ivec2 at) {
  int red = int(texelFetch(art, at, 0).r * 255 + 0.5);
  if (red == 16) return vec4(0, 0, 0, 1);
  if (red == 255) return vec4(1, 1, 1, 0);
  vec4 material = red == 232 ? vec4(0.9, 0.6, 0.45, 3) : red == 48 ? vec4(0.1, 0.2, 0.7, 4) : vec4(0.6, 0.6, 0.65, 8);
  vec2 n = tilt(at);
  float light = floor((0.55 + 0.45 * (n.y - n.x) * sqrt(0.5)) * material.w + 0.5) / material.w;
  return vec4(material.rgb * light + (length(n) <= 0.8 || red == 232 ? 0 : red == 48 ? 0.5 : 0.9), 1);
}

float hash(vec2 cell) {
  uint n = uint(cell.x) * 374761393u + uint(cell.y) * 668265263u;
  n = (n ^ (n >> 13)) * 1274126177u;
  return float(n ^ (n >> 16)) / 4294967295.0;
}

vec4 clouds(ivec2 at) {
  float sum = 0;
  for (int octave = 0; octave < 5; octave++) {
    vec2 p = vec2(at) * (8 << octave) / size.x, cell = floor(p), f = smoothstep(0, 1, p - cell);
    sum += mix(mix(hash(cell), hash(cell + vec2(1, 0)), f.x),
               mix(hash(cell + vec2(0, 1)), hash(cell + 1), f.x), f.y) / (2 << octave);
  }
  return vec4(mix(vec2(0.1, 0.3), vec2(1), sum), 1, 1);
}

vec4 mandelbrot(ivec2 at) {
  vec2 c = (vec2(at) - size * vec2(0.7, 0.5)) * 3.2 / size.x, z = vec2(0);
  int n = 0;
  for (; n < 64 && dot(z, z) <= 4; n++) z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
  float t = float(n % 64) / 64;
  return vec4(t, t * t, sqrt(t), 1);
}

void main() {
  vec4 v = clamp(JOB(ivec2(gl_FragCoord.xy)), 0, 1);
  colour = vec4(mix(1.055 * pow(v.rgb, vec3(1 / 2.4)) - 0.055, 12.92 * v.rgb, step(v.rgb, vec3(0.0031308))), v.a);
}
