/* A plate with w = cos πx on a layer of viscous fluid, whose poles and response are known
 * exactly. */
#include "support/spectra.h"

typedef struct {
  double height, viscosity;
  int sides;
  double complex pole;
} layer;

static const layer layers[] = {
    {1, 0.01, 1, -0.06179986 + 4.759365 * I},  {1, 0.01, 2, -0.06103398 + 3.572075 * I},
    {1, 0.1, 1, -0.2121959 + 4.631157 * I},    {1, 0.1, 2, -0.2103689 + 3.445553 * I},
    {0.25, 0.1, 1, -0.6961496 + 3.723091 * I}, {0.25, 0.1, 2, -0.7269803 + 2.680164 * I}};

/* Small enough for a linear model. */
static const double load = 1e-5;

/* The load cos πx gives the amplitude 1/F. */
static double complex dynamic_stiffness(layer self, double complex s) {
  const double k = FP_PI, a = k * self.height;
  const double complex q = csqrt(k * k + 10 * s / self.viscosity), b = q * self.height;
  return pow(k, 4) + s * s +
         self.sides * s * self.viscosity * q * (q * q - k * k) *
             (q * csinh(b) * cosh(a) - k * ccosh(b) * sinh(a)) /
             (k * (2 * k * q * (1 - cosh(a) * ccosh(b)) + (k * k + q * q) * sinh(a) * csinh(b)));
}

FIELD(cosine) {
  value[0] = load * cos(FP_PI * at.x);
}

static const char *middle_plane(const double centre[3]) {
  return centre[2] == 0.5 ? "plate" : NULL;
}

static double layer_height;

/* Thin cells at both faces of each layer. */
static void grade(double point[3]) {
  const double whole = floor(point[2] / layer_height + 1e-9),
               part = point[2] / layer_height - whole;
  point[2] = layer_height * (whole + 0.5 + 0.5 * tanh(5 * (part - 0.5)) / tanh(2.5));
}

static fsiplate_problem *layer_problem(layer self, int along, int across, bool is_graded) {
  const char *patch = self.sides == 1 ? "top" : "plate";
  layer_height = self.height;
  const box_shape shape = {.cells = {along, 1, across * self.sides},
                           .size = {1, 1.0 / along, self.height * self.sides},
                           .inside = self.sides == 1 ? NULL : middle_plane,
                           .bends = is_graded ? grade : NULL};
  fsiplate_problem *problem = fluid_in(box_mesh(shape), 10, self.viscosity);
  put_boundary(problem, "left right front back", FSIPLATE_BOUNDARY_SLIP, NULL, NULL);
  put_plate(problem, patch,
            (plate_kind){.density = 1, .rigidity = 1, .edge = FSIPLATE_EDGE_SYMMETRY});
  must(fsiplate_problem_set_plate_load(problem, patch, cosine, NULL));
  return problem;
}

static void test_the_poles_and_the_response_are_exact(void **state) {
  (void)state;
  for (int i = 0; i < FP_COUNT(layers); i++) {
    const layer self = layers[i];
    const bool is_thin = self.viscosity < 0.1;
    if (!exhaustive() && i != 2) /* the smallest mesh */
      continue;
    fsiplate_problem *problem = layer_problem(self, is_thin ? 64 : 20, is_thin ? 32 : 16, true);
    const double complex pole = *poles_of(problem, FSIPLATE_METHOD_AUTO, 1);
    assert_close(creal(pole), creal(self.pole), 1e-3);
    assert_close(cimag(pole), cimag(self.pole), 1e-4);

    const double peak = cimag(self.pole) / (2 * FP_PI);
    fsiplate_response *response = response_of(problem, FSIPLATE_METHOD_AUTO, peak / 4, 2 * peak);
    for (int k = -2; k <= 1; k++) {
      const double frequency = ldexp(peak, k);
      assert_near(amplitude_at(response, frequency, FSIPLATE_FIELD_DISPLACEMENT, 0, 0, self.height),
                  load / dynamic_stiffness(self, 2 * FP_PI * frequency * I), 1e-3);
    }
    assert_int_equal(response_count(response, FSIPLATE_RESPONSE_PEAKS), 1);
  }
  assert_int_equal(warnings_with(""), 0);
}

/* The cells are six times as thick as the Stokes layer. */
static void test_layers_mend_the_damping_of_a_plain_mesh(void **state) {
  (void)state;
  for (int i = 0; i < (exhaustive() ? 2 : 1); i++) {
    const layer self = layers[i];
    fsiplate_problem *plain = layer_problem(self, 16, 8, false), *layered;
    must(fsiplate_problem_cut_layers_for_modes(plain, 1, &layered));
    const double complex pole = *poles_of(own(layered), FSIPLATE_METHOD_AUTO, 1);
    assert_near(pole, self.pole, 1e-3);
    assert_close(creal(pole), creal(self.pole), 0.02);
    assert_int_equal(warnings_with("Stokes layer"), i);

    assert_true(creal(*poles_of(plain, FSIPLATE_METHOD_AUTO, 1)) / creal(self.pole) < 0.8);
    assert_int_equal(warnings_with("Stokes layer"), i + 1);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {CASE(test_the_poles_and_the_response_are_exact),
                                     CASE(test_layers_mend_the_damping_of_a_plain_mesh)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
