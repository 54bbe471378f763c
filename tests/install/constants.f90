! Constant data from Fortran: a uniform inflow into a duct, which the host doubles between steps.
program constants
  use fsiplate
  implicit none
  integer(c_int64_t), parameter :: cells(3) = 2
  real(c_double), parameter :: extent(3) = 1d-3, origin(3) = 0
  real(c_double), target :: velocity(3) = [1d-4, 2d-4, 3d-4]
  type(c_ptr) :: context, mesh, problem, solver, stepper
  real(c_double) :: flux
  integer :: step

  call check(fsiplate_context_create(context))
  call check(fsiplate_mesh_create_box(context, cells, extent, origin, 0d0, mesh))
  call check(fsiplate_problem_create(mesh, 998d0, 1d-3, problem))
  call check(fsiplate_problem_add_boundary(problem, "bottom" // c_null_char, &
                                           FSIPLATE_BOUNDARY_VELOCITY, &
                                           c_funloc(fsiplate_field_constant), c_loc(velocity)))
  call check(fsiplate_problem_add_boundary(problem, "top" // c_null_char, &
                                           FSIPLATE_BOUNDARY_PRESSURE, c_null_funptr, c_null_ptr))
  call check(fsiplate_solver_create(problem, solver))
  call check(fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 1d0, stepper))
  do step = 1, 2
    call check(fsiplate_stepper_advance(stepper))
    call check(fsiplate_stepper_get_flux(stepper, "top" // c_null_char, flux))
    print '(a, i0, es20.10)', "flux_", step, flux
    velocity = 2 * velocity
  end do

contains
  subroutine check(status)
    integer(c_int), intent(in) :: status
    character(len=:), allocatable :: message

    if (status == FSIPLATE_OK) return
    message = fsiplate_string(fsiplate_context_get_message(context))
    error stop message
  end subroutine
end program
