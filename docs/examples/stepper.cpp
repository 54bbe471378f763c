// The slanted plate from C++, with handles that destroy themselves and failures that throw.
//   cmake -S . -B build && cmake --build build
#include <fsiplate.h>

#include <cmath>
#include <iomanip>
#include <iostream>
#include <stdexcept>

namespace {

template <class T, void (*destroy)(T *)> class Handle {
public:
  Handle() = default;
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;
  ~Handle() {
    destroy(pointer);
  }
  operator T *() const {
    return pointer;
  }
  T **out() {
    return &pointer;
  }

private:
  T *pointer = nullptr;
};

constexpr double pi = 3.14159265358979323846;

// No exception may pass through the library: a callback fails by its return value.
int bend(void *, double, int64_t count, const double *points, int64_t, double *w) noexcept {
  for (int64_t i = 0; i < count; i++)
    w[i] = 1e-2 * std::sin(2 * pi * points[3 * i]) * std::sin(2 * pi * points[3 * i + 1]);
  return 0;
}

double final_energy() {
  Handle<fsiplate_context, fsiplate_context_destroy> context;
  Handle<fsiplate_mesh, fsiplate_mesh_destroy> mesh;
  Handle<fsiplate_problem, fsiplate_problem_destroy> problem;
  Handle<fsiplate_solver, fsiplate_solver_destroy> solver;
  Handle<fsiplate_stepper, fsiplate_stepper_destroy> stepper;
  const auto check = [&context](fsiplate_status status) {
    const char *warning = nullptr;
    while (fsiplate_context_take_warning(context, &warning) == FSIPLATE_OK && warning)
      std::cerr << "warning: " << warning << '\n';
    if (status != FSIPLATE_OK)
      throw std::runtime_error(fsiplate_context_get_message(context));
  };

  const int64_t cells[] = {4, 4, 4};
  const double size[] = {1, 1, 1 - pi / 6}, origin[] = {0, 0, 0};
  check(fsiplate_context_create(context.out()));
  check(fsiplate_mesh_create_box(context, cells, size, origin, pi / 6, mesh.out()));
  check(fsiplate_problem_create(mesh, 1, 1e-3, problem.out()));
  check(fsiplate_problem_add_plate(problem, "top"));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_DENSITY, 1));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_RIGIDITY, 1));
  check(fsiplate_problem_set_plate_constant(problem, "top", FSIPLATE_PLATE_ROTARY_INERTIA, 1e-3));
  check(fsiplate_problem_set_initial(problem, "top", FSIPLATE_FIELD_DISPLACEMENT, bend, nullptr));
  check(fsiplate_solver_create(problem, solver.out()));
  check(fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 1e-3, stepper.out()));

  for (int step = 0; step < 100; step++)
    check(fsiplate_stepper_advance(stepper));
  double energy = 0;
  check(fsiplate_stepper_get_quantity(stepper, FSIPLATE_QUANTITY_ENERGY, &energy));
  return energy;
}

} // namespace

int main() try {
  const double energy = final_energy();
  std::cout << "energy " << std::setprecision(8) << energy << '\n';
} catch (const std::exception &failure) {
  std::cerr << failure.what() << '\n';
  return 1;
}
