! The Fortran 2018 interface of libfsiplate. Compile this file with the host, and link -lfsiplate.
! The functions fsiplate_case_* also need -lfsiplate-case.
! `make bindings` writes it from the C headers, which document every name: do not edit it.
!
! Handles are type(c_ptr), and sizes integer(c_int64_t). Indices start at 0, as in C. Strings end
! in c_null_char. A callback is the c_funloc of a bind(c) procedure with one of the abstract
! interfaces, or c_null_funptr. Leave out an optional argument where C would pass NULL.
module fsiplate
  use, intrinsic :: iso_c_binding
  implicit none

  ! The version of this module
  integer(c_int), parameter :: FSIPLATE_VERSION_MAJOR = 1
  integer(c_int), parameter :: FSIPLATE_VERSION_MINOR = 2
  integer(c_int), parameter :: FSIPLATE_VERSION_PATCH = 0
  integer(c_int), parameter :: FSIPLATE_VERSION = 10200

  ! fsiplate_status
  integer(c_int), parameter :: FSIPLATE_OK = 0
  integer(c_int), parameter :: FSIPLATE_ERROR_INPUT = 1
  integer(c_int), parameter :: FSIPLATE_ERROR_FILE = 2
  integer(c_int), parameter :: FSIPLATE_ERROR_MEMORY = 3
  integer(c_int), parameter :: FSIPLATE_ERROR_SINGULAR = 4
  integer(c_int), parameter :: FSIPLATE_ERROR_CONVERGENCE = 5
  integer(c_int), parameter :: FSIPLATE_ERROR_CALLBACK = 6
  integer(c_int), parameter :: FSIPLATE_ERROR_CANCELLED = 7

  ! fsiplate_simd
  integer(c_int), parameter :: FSIPLATE_SIMD_PORTABLE = 0
  integer(c_int), parameter :: FSIPLATE_SIMD_AVX2 = 1
  integer(c_int), parameter :: FSIPLATE_SIMD_AVX512 = 2

  ! fsiplate_activity
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_MESH = 0
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_ASSEMBLY = 1
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_FACTORIZATION = 2
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_PRODUCT = 3
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_PRECONDITIONER = 4
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_KRYLOV = 5
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_STEPPING = 6
  integer(c_int), parameter :: FSIPLATE_ACTIVITY_OUTPUT = 7

  ! fsiplate_side
  integer(c_int), parameter :: FSIPLATE_SIDE_LEFT = 0
  integer(c_int), parameter :: FSIPLATE_SIDE_RIGHT = 1
  integer(c_int), parameter :: FSIPLATE_SIDE_FLEXIBLE = 2

  ! fsiplate_stop
  integer(c_int), parameter :: FSIPLATE_STOP_NONE = 0
  integer(c_int), parameter :: FSIPLATE_STOP_CONVERGED = 1
  integer(c_int), parameter :: FSIPLATE_STOP_ITERATIONS = 2
  integer(c_int), parameter :: FSIPLATE_STOP_STAGNATED = 3
  integer(c_int), parameter :: FSIPLATE_STOP_NOT_FINITE = 4
  integer(c_int), parameter :: FSIPLATE_STOP_CANCELLED = 5

  ! fsiplate_mesh_count
  integer(c_int), parameter :: FSIPLATE_MESH_VERTICES = 0
  integer(c_int), parameter :: FSIPLATE_MESH_CELLS = 1
  integer(c_int), parameter :: FSIPLATE_MESH_CELL_VERTICES = 2
  integer(c_int), parameter :: FSIPLATE_MESH_BOUNDARY_FACES = 3
  integer(c_int), parameter :: FSIPLATE_MESH_PATCHES = 4
  integer(c_int), parameter :: FSIPLATE_MESH_CURVES = 5
  integer(c_int), parameter :: FSIPLATE_MESH_TAGGED_VOLUMES = 6
  integer(c_int), parameter :: FSIPLATE_MESH_BODIES = 7

  ! fsiplate_patch_shape
  integer(c_int), parameter :: FSIPLATE_PATCH_PLANAR = 0
  integer(c_int), parameter :: FSIPLATE_PATCH_CURVED = 1
  integer(c_int), parameter :: FSIPLATE_PATCH_INTERIOR = 2

  ! fsiplate_medium
  integer(c_int), parameter :: FSIPLATE_MEDIUM_DRY = 0
  integer(c_int), parameter :: FSIPLATE_MEDIUM_WET = 1

  ! fsiplate_factorization
  integer(c_int), parameter :: FSIPLATE_FACTORIZATION_CHOLESKY = 0
  integer(c_int), parameter :: FSIPLATE_FACTORIZATION_LU = 1

  ! fsiplate_combine
  integer(c_int), parameter :: FSIPLATE_COMBINE_NODES = 0
  integer(c_int), parameter :: FSIPLATE_COMBINE_SUM = 1
  integer(c_int), parameter :: FSIPLATE_COMBINE_MAX = 2

  ! fsiplate_share
  integer(c_int), parameter :: FSIPLATE_SHARE_SYSTEM = 0
  integer(c_int), parameter :: FSIPLATE_SHARE_FLUID_KERNEL = 1
  integer(c_int), parameter :: FSIPLATE_SHARE_BLOCKS = 2
  integer(c_int), parameter :: FSIPLATE_SHARE_PRESSURE_MASS = 3
  integer(c_int), parameter :: FSIPLATE_SHARE_COARSE = 4
  integer(c_int), parameter :: FSIPLATE_SHARE_PROLONGATION = 5

  ! fsiplate_field
  integer(c_int), parameter :: FSIPLATE_FIELD_VELOCITY = 0
  integer(c_int), parameter :: FSIPLATE_FIELD_PRESSURE = 1
  integer(c_int), parameter :: FSIPLATE_FIELD_DISPLACEMENT = 2
  integer(c_int), parameter :: FSIPLATE_FIELD_CURVATURE = 3
  integer(c_int), parameter :: FSIPLATE_FIELD_PLATE_VELOCITY = 4
  integer(c_int), parameter :: FSIPLATE_FIELD_CURVATURE_RATE = 5
  integer(c_int), parameter :: FSIPLATE_FIELD_TRACTION = 6
  integer(c_int), parameter :: FSIPLATE_FIELD_MOMENT = 7
  integer(c_int), parameter :: FSIPLATE_FIELD_STRESS = 8
  integer(c_int), parameter :: FSIPLATE_FIELD_SIDE_PRESSURES = 9

  ! fsiplate_boundary
  integer(c_int), parameter :: FSIPLATE_BOUNDARY_VELOCITY = 0
  integer(c_int), parameter :: FSIPLATE_BOUNDARY_TRACTION = 1
  integer(c_int), parameter :: FSIPLATE_BOUNDARY_SLIP = 2
  integer(c_int), parameter :: FSIPLATE_BOUNDARY_PRESSURE = 3
  integer(c_int), parameter :: FSIPLATE_BOUNDARY_SHARED = 4
  integer(c_int), parameter :: FSIPLATE_BOUNDARY_FLOW_RATE = 5

  ! fsiplate_plate_constant
  integer(c_int), parameter :: FSIPLATE_PLATE_DENSITY = 0
  integer(c_int), parameter :: FSIPLATE_PLATE_RIGIDITY = 1
  integer(c_int), parameter :: FSIPLATE_PLATE_ROTARY_INERTIA = 2
  integer(c_int), parameter :: FSIPLATE_PLATE_TENSION = 3
  integer(c_int), parameter :: FSIPLATE_PLATE_POISSON = 4
  integer(c_int), parameter :: FSIPLATE_PLATE_YOUNG = 5
  integer(c_int), parameter :: FSIPLATE_PLATE_THICKNESS = 6
  integer(c_int), parameter :: FSIPLATE_PLATE_MATERIAL_DENSITY = 7
  integer(c_int), parameter :: FSIPLATE_PLATE_YOUNG_ACROSS = 8
  integer(c_int), parameter :: FSIPLATE_PLATE_SHEAR_MODULUS = 9

  ! fsiplate_edge
  integer(c_int), parameter :: FSIPLATE_EDGE_HINGED = 0
  integer(c_int), parameter :: FSIPLATE_EDGE_CLAMPED = 1
  integer(c_int), parameter :: FSIPLATE_EDGE_FREE = 2
  integer(c_int), parameter :: FSIPLATE_EDGE_SYMMETRY = 3

  ! fsiplate_element
  integer(c_int), parameter :: FSIPLATE_ELEMENT_AUTO = 0
  integer(c_int), parameter :: FSIPLATE_ELEMENT_SPLIT = 1
  integer(c_int), parameter :: FSIPLATE_ELEMENT_KIRCHHOFF = 2

  ! fsiplate_multiplier
  integer(c_int), parameter :: FSIPLATE_MULTIPLIER_TRACE = 0
  integer(c_int), parameter :: FSIPLATE_MULTIPLIER_P1 = 1

  ! fsiplate_part
  integer(c_int), parameter :: FSIPLATE_PART_FLUID_MASS = 0
  integer(c_int), parameter :: FSIPLATE_PART_FLUID_STIFFNESS = 1
  integer(c_int), parameter :: FSIPLATE_PART_FLUID_STEP = 2
  integer(c_int), parameter :: FSIPLATE_PART_DIVERGENCE = 3
  integer(c_int), parameter :: FSIPLATE_PART_TRACE = 4
  integer(c_int), parameter :: FSIPLATE_PART_PLATE_TRACE = 5
  integer(c_int), parameter :: FSIPLATE_PART_PLATE_MASS = 6
  integer(c_int), parameter :: FSIPLATE_PART_PLATE_STIFFNESS = 7
  integer(c_int), parameter :: FSIPLATE_PART_PLATE_STEP = 8
  integer(c_int), parameter :: FSIPLATE_PART_CURVATURE_MASS = 9
  integer(c_int), parameter :: FSIPLATE_PART_CURVATURE_STIFFNESS = 10
  integer(c_int), parameter :: FSIPLATE_PART_PRESSURE_MASS = 11
  integer(c_int), parameter :: FSIPLATE_PART_FLUID_STEP_KERNEL = 12
  integer(c_int), parameter :: FSIPLATE_PART_DIVERGENCE_KERNEL = 13
  integer(c_int), parameter :: FSIPLATE_PART_GRADIENT_KERNEL = 14
  integer(c_int), parameter :: FSIPLATE_PART_PLATE_INERTIA = 15
  integer(c_int), parameter :: FSIPLATE_PART_PLATE_ELASTICITY = 16

  ! fsiplate_resonances_count
  integer(c_int), parameter :: FSIPLATE_RESONANCES_MODES = 0
  integer(c_int), parameter :: FSIPLATE_RESONANCES_SOLVES = 1
  integer(c_int), parameter :: FSIPLATE_RESONANCES_ITERATIONS = 2

  ! fsiplate_response_count
  integer(c_int), parameter :: FSIPLATE_RESPONSE_OUTPUTS = 0
  integer(c_int), parameter :: FSIPLATE_RESPONSE_ORDER = 1
  integer(c_int), parameter :: FSIPLATE_RESPONSE_PEAKS = 2
  integer(c_int), parameter :: FSIPLATE_RESPONSE_SOLVES = 3
  integer(c_int), parameter :: FSIPLATE_RESPONSE_ITERATIONS = 4

  ! fsiplate_method
  integer(c_int), parameter :: FSIPLATE_METHOD_AUTO = 0
  integer(c_int), parameter :: FSIPLATE_METHOD_SCHUR = 1
  integer(c_int), parameter :: FSIPLATE_METHOD_COUPLED = 2
  integer(c_int), parameter :: FSIPLATE_METHOD_SCHUR_ITERATIVE = 3
  integer(c_int), parameter :: FSIPLATE_METHOD_DIRECT = 4

  ! fsiplate_preconditioner
  integer(c_int), parameter :: FSIPLATE_PRECONDITIONER_COMMUTATOR = 0
  integer(c_int), parameter :: FSIPLATE_PRECONDITIONER_GRAM = 1
  integer(c_int), parameter :: FSIPLATE_PRECONDITIONER_BLOCK_JACOBI = 2
  integer(c_int), parameter :: FSIPLATE_PRECONDITIONER_NONE = 3

  ! fsiplate_block
  integer(c_int), parameter :: FSIPLATE_BLOCK_FLUID = 0
  integer(c_int), parameter :: FSIPLATE_BLOCK_PLATE = 1
  integer(c_int), parameter :: FSIPLATE_BLOCK_REDUCED = 2

  ! fsiplate_solver_part
  integer(c_int), parameter :: FSIPLATE_SOLVER_OPERATOR = 0
  integer(c_int), parameter :: FSIPLATE_SOLVER_PRECONDITIONER = 1
  integer(c_int), parameter :: FSIPLATE_SOLVER_INVERSE = 2

  ! fsiplate_space_count
  integer(c_int), parameter :: FSIPLATE_SPACE_NODES = 0
  integer(c_int), parameter :: FSIPLATE_SPACE_COMPONENTS = 1
  integer(c_int), parameter :: FSIPLATE_SPACE_VALUES = 2
  integer(c_int), parameter :: FSIPLATE_SPACE_UNKNOWNS = 3
  integer(c_int), parameter :: FSIPLATE_SPACE_CELLS = 4
  integer(c_int), parameter :: FSIPLATE_SPACE_CELL_NODES = 5

  ! fsiplate_promise
  integer(c_int), parameter :: FSIPLATE_UNIFORM = 1970170214

  ! fsiplate_scheme
  integer(c_int), parameter :: FSIPLATE_SCHEME_EULER = 0
  integer(c_int), parameter :: FSIPLATE_SCHEME_BDF2 = 1
  integer(c_int), parameter :: FSIPLATE_SCHEME_MIDPOINT = 2

  ! fsiplate_quantity
  integer(c_int), parameter :: FSIPLATE_QUANTITY_TIME = 0
  integer(c_int), parameter :: FSIPLATE_QUANTITY_STEP_SIZE = 1
  integer(c_int), parameter :: FSIPLATE_QUANTITY_STEPS = 2
  integer(c_int), parameter :: FSIPLATE_QUANTITY_ITERATIONS = 3
  integer(c_int), parameter :: FSIPLATE_QUANTITY_ENERGY = 4
  integer(c_int), parameter :: FSIPLATE_QUANTITY_INITIAL_ENERGY = 5
  integer(c_int), parameter :: FSIPLATE_QUANTITY_WORK = 6
  integer(c_int), parameter :: FSIPLATE_QUANTITY_VISCOUS_LOSS = 7
  integer(c_int), parameter :: FSIPLATE_QUANTITY_SCHEME_LOSS = 8
  integer(c_int), parameter :: FSIPLATE_QUANTITY_NORM_U = 9
  integer(c_int), parameter :: FSIPLATE_QUANTITY_NORM_P = 10
  integer(c_int), parameter :: FSIPLATE_QUANTITY_NORM_W = 11
  integer(c_int), parameter :: FSIPLATE_QUANTITY_MAX_W = 12
  integer(c_int), parameter :: FSIPLATE_QUANTITY_VOLUME_CHANGE = 13
  integer(c_int), parameter :: FSIPLATE_QUANTITY_MISMATCH = 14
  integer(c_int), parameter :: FSIPLATE_QUANTITY_MAX_STRESS = 15

  ! fsiplate_analysis
  integer(c_int), parameter :: FSIPLATE_ANALYSIS_STEADY = 0
  integer(c_int), parameter :: FSIPLATE_ANALYSIS_RUN = 1
  integer(c_int), parameter :: FSIPLATE_ANALYSIS_MODES = 2
  integer(c_int), parameter :: FSIPLATE_ANALYSIS_RESONANCES = 3
  integer(c_int), parameter :: FSIPLATE_ANALYSIS_RESPONSE = 4
  integer(c_int), parameter :: FSIPLATE_ANALYSIS_CONDITION = 5

  abstract interface

    subroutine fsiplate_warning_fn(user, text) bind(c)
      import
      type(c_ptr), value :: user
      character(kind=c_char), intent(in) :: text(*)
    end subroutine

    function fsiplate_interrupt_fn(user) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_interrupt_fn
    end function

    function fsiplate_monitor_fn(user, iteration, residual) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int64_t), value :: iteration
      real(c_double), value :: residual
      integer(c_int) :: fsiplate_monitor_fn
    end function

    function fsiplate_apply_fn(user, x_length, x, y_length, y) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int64_t), value :: x_length
      real(c_double), intent(in) :: x(*)
      integer(c_int64_t), value :: y_length
      real(c_double), intent(inout) :: y(*)
      integer(c_int) :: fsiplate_apply_fn
    end function

    function fsiplate_combine_fn(user, how, length, values) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int), value :: how
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_combine_fn
    end function

    subroutine fsiplate_release_fn(user) bind(c)
      import
      type(c_ptr), value :: user
    end subroutine

    function fsiplate_factory_fn(user, step, inverse) bind(c)
      import
      type(c_ptr), value :: user
      real(c_double), value :: step
      type(c_ptr), intent(inout) :: inverse
      integer(c_int) :: fsiplate_factory_fn
    end function

    function fsiplate_field_fn(user, time, count, points, components, values) bind(c)
      import
      type(c_ptr), value :: user
      real(c_double), value :: time
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int64_t), value :: components
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_field_fn
    end function

  end interface

  interface

    function fsiplate_version_get() bind(c)
      import
      integer(c_int64_t) :: fsiplate_version_get
    end function

    function fsiplate_context_create(context) bind(c)
      import
      type(c_ptr), intent(inout) :: context
      integer(c_int) :: fsiplate_context_create
    end function

    function fsiplate_context_retain(context) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int) :: fsiplate_context_retain
    end function

    subroutine fsiplate_context_destroy(context) bind(c)
      import
      type(c_ptr), value :: context
    end subroutine

    function fsiplate_context_get_message(context) bind(c)
      import
      type(c_ptr), value :: context
      type(c_ptr) :: fsiplate_context_get_message
    end function

    function fsiplate_context_set_message(context, text) bind(c)
      import
      type(c_ptr), value :: context
      character(kind=c_char), intent(in) :: text(*)
      integer(c_int) :: fsiplate_context_set_message
    end function

    function fsiplate_context_warn(context, text) bind(c)
      import
      type(c_ptr), value :: context
      character(kind=c_char), intent(in) :: text(*)
      integer(c_int) :: fsiplate_context_warn
    end function

    function fsiplate_context_set_warning_handler(context, handler, user) bind(c)
      import
      type(c_ptr), value :: context
      type(c_funptr), value :: handler
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_context_set_warning_handler
    end function

    function fsiplate_context_take_warning(context, text) bind(c)
      import
      type(c_ptr), value :: context
      type(c_ptr), intent(inout) :: text
      integer(c_int) :: fsiplate_context_take_warning
    end function

    function fsiplate_context_set_interrupt_handler(context, handler, user) bind(c)
      import
      type(c_ptr), value :: context
      type(c_funptr), value :: handler
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_context_set_interrupt_handler
    end function

    function fsiplate_context_get_progress(context, fraction) bind(c)
      import
      type(c_ptr), value :: context
      real(c_double), intent(inout) :: fraction
      integer(c_int) :: fsiplate_context_get_progress
    end function

    function fsiplate_context_set_threads(context, threads) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), value :: threads
      integer(c_int) :: fsiplate_context_set_threads
    end function

    function fsiplate_context_get_threads(context, threads) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), intent(inout) :: threads
      integer(c_int) :: fsiplate_context_get_threads
    end function

    function fsiplate_context_set_simd(context, simd) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int), value :: simd
      integer(c_int) :: fsiplate_context_set_simd
    end function

    function fsiplate_context_get_simd(context, simd) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int), intent(inout) :: simd
      integer(c_int) :: fsiplate_context_get_simd
    end function

    function fsiplate_context_set_memory_limit(context, bytes) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), value :: bytes
      integer(c_int) :: fsiplate_context_set_memory_limit
    end function

    function fsiplate_context_get_usage(context, activity, seconds, bytes) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int), value :: activity
      real(c_double), intent(inout) :: seconds
      integer(c_int64_t), intent(inout) :: bytes
      integer(c_int) :: fsiplate_context_get_usage
    end function

    function fsiplate_gmres_create(context, gmres) bind(c)
      import
      type(c_ptr), value :: context
      type(c_ptr), intent(inout) :: gmres
      integer(c_int) :: fsiplate_gmres_create
    end function

    subroutine fsiplate_gmres_destroy(gmres) bind(c)
      import
      type(c_ptr), value :: gmres
    end subroutine

    function fsiplate_gmres_set_operators(gmres, op, preconditioner, side) bind(c)
      import
      type(c_ptr), value :: gmres
      type(c_ptr), value :: op
      type(c_ptr), value :: preconditioner
      integer(c_int), value :: side
      integer(c_int) :: fsiplate_gmres_set_operators
    end function

    function fsiplate_gmres_set_weights(gmres, length, weights) bind(c)
      import
      type(c_ptr), value :: gmres
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: weights(*)
      integer(c_int) :: fsiplate_gmres_set_weights
    end function

    function fsiplate_gmres_set_tolerance(gmres, tolerance) bind(c)
      import
      type(c_ptr), value :: gmres
      real(c_double), value :: tolerance
      integer(c_int) :: fsiplate_gmres_set_tolerance
    end function

    function fsiplate_gmres_set_max_iterations(gmres, iterations) bind(c)
      import
      type(c_ptr), value :: gmres
      integer(c_int64_t), value :: iterations
      integer(c_int) :: fsiplate_gmres_set_max_iterations
    end function

    function fsiplate_gmres_set_restart(gmres, iterations) bind(c)
      import
      type(c_ptr), value :: gmres
      integer(c_int64_t), value :: iterations
      integer(c_int) :: fsiplate_gmres_set_restart
    end function

    function fsiplate_gmres_set_recycling(gmres, solutions) bind(c)
      import
      type(c_ptr), value :: gmres
      integer(c_int64_t), value :: solutions
      integer(c_int) :: fsiplate_gmres_set_recycling
    end function

    function fsiplate_gmres_set_monitor(gmres, monitor, user) bind(c)
      import
      type(c_ptr), value :: gmres
      type(c_funptr), value :: monitor
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_gmres_set_monitor
    end function

    function fsiplate_gmres_solve(gmres, length, b, x) bind(c)
      import
      type(c_ptr), value :: gmres
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: b(*)
      real(c_double), intent(inout) :: x(*)
      integer(c_int) :: fsiplate_gmres_solve
    end function

    function fsiplate_gmres_get_inverse(gmres, inverse) bind(c)
      import
      type(c_ptr), value :: gmres
      type(c_ptr), intent(inout) :: inverse
      integer(c_int) :: fsiplate_gmres_get_inverse
    end function

    function fsiplate_gmres_get_result(gmres, stop, iterations, residual) bind(c)
      import
      type(c_ptr), value :: gmres
      integer(c_int), intent(inout), optional :: stop
      integer(c_int64_t), intent(inout), optional :: iterations
      real(c_double), intent(inout), optional :: residual
      integer(c_int) :: fsiplate_gmres_get_result
    end function

    function fsiplate_gmres_get_history(gmres, length, residuals) bind(c)
      import
      type(c_ptr), value :: gmres
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: residuals(*)
      integer(c_int) :: fsiplate_gmres_get_history
    end function

    function fsiplate_problem_cut_layers(problem, depth, layered) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: depth
      type(c_ptr), intent(inout) :: layered
      integer(c_int) :: fsiplate_problem_cut_layers
    end function

    function fsiplate_problem_cut_layers_for_modes(problem, count, layered) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), intent(inout) :: layered
      integer(c_int) :: fsiplate_problem_cut_layers_for_modes
    end function

    function fsiplate_problem_cut_layers_for_range(problem, from, to, layered) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: from
      real(c_double), value :: to
      type(c_ptr), intent(inout) :: layered
      integer(c_int) :: fsiplate_problem_cut_layers_for_range
    end function

    function fsiplate_problem_get_layers(problem, count, depth) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), intent(inout) :: count
      real(c_double), intent(inout) :: depth
      integer(c_int) :: fsiplate_problem_get_layers
    end function

    function fsiplate_problem_set_layer_depth(problem, depth) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: depth
      integer(c_int) :: fsiplate_problem_set_layer_depth
    end function

    function fsiplate_problem_get_offset(problem, field, offset, count) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: field
      integer(c_int64_t), intent(inout), optional :: offset
      integer(c_int64_t), intent(inout), optional :: count
      integer(c_int) :: fsiplate_problem_get_offset
    end function

    function fsiplate_problem_get_start(problem, length, velocities, plate_length, displacements) &
        bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: velocities(*)
      integer(c_int64_t), value :: plate_length
      real(c_double), intent(inout) :: displacements(*)
      integer(c_int) :: fsiplate_problem_get_start
    end function

    function fsiplate_loads_create(problem, time, loads) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: time
      type(c_ptr), intent(inout) :: loads
      integer(c_int) :: fsiplate_loads_create
    end function

    subroutine fsiplate_loads_destroy(loads) bind(c)
      import
      type(c_ptr), value :: loads
    end subroutine

    function fsiplate_loads_get_right_side(loads, step, length, right_side) bind(c)
      import
      type(c_ptr), value :: loads
      real(c_double), value :: step
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: right_side(*)
      integer(c_int) :: fsiplate_loads_get_right_side
    end function

    function fsiplate_loads_get_momentum(loads, length, momentum) bind(c)
      import
      type(c_ptr), value :: loads
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: momentum(*)
      integer(c_int) :: fsiplate_loads_get_momentum
    end function

    function fsiplate_loads_get_prescribed(loads, field, length, values) bind(c)
      import
      type(c_ptr), value :: loads
      integer(c_int), value :: field
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_loads_get_prescribed
    end function

    function fsiplate_mesh_create(context, dimension, coordinates_length, coordinates, &
        cells_length, cells, mesh) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), value :: dimension
      integer(c_int64_t), value :: coordinates_length
      real(c_double), intent(in) :: coordinates(*)
      integer(c_int64_t), value :: cells_length
      integer(c_int64_t), intent(in) :: cells(*)
      type(c_ptr), intent(inout) :: mesh
      integer(c_int) :: fsiplate_mesh_create
    end function

    function fsiplate_mesh_create_box(context, cells, size, origin, tilt, mesh) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), intent(in) :: cells(3)
      real(c_double), intent(in) :: size(3)
      real(c_double), intent(in) :: origin(3)
      real(c_double), value :: tilt
      type(c_ptr), intent(inout) :: mesh
      integer(c_int) :: fsiplate_mesh_create_box
    end function

    function fsiplate_mesh_read(context, path, dimension, scale, mesh) bind(c)
      import
      type(c_ptr), value :: context
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int64_t), value :: dimension
      real(c_double), value :: scale
      type(c_ptr), intent(inout) :: mesh
      integer(c_int) :: fsiplate_mesh_read
    end function

    function fsiplate_mesh_read_volumes(context, path, volumes, scale, mesh) bind(c)
      import
      type(c_ptr), value :: context
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in), optional :: volumes(*)
      real(c_double), value :: scale
      type(c_ptr), intent(inout) :: mesh
      integer(c_int) :: fsiplate_mesh_read_volumes
    end function

    function fsiplate_mesh_refine(mesh, fine) bind(c)
      import
      type(c_ptr), value :: mesh
      type(c_ptr), intent(inout) :: fine
      integer(c_int) :: fsiplate_mesh_refine
    end function

    subroutine fsiplate_mesh_destroy(mesh) bind(c)
      import
      type(c_ptr), value :: mesh
    end subroutine

    function fsiplate_mesh_get_context(mesh, context) bind(c)
      import
      type(c_ptr), value :: mesh
      type(c_ptr), intent(inout) :: context
      integer(c_int) :: fsiplate_mesh_get_context
    end function

    function fsiplate_mesh_add_patch(mesh, tag, name, length, triangles) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: tag
      character(kind=c_char), intent(in), optional :: name(*)
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(in) :: triangles(*)
      integer(c_int) :: fsiplate_mesh_add_patch
    end function

    function fsiplate_mesh_get_count(mesh, what, count) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int), value :: what
      integer(c_int64_t), intent(inout) :: count
      integer(c_int) :: fsiplate_mesh_get_count
    end function

    function fsiplate_mesh_get_volume(mesh, volume) bind(c)
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: volume
      integer(c_int) :: fsiplate_mesh_get_volume
    end function

    function fsiplate_mesh_get_coordinates(mesh, length, coordinates) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int) :: fsiplate_mesh_get_coordinates
    end function

    function fsiplate_mesh_get_cells(mesh, length, cells) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int) :: fsiplate_mesh_get_cells
    end function

    function fsiplate_mesh_get_vertex_ids(mesh, length, ids) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(inout) :: ids(*)
      integer(c_int) :: fsiplate_mesh_get_vertex_ids
    end function

    function fsiplate_mesh_find_patch(mesh, patch, index) bind(c)
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int64_t), intent(inout) :: index
      integer(c_int) :: fsiplate_mesh_find_patch
    end function

    function fsiplate_mesh_get_patch(mesh, index, tag, name, faces, area, shape) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: index
      integer(c_int64_t), intent(inout), optional :: tag
      type(c_ptr), intent(inout), optional :: name
      integer(c_int64_t), intent(inout), optional :: faces
      real(c_double), intent(inout), optional :: area
      integer(c_int), intent(inout), optional :: shape
      integer(c_int) :: fsiplate_mesh_get_patch
    end function

    function fsiplate_mesh_get_patch_triangles(mesh, index, length, triangles) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: index
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(inout) :: triangles(*)
      integer(c_int) :: fsiplate_mesh_get_patch_triangles
    end function

    function fsiplate_mesh_get_curve(mesh, index, tag, name, segments) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: index
      integer(c_int64_t), intent(inout), optional :: tag
      type(c_ptr), intent(inout), optional :: name
      integer(c_int64_t), intent(inout), optional :: segments
      integer(c_int) :: fsiplate_mesh_get_curve
    end function

    function fsiplate_mesh_get_tagged_volume(mesh, index, tag, name, cells, volume) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: index
      integer(c_int64_t), intent(inout), optional :: tag
      type(c_ptr), intent(inout), optional :: name
      integer(c_int64_t), intent(inout), optional :: cells
      real(c_double), intent(inout), optional :: volume
      integer(c_int) :: fsiplate_mesh_get_tagged_volume
    end function

    function fsiplate_mesh_get_body(mesh, index, cells, volume, centroid) bind(c)
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: index
      integer(c_int64_t), intent(inout), optional :: cells
      real(c_double), intent(inout), optional :: volume
      real(c_double), intent(inout), optional :: centroid(3)
      integer(c_int) :: fsiplate_mesh_get_body
    end function

    function fsiplate_modes_create(problem, medium, count, modes) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: medium
      integer(c_int64_t), value :: count
      type(c_ptr), intent(inout) :: modes
      integer(c_int) :: fsiplate_modes_create
    end function

    subroutine fsiplate_modes_destroy(modes) bind(c)
      import
      type(c_ptr), value :: modes
    end subroutine

    function fsiplate_modes_get_frequencies(modes, length, frequencies) bind(c)
      import
      type(c_ptr), value :: modes
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: frequencies(*)
      integer(c_int) :: fsiplate_modes_get_frequencies
    end function

    function fsiplate_modes_get_shape(modes, mode, length, values) bind(c)
      import
      type(c_ptr), value :: modes
      integer(c_int64_t), value :: mode
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_modes_get_shape
    end function

    function fsiplate_operator_create(context, rows, columns, apply, user, op) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), value :: rows
      integer(c_int64_t), value :: columns
      type(c_funptr), value :: apply
      type(c_ptr), value :: user
      type(c_ptr), intent(inout) :: op
      integer(c_int) :: fsiplate_operator_create
    end function

    function fsiplate_operator_create_csr(context, rows, columns, starts, entries, indices, &
        values, op) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), value :: rows
      integer(c_int64_t), value :: columns
      integer(c_int64_t), intent(in) :: starts(*)
      integer(c_int64_t), value :: entries
      integer(c_int64_t), intent(in) :: indices(*)
      real(c_double), intent(in) :: values(*)
      type(c_ptr), intent(inout) :: op
      integer(c_int) :: fsiplate_operator_create_csr
    end function

    function fsiplate_operator_factorize(op, kind, inverse) bind(c)
      import
      type(c_ptr), value :: op
      integer(c_int), value :: kind
      type(c_ptr), intent(inout) :: inverse
      integer(c_int) :: fsiplate_operator_factorize
    end function

    function fsiplate_operator_transpose(op, transpose) bind(c)
      import
      type(c_ptr), value :: op
      type(c_ptr), intent(inout) :: transpose
      integer(c_int) :: fsiplate_operator_transpose
    end function

    subroutine fsiplate_operator_destroy(op) bind(c)
      import
      type(c_ptr), value :: op
    end subroutine

    function fsiplate_operator_get_size(op, rows, columns, entries) bind(c)
      import
      type(c_ptr), value :: op
      integer(c_int64_t), intent(inout), optional :: rows
      integer(c_int64_t), intent(inout), optional :: columns
      integer(c_int64_t), intent(inout), optional :: entries
      integer(c_int) :: fsiplate_operator_get_size
    end function

    function fsiplate_operator_apply(op, x_length, x, y_length, y) bind(c)
      import
      type(c_ptr), value :: op
      integer(c_int64_t), value :: x_length
      real(c_double), intent(in) :: x(*)
      integer(c_int64_t), value :: y_length
      real(c_double), intent(inout) :: y(*)
      integer(c_int) :: fsiplate_operator_apply
    end function

    function fsiplate_operator_get_csr(op, starts_length, starts, entries, indices, values) &
        bind(c)
      import
      type(c_ptr), value :: op
      integer(c_int64_t), value :: starts_length
      integer(c_int64_t), intent(inout) :: starts(*)
      integer(c_int64_t), value :: entries
      integer(c_int64_t), intent(inout) :: indices(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_operator_get_csr
    end function

    function fsiplate_operator_write(op, path) bind(c)
      import
      type(c_ptr), value :: op
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int) :: fsiplate_operator_write
    end function

    function fsiplate_output_create(stepper, directory, output) bind(c)
      import
      type(c_ptr), value :: stepper
      character(kind=c_char), intent(in) :: directory(*)
      type(c_ptr), intent(inout) :: output
      integer(c_int) :: fsiplate_output_create
    end function

    subroutine fsiplate_output_destroy(output) bind(c)
      import
      type(c_ptr), value :: output
    end subroutine

    function fsiplate_output_add_probe(output, name, point) bind(c)
      import
      type(c_ptr), value :: output
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: point(3)
      integer(c_int) :: fsiplate_output_add_probe
    end function

    function fsiplate_output_write_history(output) bind(c)
      import
      type(c_ptr), value :: output
      integer(c_int) :: fsiplate_output_write_history
    end function

    function fsiplate_output_synchronize(output) bind(c)
      import
      type(c_ptr), value :: output
      integer(c_int) :: fsiplate_output_synchronize
    end function

    function fsiplate_output_write_fields(output) bind(c)
      import
      type(c_ptr), value :: output
      integer(c_int) :: fsiplate_output_write_fields
    end function

    function fsiplate_modes_write(modes, path) bind(c)
      import
      type(c_ptr), value :: modes
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int) :: fsiplate_modes_write
    end function

    function fsiplate_resonances_write(resonances, directory) bind(c)
      import
      type(c_ptr), value :: resonances
      character(kind=c_char), intent(in) :: directory(*)
      integer(c_int) :: fsiplate_resonances_write
    end function

    function fsiplate_response_write(response, directory, length, frequencies) bind(c)
      import
      type(c_ptr), value :: response
      character(kind=c_char), intent(in) :: directory(*)
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: frequencies(*)
      integer(c_int) :: fsiplate_response_write
    end function

    function fsiplate_response_set_table_probe(response, name, point) bind(c)
      import
      type(c_ptr), value :: response
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in), optional :: point(3)
      integer(c_int) :: fsiplate_response_set_table_probe
    end function

    function fsiplate_response_write_table(response, directory, length, frequencies) bind(c)
      import
      type(c_ptr), value :: response
      character(kind=c_char), intent(in) :: directory(*)
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: frequencies(*)
      integer(c_int) :: fsiplate_response_write_table
    end function

    function fsiplate_problem_set_partition(problem, part, parts, length, vertex_ids, combine, &
        user) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: part
      integer(c_int64_t), value :: parts
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(in) :: vertex_ids(*)
      type(c_funptr), value :: combine
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_set_partition
    end function

    function fsiplate_solver_create_share(solver, share, op) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: share
      type(c_ptr), intent(inout) :: op
      integer(c_int) :: fsiplate_solver_create_share
    end function

    function fsiplate_solver_get_labels(solver, length, labels) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(inout) :: labels(*)
      integer(c_int) :: fsiplate_solver_get_labels
    end function

    function fsiplate_solver_add_iterations(solver, iterations) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: iterations
      integer(c_int) :: fsiplate_solver_add_iterations
    end function

    function fsiplate_problem_create(mesh, density, viscosity, problem) bind(c)
      import
      type(c_ptr), value :: mesh
      real(c_double), value :: density
      real(c_double), value :: viscosity
      type(c_ptr), intent(inout) :: problem
      integer(c_int) :: fsiplate_problem_create
    end function

    subroutine fsiplate_problem_destroy(problem) bind(c)
      import
      type(c_ptr), value :: problem
    end subroutine

    function fsiplate_problem_attach(problem, release, user) bind(c)
      import
      type(c_ptr), value :: problem
      type(c_funptr), value :: release
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_attach
    end function

    function fsiplate_problem_get_mesh(problem, mesh) bind(c)
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(inout) :: mesh
      integer(c_int) :: fsiplate_problem_get_mesh
    end function

    function fsiplate_problem_get_fluid(problem, density, viscosity) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), intent(inout) :: density
      real(c_double), intent(inout) :: viscosity
      integer(c_int) :: fsiplate_problem_get_fluid
    end function

    function fsiplate_problem_set_bulk_modulus(problem, modulus) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: modulus
      integer(c_int) :: fsiplate_problem_set_bulk_modulus
    end function

    function fsiplate_problem_set_force(problem, force, user) bind(c)
      import
      type(c_ptr), value :: problem
      type(c_funptr), value :: force
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_set_force
    end function

    function fsiplate_problem_add_boundary(problem, patch, kind, function, user) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int), value :: kind
      type(c_funptr), value :: function
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_add_boundary
    end function

    function fsiplate_problem_add_plate(problem, patch) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int) :: fsiplate_problem_add_plate
    end function

    function fsiplate_problem_set_plate_constant(problem, patch, constant, value) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int), value :: constant
      real(c_double), value :: value
      integer(c_int) :: fsiplate_problem_set_plate_constant
    end function

    function fsiplate_problem_vary_plate_constant(problem, patch, constant, function, user) &
        bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int), value :: constant
      type(c_funptr), value :: function
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_vary_plate_constant
    end function

    function fsiplate_problem_get_plate_constant(problem, patch, constant, value) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int), value :: constant
      real(c_double), intent(inout) :: value
      integer(c_int) :: fsiplate_problem_get_plate_constant
    end function

    function fsiplate_problem_set_plate_material(problem, patch, young, poisson, thickness, &
        density) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      real(c_double), value :: young
      real(c_double), value :: poisson
      real(c_double), value :: thickness
      real(c_double), value :: density
      integer(c_int) :: fsiplate_problem_set_plate_material
    end function

    function fsiplate_problem_set_plate_axis(problem, patch, axis) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      real(c_double), intent(in) :: axis(3)
      integer(c_int) :: fsiplate_problem_set_plate_axis
    end function

    function fsiplate_problem_set_plate_normal(problem, patch, normal) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      real(c_double), intent(in) :: normal(3)
      integer(c_int) :: fsiplate_problem_set_plate_normal
    end function

    function fsiplate_problem_set_plate_element(problem, patch, element) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int), value :: element
      integer(c_int) :: fsiplate_problem_set_plate_element
    end function

    function fsiplate_problem_add_edge(problem, name, edge, where, user) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: edge
      type(c_funptr), value :: where
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_add_edge
    end function

    function fsiplate_problem_set_plate_edge(problem, patch, edge) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int), value :: edge
      integer(c_int) :: fsiplate_problem_set_plate_edge
    end function

    function fsiplate_problem_set_plate_load(problem, patch, load, user) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      type(c_funptr), value :: load
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_set_plate_load
    end function

    function fsiplate_problem_set_plate_moment(problem, patch, moment, user) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      type(c_funptr), value :: moment
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_set_plate_moment
    end function

    function fsiplate_problem_add_point_force(problem, point, force, user) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), intent(in) :: point(3)
      type(c_funptr), value :: force
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_add_point_force
    end function

    function fsiplate_problem_set_plate_mesh(problem, patch, triangles) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: patch(*)
      type(c_ptr), value :: triangles
      integer(c_int) :: fsiplate_problem_set_plate_mesh
    end function

    function fsiplate_problem_set_initial(problem, patch, field, function, user) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in), optional :: patch(*)
      integer(c_int), value :: field
      type(c_funptr), value :: function
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_problem_set_initial
    end function

    function fsiplate_problem_set_multiplier(problem, multiplier) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: multiplier
      integer(c_int) :: fsiplate_problem_set_multiplier
    end function

    function fsiplate_problem_get_space(problem, field, space) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: field
      type(c_ptr), intent(inout) :: space
      integer(c_int) :: fsiplate_problem_get_space
    end function

    function fsiplate_problem_find_point(problem, field, point, found, distance) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: field
      real(c_double), intent(in) :: point(3)
      integer(c_int64_t), intent(inout) :: found
      real(c_double), intent(inout), optional :: distance
      integer(c_int) :: fsiplate_problem_find_point
    end function

    function fsiplate_problem_create_operator(problem, part, step, op) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: part
      real(c_double), value :: step
      type(c_ptr), intent(inout) :: op
      integer(c_int) :: fsiplate_problem_create_operator
    end function

    function fsiplate_resonances_create(solver, count, resonances) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      type(c_ptr), intent(inout) :: resonances
      integer(c_int) :: fsiplate_resonances_create
    end function

    subroutine fsiplate_resonances_destroy(resonances) bind(c)
      import
      type(c_ptr), value :: resonances
    end subroutine

    function fsiplate_resonances_get_count(resonances, what, count) bind(c)
      import
      type(c_ptr), value :: resonances
      integer(c_int), value :: what
      integer(c_int64_t), intent(inout) :: count
      integer(c_int) :: fsiplate_resonances_get_count
    end function

    function fsiplate_resonances_get_poles(resonances, length, poles) bind(c)
      import
      type(c_ptr), value :: resonances
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: poles(*)
      integer(c_int) :: fsiplate_resonances_get_poles
    end function

    function fsiplate_pole_get_quality(real, imaginary) bind(c)
      import
      real(c_double), value :: real
      real(c_double), value :: imaginary
      real(c_double) :: fsiplate_pole_get_quality
    end function

    function fsiplate_resonances_get_field(resonances, mode, field, length, values) bind(c)
      import
      type(c_ptr), value :: resonances
      integer(c_int64_t), value :: mode
      integer(c_int), value :: field
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_resonances_get_field
    end function

    function fsiplate_response_create(solver, from, to, tolerance, response) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: from
      real(c_double), value :: to
      real(c_double), value :: tolerance
      type(c_ptr), intent(inout) :: response
      integer(c_int) :: fsiplate_response_create
    end function

    subroutine fsiplate_response_destroy(response) bind(c)
      import
      type(c_ptr), value :: response
    end subroutine

    function fsiplate_response_get_count(response, what, count) bind(c)
      import
      type(c_ptr), value :: response
      integer(c_int), value :: what
      integer(c_int64_t), intent(inout) :: count
      integer(c_int) :: fsiplate_response_get_count
    end function

    function fsiplate_response_get_peaks(response, length, poles) bind(c)
      import
      type(c_ptr), value :: response
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: poles(*)
      integer(c_int) :: fsiplate_response_get_peaks
    end function

    function fsiplate_response_choose_frequencies(response, points, count, length, frequencies) &
        bind(c)
      import
      type(c_ptr), value :: response
      integer(c_int64_t), value :: points
      integer(c_int64_t), intent(inout) :: count
      integer(c_int64_t), value :: length
      real(c_double), intent(inout), optional :: frequencies(*)
      integer(c_int) :: fsiplate_response_choose_frequencies
    end function

    function fsiplate_response_add_probe(response, field, point, first) bind(c)
      import
      type(c_ptr), value :: response
      integer(c_int), value :: field
      real(c_double), intent(in) :: point(3)
      integer(c_int64_t), intent(inout) :: first
      integer(c_int) :: fsiplate_response_add_probe
    end function

    function fsiplate_response_add_flux(response, patch, first) bind(c)
      import
      type(c_ptr), value :: response
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int64_t), intent(inout) :: first
      integer(c_int) :: fsiplate_response_add_flux
    end function

    function fsiplate_response_add_force(response, patch, first) bind(c)
      import
      type(c_ptr), value :: response
      character(kind=c_char), intent(in) :: patch(*)
      integer(c_int64_t), intent(inout) :: first
      integer(c_int) :: fsiplate_response_add_force
    end function

    function fsiplate_response_evaluate(response, frequency, length, amplitudes, error) bind(c)
      import
      type(c_ptr), value :: response
      real(c_double), value :: frequency
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: amplitudes(*)
      real(c_double), intent(inout), optional :: error(*)
      integer(c_int) :: fsiplate_response_evaluate
    end function

    function fsiplate_response_get_field(response, frequency, field, length, values) bind(c)
      import
      type(c_ptr), value :: response
      real(c_double), value :: frequency
      integer(c_int), value :: field
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_response_get_field
    end function

    function fsiplate_response_get_state_space(response, a_length, a, b_length, b, c_length, c, &
        d_length, d) bind(c)
      import
      type(c_ptr), value :: response
      integer(c_int64_t), value :: a_length
      real(c_double), intent(inout) :: a(*)
      integer(c_int64_t), value :: b_length
      real(c_double), intent(inout) :: b(*)
      integer(c_int64_t), value :: c_length
      real(c_double), intent(inout) :: c(*)
      integer(c_int64_t), value :: d_length
      real(c_double), intent(inout) :: d(*)
      integer(c_int) :: fsiplate_response_get_state_space
    end function

    function fsiplate_solver_create(problem, solver) bind(c)
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(inout) :: solver
      integer(c_int) :: fsiplate_solver_create
    end function

    subroutine fsiplate_solver_destroy(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine

    function fsiplate_solver_set_method(solver, method) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: method
      integer(c_int) :: fsiplate_solver_set_method
    end function

    function fsiplate_solver_set_preconditioner(solver, preconditioner) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: preconditioner
      integer(c_int) :: fsiplate_solver_set_preconditioner
    end function

    function fsiplate_solver_set_factory(solver, block, factory, user) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: block
      type(c_funptr), value :: factory
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_solver_set_factory
    end function

    function fsiplate_solver_get_gmres(solver, gmres) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(inout) :: gmres
      integer(c_int) :: fsiplate_solver_get_gmres
    end function

    function fsiplate_solver_set_monitor(solver, monitor, user) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: monitor
      type(c_ptr), value :: user
      integer(c_int) :: fsiplate_solver_set_monitor
    end function

    function fsiplate_solver_expect_solves(solver, solves) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: solves
      integer(c_int) :: fsiplate_solver_expect_solves
    end function

    function fsiplate_solver_prepare(solver, step) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: step
      integer(c_int) :: fsiplate_solver_prepare
    end function

    function fsiplate_solver_get_method(solver, method) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(inout) :: method
      integer(c_int) :: fsiplate_solver_get_method
    end function

    function fsiplate_solver_get_choice(solver, method) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), intent(inout) :: method
      integer(c_int) :: fsiplate_solver_get_choice
    end function

    function fsiplate_solver_get_size(solver, unknowns) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: unknowns
      integer(c_int) :: fsiplate_solver_get_size
    end function

    function fsiplate_solver_get_operator(solver, part, op) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: part
      type(c_ptr), intent(inout) :: op
      integer(c_int) :: fsiplate_solver_get_operator
    end function

    function fsiplate_solver_reduce(solver, length, right_side, reduced_length, reduced_side) &
        bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: right_side(*)
      integer(c_int64_t), value :: reduced_length
      real(c_double), intent(inout) :: reduced_side(*)
      integer(c_int) :: fsiplate_solver_reduce
    end function

    function fsiplate_solver_recover(solver, length, right_side, reduced_length, reduced_solution, &
        solution) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: right_side(*)
      integer(c_int64_t), value :: reduced_length
      real(c_double), intent(in) :: reduced_solution(*)
      real(c_double), intent(inout) :: solution(*)
      integer(c_int) :: fsiplate_solver_recover
    end function

    function fsiplate_solver_solve(solver, length, right_side, solution) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: right_side(*)
      real(c_double), intent(inout) :: solution(*)
      integer(c_int) :: fsiplate_solver_solve
    end function

    function fsiplate_solver_get_pass(solver, pass, reduction) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), intent(inout) :: pass
      real(c_double), intent(inout) :: reduction
      integer(c_int) :: fsiplate_solver_get_pass
    end function

    function fsiplate_solver_measure_condition(solver, condition, effective) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: condition
      real(c_double), intent(inout) :: effective
      integer(c_int) :: fsiplate_solver_measure_condition
    end function

    function fsiplate_field_constant(user, time, count, points, components, values) bind(c)
      import
      type(c_ptr), value :: user
      real(c_double), value :: time
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int64_t), value :: components
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_field_constant
    end function

    subroutine fsiplate_space_destroy(space) bind(c)
      import
      type(c_ptr), value :: space
    end subroutine

    function fsiplate_space_get_count(space, what, count) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int), value :: what
      integer(c_int64_t), intent(inout) :: count
      integer(c_int) :: fsiplate_space_get_count
    end function

    function fsiplate_space_get_coordinates(space, length, coordinates) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int) :: fsiplate_space_get_coordinates
    end function

    function fsiplate_space_get_cells(space, length, nodes) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(inout) :: nodes(*)
      integer(c_int) :: fsiplate_space_get_cells
    end function

    function fsiplate_space_get_plates(space, length, plates) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(inout) :: plates(*)
      integer(c_int) :: fsiplate_space_get_plates
    end function

    function fsiplate_space_get_unknowns(space, length, positions) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: length
      integer(c_int64_t), intent(inout) :: positions(*)
      integer(c_int) :: fsiplate_space_get_unknowns
    end function

    function fsiplate_space_get_expansion(space, expansion) bind(c)
      import
      type(c_ptr), value :: space
      type(c_ptr), intent(inout) :: expansion
      integer(c_int) :: fsiplate_space_get_expansion
    end function

    function fsiplate_space_restrict(space, values_length, values, unknowns_length, unknowns) &
        bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: values_length
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: unknowns_length
      real(c_double), intent(inout) :: unknowns(*)
      integer(c_int) :: fsiplate_space_restrict
    end function

    function fsiplate_space_interpolate(space, function, user, time, length, values) bind(c)
      import
      type(c_ptr), value :: space
      type(c_funptr), value :: function
      type(c_ptr), value :: user
      real(c_double), value :: time
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_space_interpolate
    end function

    function fsiplate_space_assemble_load(space, function, user, time, length, load) bind(c)
      import
      type(c_ptr), value :: space
      type(c_funptr), value :: function
      type(c_ptr), value :: user
      real(c_double), value :: time
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: load(*)
      integer(c_int) :: fsiplate_space_assemble_load
    end function

    function fsiplate_space_evaluate(space, values_length, values, points_length, points, &
        results_length, results) bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: values_length
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: points_length
      real(c_double), intent(in) :: points(*)
      integer(c_int64_t), value :: results_length
      real(c_double), intent(inout) :: results(*)
      integer(c_int) :: fsiplate_space_evaluate
    end function

    function fsiplate_space_measure_l2_error(space, length, values, exact, user, time, error) &
        bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: values(*)
      type(c_funptr), value :: exact
      type(c_ptr), value :: user
      real(c_double), value :: time
      real(c_double), intent(inout) :: error
      integer(c_int) :: fsiplate_space_measure_l2_error
    end function

    function fsiplate_space_measure_h1_error(space, length, values, gradient, user, time, error) &
        bind(c)
      import
      type(c_ptr), value :: space
      integer(c_int64_t), value :: length
      real(c_double), intent(in) :: values(*)
      type(c_funptr), value :: gradient
      type(c_ptr), value :: user
      real(c_double), value :: time
      real(c_double), intent(inout) :: error
      integer(c_int) :: fsiplate_space_measure_h1_error
    end function

    function fsiplate_stepper_create(solver, scheme, step, stepper) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: scheme
      real(c_double), value :: step
      type(c_ptr), intent(inout) :: stepper
      integer(c_int) :: fsiplate_stepper_create
    end function

    function fsiplate_stepper_create_steady(solver, scheme, step, time, stepper) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: scheme
      real(c_double), value :: step
      real(c_double), value :: time
      type(c_ptr), intent(inout) :: stepper
      integer(c_int) :: fsiplate_stepper_create_steady
    end function

    subroutine fsiplate_stepper_destroy(stepper) bind(c)
      import
      type(c_ptr), value :: stepper
    end subroutine

    function fsiplate_stepper_set_step(stepper, step) bind(c)
      import
      type(c_ptr), value :: stepper
      real(c_double), value :: step
      integer(c_int) :: fsiplate_stepper_set_step
    end function

    function fsiplate_solver_plan_steps(solver, start, end, step, count, size) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), value :: start
      real(c_double), value :: end
      real(c_double), value :: step
      integer(c_int64_t), intent(inout) :: count
      real(c_double), intent(inout) :: size
      integer(c_int) :: fsiplate_solver_plan_steps
    end function

    function fsiplate_stepper_advance(stepper) bind(c)
      import
      type(c_ptr), value :: stepper
      integer(c_int) :: fsiplate_stepper_advance
    end function

    function fsiplate_stepper_get_field(stepper, field, length, values) bind(c)
      import
      type(c_ptr), value :: stepper
      integer(c_int), value :: field
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_stepper_get_field
    end function

    function fsiplate_stepper_get_probe(stepper, field, point, found, length, values) bind(c)
      import
      type(c_ptr), value :: stepper
      integer(c_int), value :: field
      real(c_double), intent(in) :: point(3)
      integer(c_int64_t), intent(inout) :: found
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_stepper_get_probe
    end function

    function fsiplate_stepper_get_quantity(stepper, quantity, value) bind(c)
      import
      type(c_ptr), value :: stepper
      integer(c_int), value :: quantity
      real(c_double), intent(inout) :: value
      integer(c_int) :: fsiplate_stepper_get_quantity
    end function

    function fsiplate_stepper_get_flux(stepper, patch, flux) bind(c)
      import
      type(c_ptr), value :: stepper
      character(kind=c_char), intent(in) :: patch(*)
      real(c_double), intent(inout) :: flux
      integer(c_int) :: fsiplate_stepper_get_flux
    end function

    function fsiplate_stepper_get_force(stepper, patch, force) bind(c)
      import
      type(c_ptr), value :: stepper
      character(kind=c_char), intent(in) :: patch(*)
      real(c_double), intent(inout) :: force(3)
      integer(c_int) :: fsiplate_stepper_get_force
    end function

    function fsiplate_stepper_get_plate_load(stepper, patch, load) bind(c)
      import
      type(c_ptr), value :: stepper
      character(kind=c_char), intent(in) :: patch(*)
      real(c_double), intent(inout) :: load
      integer(c_int) :: fsiplate_stepper_get_plate_load
    end function

    function fsiplate_stepper_get_state(stepper, state) bind(c)
      import
      type(c_ptr), value :: stepper
      type(c_ptr), intent(inout) :: state
      integer(c_int) :: fsiplate_stepper_get_state
    end function

    function fsiplate_stepper_set_state(stepper, state) bind(c)
      import
      type(c_ptr), value :: stepper
      type(c_ptr), value :: state
      integer(c_int) :: fsiplate_stepper_set_state
    end function

    subroutine fsiplate_state_destroy(state) bind(c)
      import
      type(c_ptr), value :: state
    end subroutine

    function fsiplate_state_get_field(state, field, length, values) bind(c)
      import
      type(c_ptr), value :: state
      integer(c_int), value :: field
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: values(*)
      integer(c_int) :: fsiplate_state_get_field
    end function

    function fsiplate_state_get_quantity(state, quantity, value) bind(c)
      import
      type(c_ptr), value :: state
      integer(c_int), value :: quantity
      real(c_double), intent(inout) :: value
      integer(c_int) :: fsiplate_state_get_quantity
    end function

    function fsiplate_state_write(state, path) bind(c)
      import
      type(c_ptr), value :: state
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int) :: fsiplate_state_write
    end function

    function fsiplate_state_read(problem, path, state) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: state
      integer(c_int) :: fsiplate_state_read
    end function

    function fsiplate_case_read(context, path, settings, analysis, device) bind(c)
      import
      type(c_ptr), value :: context
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in), optional :: settings(*)
      integer(c_int), value :: analysis
      type(c_ptr), intent(inout) :: device
      integer(c_int) :: fsiplate_case_read
    end function

    function fsiplate_case_parse(context, text, path, settings, analysis, device) bind(c)
      import
      type(c_ptr), value :: context
      character(kind=c_char), intent(in) :: text(*)
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in), optional :: settings(*)
      integer(c_int), value :: analysis
      type(c_ptr), intent(inout) :: device
      integer(c_int) :: fsiplate_case_parse
    end function

    subroutine fsiplate_case_destroy(device) bind(c)
      import
      type(c_ptr), value :: device
    end subroutine

    function fsiplate_case_create_mesh(device, mesh) bind(c)
      import
      type(c_ptr), value :: device
      type(c_ptr), intent(inout) :: mesh
      integer(c_int) :: fsiplate_case_create_mesh
    end function

    function fsiplate_case_create_problem(device, mesh, modes, problem) bind(c)
      import
      type(c_ptr), value :: device
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: modes
      type(c_ptr), intent(inout) :: problem
      integer(c_int) :: fsiplate_case_create_problem
    end function

    function fsiplate_case_describe_problem(device, problem) bind(c)
      import
      type(c_ptr), value :: device
      type(c_ptr), value :: problem
      integer(c_int) :: fsiplate_case_describe_problem
    end function

    function fsiplate_case_create_solver(device, problem, solver) bind(c)
      import
      type(c_ptr), value :: device
      type(c_ptr), value :: problem
      type(c_ptr), intent(inout) :: solver
      integer(c_int) :: fsiplate_case_create_solver
    end function

    function fsiplate_case_get_time(device, scheme, step, end) bind(c)
      import
      type(c_ptr), value :: device
      integer(c_int), intent(inout), optional :: scheme
      real(c_double), intent(inout), optional :: step
      real(c_double), intent(inout), optional :: end
      integer(c_int) :: fsiplate_case_get_time
    end function

    function fsiplate_case_find_transient(device, place) bind(c)
      import
      type(c_ptr), value :: device
      type(c_ptr), intent(inout) :: place
      integer(c_int) :: fsiplate_case_find_transient
    end function

    function fsiplate_case_get_count(device, kind, count) bind(c)
      import
      type(c_ptr), value :: device
      character(kind=c_char), intent(in) :: kind(*)
      integer(c_int64_t), intent(inout) :: count
      integer(c_int) :: fsiplate_case_get_count
    end function

    function fsiplate_case_get_section(device, kind, index, name, place) bind(c)
      import
      type(c_ptr), value :: device
      character(kind=c_char), intent(in) :: kind(*)
      integer(c_int64_t), value :: index
      type(c_ptr), intent(inout), optional :: name
      type(c_ptr), intent(inout), optional :: place
      integer(c_int) :: fsiplate_case_get_section
    end function

    function fsiplate_case_get_value(device, kind, index, key, text, length) bind(c)
      import
      type(c_ptr), value :: device
      character(kind=c_char), intent(in) :: kind(*)
      integer(c_int64_t), value :: index
      character(kind=c_char), intent(in) :: key(*)
      type(c_ptr), intent(inout), optional :: text
      integer(c_int64_t), intent(inout), optional :: length
      integer(c_int) :: fsiplate_case_get_value
    end function

    function fsiplate_case_get_numbers(device, kind, index, key, length, numbers) bind(c)
      import
      type(c_ptr), value :: device
      character(kind=c_char), intent(in) :: kind(*)
      integer(c_int64_t), value :: index
      character(kind=c_char), intent(in) :: key(*)
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: numbers(*)
      integer(c_int) :: fsiplate_case_get_numbers
    end function

  end interface

contains

  ! Copies a text that the library owns, such as a message.
  function fsiplate_string(text) result(copy)
    type(c_ptr), intent(in) :: text
    character(len=:), allocatable :: copy
    character(kind=c_char), pointer :: letters(:)
    interface
      function strlen(text) bind(c)
        import :: c_ptr, c_size_t
        type(c_ptr), value :: text
        integer(c_size_t) :: strlen
      end function
    end interface

    call c_f_pointer(text, letters, [strlen(text)])
    allocate (character(len=size(letters)) :: copy)
    if (len(copy) > 0) copy = transfer(letters, copy)
  end function

end module
