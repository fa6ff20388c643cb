/* The kernels that are not plain arithmetic, on each instruction set, against the C library. */
#include "unit.h"

#include "shader/simd/instruction_sets.h"

#include <math.h>
#include <stdio.h>

/* Spans of random numbers for each function and set. */
enum { ROUNDS = 1000 };

/* How many units in the last place a result may be from the wanted one. */
typedef enum { EXACT, ONE_PLACE } Tolerance;

enum { RESULT, SECOND_RESULT, INPUT_A, INPUT_B, INPUT_C, REGISTER_COUNT };

typedef struct {
  _Alignas(REGISTER_ALIGNMENT) Scalar lanes[REGISTER_COUNT][SPAN_PIXELS];
} Registers;

static void run(const InstructionSet *set, Op op, Registers *registers) {
  Scalar *values[REGISTER_COUNT];
  for (int i = 0; i < REGISTER_COUNT; i++)
    values[i] = registers->lanes[i];
  Machine machine = {.values = values, .end_word = SPAN_WORDS};
  span_mask_add(&machine.needed, 0, SPAN_PIXELS);

  Step step = {.out = RESULT,
               .in = {INPUT_A, INPUT_B, INPUT_C},
               .members = (const uint32_t[]){RESULT, SECOND_RESULT}};
  Kernel kernel = instruction_set_kernel(set, op, step.scalars);
  kernel(&step, &machine);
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

static bool is_same_number(double a, double b) {
  return (isnan(a) && isnan(b)) || (Scalar){.f = a}.i == (Scalar){.f = b}.i;
}

static void assert_within(double found, double wanted, Tolerance tolerance, const char *what,
                          double a, double b) {
  if (is_same_number(found, wanted))
    return;
  bool is_neighbour = found != wanted && nextafter(found, wanted) == wanted;
  if (tolerance == ONE_PLACE && is_neighbour)
    return;

  printf("%s(%a, %a) is %a, not %a\n", what, a, b, wanted, found);
  assert_true(is_same_number(found, wanted));
}

typedef struct {
  const char *name;
  Op op;
  int result; /* its register */
  Tolerance tolerance;
  double (*unary)(double); /* the library's function is one of these two */
  double (*binary)(double, double);
} Function;

static const Function functions[] = {
    {"sin", OP_SIN_COS, RESULT, ONE_PLACE, .unary = sin},
    {"cos", OP_SIN_COS, SECOND_RESULT, ONE_PLACE, .unary = cos},
    {"tan", OP_TAN, RESULT, ONE_PLACE, .unary = tan},
    {"asin", OP_ASIN, RESULT, ONE_PLACE, .unary = asin},
    {"acos", OP_ACOS, RESULT, ONE_PLACE, .unary = acos},
    {"atan2", OP_ATAN, RESULT, ONE_PLACE, .binary = atan2},
    {"exp", OP_EXP, RESULT, ONE_PLACE, .unary = exp},
    {"log", OP_LOG, RESULT, ONE_PLACE, .unary = log},
    {"log2", OP_LOG2, RESULT, ONE_PLACE, .unary = log2},
    {"log10", OP_LOG10, RESULT, ONE_PLACE, .unary = log10},
    {"tanh", OP_TANH, RESULT, ONE_PLACE, .unary = tanh},
    {"pow", OP_POW, RESULT, ONE_PLACE, .binary = pow},
    {"whole pow", OP_POW_WHOLE, RESULT, ONE_PLACE, .binary = pow},
    {"fmod", OP_FMOD, RESULT, EXACT, .binary = fmod},
};

/* Half of them are low, since high powers of most numbers overflow or vanish. */
static double random_whole_power(uint64_t *seed) {
  enum { LOW_POWERS = 30, ALL_POWERS = MOST_WHOLE_POWER - LEAST_WHOLE_POWER + 1 };
  int choices = random_below(seed, 2) ? LOW_POWERS : ALL_POWERS;
  return LEAST_WHOLE_POWER + random_below(seed, choices);
}

static void compare_function(const InstructionSet *set, const Function *function, uint64_t *seed) {
  Registers registers;
  Scalar *a = registers.lanes[INPUT_A];
  Scalar *b = registers.lanes[INPUT_B];
  double power = random_whole_power(seed);
  for (int i = 0; i < SPAN_PIXELS; i++) {
    a[i].f = random_number(seed);
    b[i].f = function->op == OP_POW_WHOLE ? power : random_number(seed);
  }

  run(set, function->op, &registers);
  for (int i = 0; i < SPAN_PIXELS; i++) {
    double found = registers.lanes[function->result][i].f;
    double wanted = function->unary ? function->unary(a[i].f) : function->binary(a[i].f, b[i].f);
    assert_within(found, wanted, function->tolerance, function->name, a[i].f, b[i].f);
  }
}

TEST(functions_are_within_one_place_of_the_library) {
  uint64_t seed = 1;
  for (size_t set = 0; instruction_set_at(set); set++)
    for (int round = 0; round < ROUNDS; round++)
      for (size_t which = 0; which < COUNT_OF(functions); which++)
        compare_function(instruction_set_at(set), &functions[which], &seed);
}

/* 10^15 is the last power of ten below 2^53, so all of these are exact in every base up to 10. */
enum { EXACT_POWERS = 16 };

static void check_exact_powers(const InstructionSet *set, int base) {
  Registers registers;
  for (int i = 0; i < SPAN_PIXELS; i++) {
    registers.lanes[INPUT_A][i].f = base;
    registers.lanes[INPUT_B][i].f = i % EXACT_POWERS;
  }

  run(set, OP_POW, &registers);
  for (int i = 0; i < EXACT_POWERS; i++)
    assert_within(registers.lanes[RESULT][i].f, pow(base, i), EXACT, "pow", base, i);
}

static void check_exact_logarithms(const InstructionSet *set, Op op, int base) {
  Registers registers;
  for (int i = 0; i < SPAN_PIXELS; i++)
    registers.lanes[INPUT_A][i].f = pow(base, i % EXACT_POWERS);

  run(set, op, &registers);
  for (int i = 0; i < EXACT_POWERS; i++)
    assert_within(registers.lanes[RESULT][i].f, i, EXACT, "log", base, i);
}

/* Scripts round these down, so a last place too low would be a whole step. */
TEST(exact_powers_and_logarithms_are_exact) {
  for (size_t set = 0; instruction_set_at(set); set++) {
    for (int base = 2; base <= 10; base++)
      check_exact_powers(instruction_set_at(set), base);
    check_exact_logarithms(instruction_set_at(set), OP_LOG2, 2);
    check_exact_logarithms(instruction_set_at(set), OP_LOG10, 10);
  }
}

TEST(the_largest_results_are_finite) {
  /* Both results are just below the largest double. */
  const double base = 0xffffffff;
  const double power = 32;
  const double exponent = 709.782712;

  for (size_t set = 0; instruction_set_at(set); set++) {
    Registers registers = {
        .lanes = {[INPUT_A] = {{.f = base}, {.f = exponent}}, [INPUT_B] = {{.f = power}}}};
    const Scalar *results = registers.lanes[RESULT];

    run(instruction_set_at(set), OP_POW, &registers);
    assert_within(results[0].f, pow(base, power), ONE_PLACE, "pow", base, power);

    run(instruction_set_at(set), OP_EXP, &registers);
    assert_within(results[1].f, exp(exponent), ONE_PLACE, "exp", exponent, 0);
  }
}

static void compare_division(const InstructionSet *set, uint64_t *seed) {
  Registers registers;
  Scalar *a = registers.lanes[INPUT_A];
  Scalar *b = registers.lanes[INPUT_B];
  for (int i = 0; i < SPAN_PIXELS; i++) {
    int64_t bits = (int64_t)random_bits(seed);
    a[i].f = (double)(bits >> random_below(seed, 64));
    /* Divisors whose bits are all ones are the hardest for a reciprocal. */
    if (i % 3 == 0)
      b[i].f = (double)(UINT64_MAX >> random_below(seed, 63));
    else
      b[i].f = random_between(seed, 0.001, 9);
    registers.lanes[INPUT_C][i].f = 1 / b[i].f;
  }

  run(set, OP_DIV_BY, &registers);
  for (int i = 0; i < SPAN_PIXELS; i++)
    assert_within(registers.lanes[RESULT][i].f, a[i].f / b[i].f, EXACT, "divide", a[i].f, b[i].f);
}

TEST(division_by_a_known_divisor_is_exact) {
  uint64_t seed = 2;
  for (size_t set = 0; instruction_set_at(set); set++)
    for (int round = 0; round < 10 * ROUNDS; round++)
      compare_division(instruction_set_at(set), &seed);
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
