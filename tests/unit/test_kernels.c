/* The kernels that are not plain arithmetic, on each instruction set, against the C library. */
#include "unit.h"

#include "shader/simd/instruction_sets.h"

#include <math.h>
#include <stdio.h>

enum { ROUNDS = 1000 };

typedef struct {
  _Alignas(64) Scalar lanes[5][SPAN_PIXELS]; /* two results and three inputs */
} Registers;

static void run(const InstructionSet *set, Op op, Registers *registers) {
  Scalar *values[5];
  for (int i = 0; i < 5; i++)
    values[i] = registers->lanes[i];
  Machine machine = {.values = values, .end_word = SPAN_WORDS};
  span_mask_add(&machine.needed, 0, SPAN_PIXELS);
  Step step = {.in = {2, 3, 4}, .parts = (const uint32_t[]){0, 1}};
  instruction_set_kernel(set, op, 0)(&step, &machine);
}

/* Numbers of every size, with more of the usual ones, and of those next to a quarter turn. */
static double random_number(uint64_t *seed) {
  static const double special[] = {0, -0.0, 1, -1, 2, 0.5, INFINITY, -INFINITY, NAN, 0x1p-1074};
  switch (random_below(seed, 8)) {
  case 0:
    return special[random_below(seed, COUNT_OF(special))];
  case 1:
    return (Scalar){.i = (int64_t)random_bits(seed)}.f;
  case 2:
    return random_below(seed, 1 << random_below(seed, 30)) * M_PI_2;
  case 3:
    return random_between(seed, -1, 1);
  default:
    return ldexp(random_between(seed, -1, 1), random_below(seed, 14) - 2);
  }
}

static void assert_within(double found, double wanted, int places, const char *what, double a,
                          double b) {
  bool is_same =
      (isnan(found) && isnan(wanted)) || (Scalar){.f = found}.i == (Scalar){.f = wanted}.i;
  if (is_same || (places && found != wanted && nextafter(found, wanted) == wanted))
    return;
  printf("%s(%a, %a) is %a, not %a\n", what, a, b, wanted, found);
  assert_true(is_same);
}

#define UNARY(name)                                                                                \
  static double call_##name(double a, double b) {                                                  \
    return (void)b, name(a);                                                                       \
  }
// clang-format off
UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(exp) UNARY(log) UNARY(log2)
UNARY(log10) UNARY(tanh)

static const struct {
  const char *name;
  double (*function)(double, double);
  Op op;
  int result, places;
} functions[] = {
    {"sin", call_sin, OP_SIN_COS, 0, 1},   {"cos", call_cos, OP_SIN_COS, 1, 1},
    {"tan", call_tan, OP_TAN, 0, 1},       {"asin", call_asin, OP_ASIN, 0, 1},
    {"acos", call_acos, OP_ACOS, 0, 1},    {"atan2", atan2, OP_ATAN, 0, 1},
    {"exp", call_exp, OP_EXP, 0, 1},       {"log", call_log, OP_LOG, 0, 1},
    {"log2", call_log2, OP_LOG2, 0, 1},    {"log10", call_log10, OP_LOG10, 0, 1},
    {"tanh", call_tanh, OP_TANH, 0, 1},    {"pow", pow, OP_POW, 0, 1},
    {"whole pow", pow, OP_POW_WHOLE, 0, 1}, {"fmod", fmod, OP_FMOD, 0, 0},
};
// clang-format on

static void compare_function(const InstructionSet *set, size_t which, uint64_t *seed) {
  Registers registers;
  Scalar *a = registers.lanes[2];
  Scalar *b = registers.lanes[3];
  double power = 3 + random_below(seed, random_below(seed, 2) ? 30 : 1022);
  for (int i = 0; i < SPAN_PIXELS; i++) {
    a[i].f = random_number(seed);
    b[i].f = functions[which].op == OP_POW_WHOLE ? power : random_number(seed);
  }
  run(set, functions[which].op, &registers);
  for (int i = 0; i < SPAN_PIXELS; i++)
    assert_within(registers.lanes[functions[which].result][i].f,
                  functions[which].function(a[i].f, b[i].f), functions[which].places,
                  functions[which].name, a[i].f, b[i].f);
}

TEST(functions_are_within_one_place_of_the_library) {
  uint64_t seed = 1;
  for (size_t set = 0; instruction_set_at(set); set++)
    for (int round = 0; round < ROUNDS; round++)
      for (size_t which = 0; which < COUNT_OF(functions); which++)
        compare_function(instruction_set_at(set), which, &seed);
}

/* Scripts round these down, so a last place too low would be a whole step. */
TEST(exact_powers_and_logarithms_are_exact) {
  for (size_t set = 0; instruction_set_at(set); set++)
    for (int base = 2; base <= 10; base++) {
      Registers powers;
      Registers logarithms;
      for (int i = 0; i < SPAN_PIXELS; i++) {
        powers.lanes[2][i].f = base, powers.lanes[3][i].f = i % 16;
        logarithms.lanes[2][i].f = pow(base, i % 16);
      }
      run(instruction_set_at(set), OP_POW, &powers);
      run(instruction_set_at(set), base == 2 ? OP_LOG2 : OP_LOG10, &logarithms);
      for (int i = 0; i < 16; i++) {
        assert_within(powers.lanes[0][i].f, pow(base, i), 0, "pow", base, i);
        if (base == 2 || base == 10)
          assert_within(logarithms.lanes[0][i].f, i, 0, "log", base, i);
      }
    }
}

TEST(the_largest_results_are_finite) {
  for (size_t set = 0; instruction_set_at(set); set++) {
    Registers registers = {
        .lanes = {[2] = {{.f = 0xffffffff}, {.f = 709.782712}}, [3] = {{.f = 32}}}};
    run(instruction_set_at(set), OP_POW, &registers);
    assert_within(registers.lanes[0][0].f, pow(0xffffffff, 32), 1, "pow", 0xffffffff, 32);
    run(instruction_set_at(set), OP_EXP, &registers);
    assert_within(registers.lanes[0][1].f, exp(709.782712), 1, "exp", 709.782712, 0);
  }
}

TEST(division_by_a_known_divisor_is_exact) {
  uint64_t seed = 2;
  for (size_t set = 0; instruction_set_at(set); set++)
    for (int round = 0; round < 10 * ROUNDS; round++) {
      Registers registers;
      Scalar *a = registers.lanes[2];
      Scalar *b = registers.lanes[3];
      for (int i = 0; i < SPAN_PIXELS; i++) {
        a[i].f = (double)((int64_t)random_bits(&seed) >> random_below(&seed, 64));
        b[i].f = i % 3 ? random_between(&seed, 0.001, 9)
                       : (double)(UINT64_MAX >> random_below(&seed, 63));
        registers.lanes[4][i].f = 1 / b[i].f;
      }
      run(instruction_set_at(set), OP_DIV_BY, &registers);
      for (int i = 0; i < SPAN_PIXELS; i++)
        assert_within(registers.lanes[0][i].f, a[i].f / b[i].f, 0, "divide", a[i].f, b[i].f);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(functions_are_within_one_place_of_the_library),
      cmocka_unit_test(exact_powers_and_logarithms_are_exact),
      cmocka_unit_test(the_largest_results_are_finite),
      cmocka_unit_test(division_by_a_known_divisor_is_exact),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
