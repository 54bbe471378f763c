! The slanted plate from Fortran.
!   gfortran $(pkg-config --variable=fortran_module fsiplate) stepper.f90 \
!     $(pkg-config --libs fsiplate)
module initial_shape
  use, intrinsic :: iso_c_binding
  implicit none
  real(c_double), parameter :: pi = acos(-1d0)
contains
  ! A fsiplate_field_fn.
  integer(c_int) function bend(user, time, count, points, components, w) bind(c)
    type(c_ptr), value :: user
    real(c_double), value :: time
    integer(c_int64_t), value :: count, components
    real(c_double), intent(in) :: points(3, count)
    real(c_double), intent(inout) :: w(components, count)

    w(1, :) = 1d-2 * sin(2 * pi * points(1, :)) * sin(2 * pi * points(2, :))
    bend = 0
  end function
end module

program slanted_plate
  use fsiplate
  use initial_shape
  implicit none
  character(len=*), parameter :: top = "top" // c_null_char
  integer(c_int64_t), parameter :: cells(3) = 4
  real(c_double), parameter :: extent(3) = [1d0, 1d0, 1 - pi / 6], origin(3) = 0
  type(c_ptr) :: context = c_null_ptr, mesh, problem, solver, stepper
  real(c_double) :: energy
  integer :: step

  call check(fsiplate_context_create(context))
  call check(fsiplate_mesh_create_box(context, cells, extent, origin, pi / 6, mesh))
  call check(fsiplate_problem_create(mesh, 1d0, 1d-3, problem))
  call check(fsiplate_problem_add_plate(problem, top))
  call check(fsiplate_problem_set_plate_constant(problem, top, FSIPLATE_PLATE_DENSITY, 1d0))
  call check(fsiplate_problem_set_plate_constant(problem, top, FSIPLATE_PLATE_RIGIDITY, 1d0))
  call check(fsiplate_problem_set_plate_constant(problem, top, FSIPLATE_PLATE_ROTARY_INERTIA, 1d-3))
  call check(fsiplate_problem_set_initial(problem, top, FSIPLATE_FIELD_DISPLACEMENT, &
                                          c_funloc(bend), c_null_ptr))
  call check(fsiplate_solver_create(problem, solver))
  call check(fsiplate_stepper_create(solver, FSIPLATE_SCHEME_EULER, 1d-3, stepper))

  do step = 1, 100
    call check(fsiplate_stepper_advance(stepper))
  end do
  call check(fsiplate_stepper_get_quantity(stepper, FSIPLATE_QUANTITY_ENERGY, energy))
  print '(a, f11.8)', "energy", energy

  call fsiplate_stepper_destroy(stepper)
  call fsiplate_solver_destroy(solver)
  call fsiplate_problem_destroy(problem)
  call fsiplate_mesh_destroy(mesh)
  call fsiplate_context_destroy(context)

contains
  ! Shows the warnings so far, and stops at a failure.
  subroutine check(status)
    use, intrinsic :: iso_fortran_env, only: error_unit
    integer(c_int), intent(in) :: status
    character(len=:), allocatable :: message
    type(c_ptr) :: warning

    do while (fsiplate_context_take_warning(context, warning) == FSIPLATE_OK)
      if (.not. c_associated(warning)) exit
      write (error_unit, '(2a)') "warning: ", fsiplate_string(warning)
    end do
    if (status == FSIPLATE_OK) return
    message = fsiplate_string(fsiplate_context_get_message(context))
    error stop message
  end subroutine
end program
