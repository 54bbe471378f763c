"""The library through ctypes, and one good call of each of its functions."""

import ctypes
import sys
from functools import cached_property
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[2] / name) for name in ("tests/support", "lib")]
import header
from tools import LIB, preload_sanitizer

preload_sanitizer(LIB / "libfsiplate.so")
API = header.read()
FUNCTIONS = {function.name.removeprefix("fsiplate_"): function for function in API.functions}
LIBRARY = ctypes.CDLL(str(LIB / "libfsiplate-case.so"))  # which also finds the functions of the core
LIBRARY.fsiplate_context_get_message.restype = ctypes.c_char_p
NUMBERS = {"int64_t": ctypes.c_int64, "double": ctypes.c_double,
           **dict.fromkeys(API.enums, ctypes.c_int)}

OUT = "room for one result"
ROOM = "room for as many as the last length says"


def convert(function, arguments):
    """The C arguments for numbers, texts, lists, handles (int), None, OUT and ROOM."""
    converted, length = [], 0
    for parameter, argument in zip(function.parameters, arguments, strict=True):
        number = NUMBERS.get(parameter.type, ctypes.c_void_p)
        if argument is OUT:
            argument = (number * 1)(12345)
        elif argument is ROOM:
            argument = (number * int(parameter.extent.strip("*") or length))()
        elif isinstance(argument, list):
            argument = (number * len(argument))(*argument)
        elif isinstance(argument, (str, Path)):
            argument = str(argument).encode()
        elif isinstance(argument, (int, float)):
            length = argument
            argument = number(argument)
        converted.append(argument)
    return converted


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_double, ctypes.c_int64, ctypes.c_void_p,
                  ctypes.c_int64, ctypes.c_void_p)
def zero_field(_user, _time, count, _points, components, values):
    ctypes.memset(values, 0, 8 * count * components)
    return 0


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_double, ctypes.c_int64, ctypes.c_void_p,
                  ctypes.c_int64, ctypes.c_void_p)
def rising_field(_user, _time, count, points, _components, values):
    ctypes.memmove(values, (ctypes.c_double * count)(
        *(ctypes.c_double * (3 * count)).from_address(points)[::3]), 8 * count)
    return 0


@ctypes.CFUNCTYPE(ctypes.c_int)
def alone():
    """Combines the values of a part that has no others."""
    return 0


@ctypes.CFUNCTYPE(None, ctypes.c_void_p)
def release_nothing(_user):
    pass


# Stands for callbacks that are stored, and not called here.
UNCALLED = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 1)

CORNERS = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]
TETRAHEDRON = ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n"
               "4 0 0 1\n$EndNodes\n$Elements\n2\n1 4 2 1 1 1 2 3 4\n2 1 2 5 5 1 2\n"
               "$EndElements\n")
CASE = "[mesh]\nbox = 2 2 2\n[fluid]\ndensity = 1\nviscosity = 1\n[probe a]\npoint = 0 0 0\n"
VERTICES, CELLS = 27, 48  # of the box
NODES, UNKNOWNS, TRIANGLES = 25, 9, 8  # of its plate


def handle(name):
    """A handle of the world, made on first use by the good call of a function."""
    return cached_property(lambda world: world.call(name, *GOOD_CALLS[name](world)))


class World:
    """A context, and a plate on a box of 2 × 2 × 2 cells."""

    def __init__(self, folder):
        self.folder = folder
        self.handles = []

    def call(self, name, *arguments):
        """Makes a call that must succeed, and gives its first result."""
        function = FUNCTIONS[name]
        converted = convert(function, arguments)
        status = getattr(LIBRARY, function.name)(*converted)
        assert status == 0, f"{name} returned {status}: {self.message()}"
        results = [(parameter.type, value[0]) for parameter, argument, value
                   in zip(function.parameters, arguments, converted) if argument is OUT]
        self.handles += [result for result in results if result[0] in API.handles]
        return results[0][1] if results else None

    def message(self):
        return LIBRARY.fsiplate_context_get_message(ctypes.c_void_p(self.context)).decode()

    def destroy(self):
        for kind, pointer in self.handles:
            getattr(LIBRARY, f"{kind}_destroy")(ctypes.c_void_p(pointer))

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def after(self, *names):
        """The world after the good calls of some functions."""
        for name in names:
            self.call(name, *GOOD_CALLS[name](self))
        return self

    context = handle("context_create")
    case = handle("case_parse")
    mesh = handle("mesh_create_box")
    bare_problem = handle("problem_create")
    loads = handle("loads_create")
    space = handle("problem_get_space")
    op = handle("operator_create_csr")
    bare_gmres = handle("gmres_create")
    bare_solver = handle("solver_create")
    stepper = handle("stepper_create")
    state = handle("stepper_get_state")
    modes = handle("modes_create")
    output = handle("output_create")
    resonances = handle("resonances_create")
    bare_response = handle("response_create")

    @cached_property
    def triangles(self):
        return self.call("mesh_create", self.context, 2, 15,
                         [0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 0.5, 0.5, 1], 12,
                         [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4], OUT)

    @cached_property
    def problem(self):
        self.call("problem_add_plate", self.bare_problem, "top")
        self.call("problem_set_plate_material", self.bare_problem, "top", 1e3, 0.3, 0.1, 10)
        return self.bare_problem

    @cached_property
    def gmres(self):
        return self.after("gmres_set_operators").bare_gmres

    @cached_property
    def solver(self):
        return self.after("solver_set_method", "solver_prepare").bare_solver

    @cached_property
    def driven_solver(self):
        self.call("problem_set_plate_load", self.problem, "top", rising_field, None)
        return self.solver

    @cached_property
    def response(self):
        self.call("response_add_flux", self.bare_response, "top", OUT)
        return self.bare_response

    @cached_property
    def order(self):
        return self.call("response_get_count", self.response, 1, OUT)

    @cached_property
    def part_solver(self):
        """Prepared, with the part's own operator standing in for the host's inverse."""
        solver = self.after("problem_set_partition").bare_solver

        @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_double, ctypes.c_void_p)
        def factory(_user, _step, inverse):
            return LIBRARY.fsiplate_solver_get_operator(ctypes.c_void_p(solver), 0,
                                                        ctypes.c_void_p(inverse))

        self.call("solver_set_factory", solver, 2, factory, None)
        self.after("solver_prepare")
        return solver

    @cached_property
    def part_size(self):
        share = self.call("solver_create_share", self.part_solver, 0, OUT)
        return self.call("operator_get_size", share, OUT, None, None)

    @cached_property
    def size(self):
        return self.call("solver_get_size", self.solver, OUT)

    @cached_property
    def reduced_size(self):
        schur = self.call("solver_get_operator", self.solver, 0, OUT)
        return self.call("operator_get_size", schur, OUT, None, None)


def history_length(w):
    return 1 + w.call("gmres_get_result", w.after("gmres_solve").gmres, None, OUT, None)


# Enums are given by their values. Each callback that is given here is one that may not be NULL.
GOOD_CALLS = {
    "context_create": lambda w: (OUT,),
    "context_set_warning_handler": lambda w: (w.context, None, None),
    "context_retain": lambda w: (w.context,),
    "context_set_message": lambda w: (w.context, "a cause"),
    "context_warn": lambda w: (w.context, "a doubt"),
    "context_get_progress": lambda w: (w.context, OUT),
    "context_take_warning": lambda w: (w.context, OUT),
    "context_set_interrupt_handler": lambda w: (w.context, None, None),
    "context_set_threads": lambda w: (w.context, 2),
    "context_get_threads": lambda w: (w.context, OUT),
    "context_set_simd": lambda w: (w.context, 0),
    "context_get_simd": lambda w: (w.context, OUT),
    "context_set_memory_limit": lambda w: (w.context, 1 << 30),
    "context_get_usage": lambda w: (w.context, 0, OUT, OUT),

    "mesh_create": lambda w: (w.context, 3, 12, CORNERS, 4, [0, 1, 2, 3], OUT),
    "mesh_create_box": lambda w: (w.context, [2, 2, 2], [1, 1, 1], [0, 0, 0], 0, OUT),
    "mesh_read": lambda w: (w.context, w.write("one.msh", TETRAHEDRON), 3, 1, OUT),
    "mesh_read_volumes": lambda w: (w.context, w.write("one.msh", TETRAHEDRON), "1", 1, OUT),
    "mesh_get_tagged_volume": lambda w: (w.call("mesh_read", *GOOD_CALLS["mesh_read"](w)), 0, OUT, OUT,
                                         OUT, OUT),
    "mesh_get_body": lambda w: (w.mesh, 0, OUT, OUT, ROOM),
    "mesh_add_patch": lambda w: (w.call("mesh_create", *GOOD_CALLS["mesh_create"](w)), 7, "base",
                                 3, [0, 1, 2]),
    "mesh_refine": lambda w: (w.mesh, OUT),
    "mesh_get_count": lambda w: (w.mesh, 0, OUT),
    "mesh_get_context": lambda w: (w.mesh, OUT),
    "mesh_get_volume": lambda w: (w.mesh, OUT),
    "mesh_get_coordinates": lambda w: (w.mesh, 3 * VERTICES, ROOM),
    "mesh_get_cells": lambda w: (w.mesh, 4 * CELLS, ROOM),
    "mesh_get_vertex_ids": lambda w: (w.mesh, VERTICES, ROOM),
    "mesh_find_patch": lambda w: (w.mesh, "top", OUT),
    "mesh_get_patch": lambda w: (w.mesh, 0, OUT, OUT, OUT, OUT, OUT),
    "mesh_get_patch_triangles": lambda w: (w.mesh, 0, 3 * TRIANGLES, ROOM),
    "mesh_get_curve": lambda w: (w.call("mesh_read", *GOOD_CALLS["mesh_read"](w)), 0, OUT, OUT, OUT),

    "operator_create": lambda w: (w.context, 2, 2, UNCALLED, None, OUT),
    "operator_create_csr": lambda w: (w.context, 2, 2, [0, 1, 2], 2, [0, 1], [1, 2], OUT),
    "operator_factorize": lambda w: (w.op, 0, OUT),
    "operator_transpose": lambda w: (w.op, OUT),
    "operator_get_size": lambda w: (w.op, OUT, OUT, OUT),
    "operator_apply": lambda w: (w.op, 2, [1, 1], 2, ROOM),
    "operator_get_csr": lambda w: (w.op, 3, ROOM, 2, ROOM, ROOM),
    "operator_write": lambda w: (w.op, w.folder / "op.mtx"),

    "gmres_create": lambda w: (w.context, OUT),
    "gmres_set_operators": lambda w: (w.bare_gmres, w.op, w.op, 0),
    "gmres_set_weights": lambda w: (w.gmres, 2, [1, 2]),
    "gmres_set_tolerance": lambda w: (w.gmres, 1e-6),
    "gmres_set_max_iterations": lambda w: (w.gmres, 10),
    "gmres_set_restart": lambda w: (w.gmres, 10),
    "gmres_set_recycling": lambda w: (w.gmres, 4),
    "gmres_set_monitor": lambda w: (w.gmres, None, None),
    "gmres_solve": lambda w: (w.gmres, 2, [1, 1], ROOM),
    "gmres_get_inverse": lambda w: (w.gmres, OUT),
    "gmres_get_result": lambda w: (w.gmres, OUT, OUT, OUT),
    "gmres_get_history": lambda w: (w.gmres, history_length(w), ROOM),

    "problem_create": lambda w: (w.mesh, 1, 1, OUT),
    "problem_attach": lambda w: (w.problem, release_nothing, None),
    "problem_set_force": lambda w: (w.problem, None, None),
    "problem_add_boundary": lambda w: (w.problem, "left", 1, None, None),
    "problem_add_plate": lambda w: (w.problem, "bottom"),
    "problem_set_plate_constant": lambda w: (w.problem, "top", 3, 1),
    "problem_set_plate_material": lambda w: (w.problem, "top", 1e3, 0.3, 0.1, 10),
    "problem_set_plate_edge": lambda w: (w.problem, "top", 1),
    "problem_set_plate_load": lambda w: (w.problem, "top", None, None),
    "problem_set_plate_mesh": lambda w: (w.problem, "top", w.triangles),
    "problem_set_initial": lambda w: (w.problem, None, 0, None, None),
    "problem_set_multiplier": lambda w: (w.problem, 1),
    "problem_set_partition": lambda w: (w.bare_problem, 0, 1, VERTICES, list(range(VERTICES)),
                                        alone, None),
    "problem_vary_plate_constant": lambda w: (w.problem, "top", 3, zero_field, None),
    "problem_set_plate_axis": lambda w: (w.problem, "top", [1, 1, 0]),
    "problem_set_plate_normal": lambda w: (w.problem, "top", [0, 0, 1]),
    "problem_set_plate_element": lambda w: (w.problem, "top", 2),
    "problem_set_plate_moment": lambda w: (w.problem, "top", None, None),
    "problem_add_edge": lambda w: (w.problem, "left", 1, None, None),
    "problem_add_point_force": lambda w: (w.problem, [0.5, 0.5, 1], zero_field, None),
    "problem_set_bulk_modulus": lambda w: (w.problem, 1e5),
    "problem_set_layer_depth": lambda w: (w.problem, 0.1),
    "problem_cut_layers": lambda w: (w.problem, 0.1, OUT),
    "problem_cut_layers_for_modes": lambda w: (w.problem, 1, OUT),
    "problem_cut_layers_for_range": lambda w: (w.problem, 1, 2, OUT),
    "problem_get_layers": lambda w: (w.problem, OUT, OUT),
    "problem_get_mesh": lambda w: (w.problem, OUT),
    "problem_find_point": lambda w: (w.problem, 0, [0.5, 0.5, 0.5], OUT, OUT),
    "problem_get_fluid": lambda w: (w.problem, OUT, OUT),
    "problem_get_plate_constant": lambda w: (w.problem, "top", 1, OUT),
    "problem_get_offset": lambda w: (w.problem, 2, OUT, OUT),
    "problem_get_start": lambda w: (w.problem, w.size, ROOM, 2 * UNKNOWNS, ROOM),
    "problem_get_space": lambda w: (w.problem, 2, OUT),
    "problem_create_operator": lambda w: (w.problem, 2, 0.1, OUT),

    "loads_create": lambda w: (w.problem, 0.5, OUT),
    "loads_get_right_side": lambda w: (w.loads, 0.1, w.size, ROOM),
    "loads_get_momentum": lambda w: (w.loads, w.size, ROOM),
    "loads_get_prescribed": lambda w: (w.loads, 2, NODES, ROOM),

    "space_get_count": lambda w: (w.space, 0, OUT),
    "space_get_coordinates": lambda w: (w.space, 3 * NODES, ROOM),
    "space_get_cells": lambda w: (w.space, 6 * TRIANGLES, ROOM),
    "space_get_plates": lambda w: (w.space, NODES, ROOM),
    "space_get_unknowns": lambda w: (w.space, UNKNOWNS, ROOM),
    "space_get_expansion": lambda w: (w.space, OUT),
    "space_restrict": lambda w: (w.space, NODES, ROOM, UNKNOWNS, ROOM),
    "space_interpolate": lambda w: (w.space, zero_field, None, 0, NODES, ROOM),
    "space_assemble_load": lambda w: (w.space, zero_field, None, 0, UNKNOWNS, ROOM),
    "space_evaluate": lambda w: (w.space, NODES, ROOM, 3, [0.5, 0.5, 1], 1, ROOM),
    "space_measure_l2_error": lambda w: (w.space, NODES, ROOM, None, None, 0, OUT),
    "space_measure_h1_error": lambda w: (w.space, NODES, ROOM, None, None, 0, OUT),

    "solver_create": lambda w: (w.problem, OUT),
    "solver_set_method": lambda w: (w.bare_solver, 1),
    "solver_set_preconditioner": lambda w: (w.solver, 1),
    "solver_set_factory": lambda w: (w.solver, 0, None, None),
    "solver_set_monitor": lambda w: (w.solver, None, None),
    "solver_get_gmres": lambda w: (w.solver, OUT),
    "solver_prepare": lambda w: (w.bare_solver, 0.1),
    "solver_expect_solves": lambda w: (w.bare_solver, 10),
    "solver_get_choice": lambda w: (w.solver, OUT),
    "solver_get_method": lambda w: (w.solver, OUT),
    "solver_get_size": lambda w: (w.solver, OUT),
    "solver_get_pass": lambda w: (w.solver, OUT, OUT),
    "solver_get_operator": lambda w: (w.solver, 0, OUT),
    "solver_reduce": lambda w: (w.solver, w.size, ROOM, w.reduced_size, ROOM),
    "solver_recover": lambda w: (w.solver, w.size, ROOM, w.reduced_size, ROOM, [0] * w.size),
    "solver_solve": lambda w: (w.solver, w.size, ROOM, ROOM),
    "solver_create_share": lambda w: (w.part_solver, 2, OUT),
    "solver_get_labels": lambda w: (w.part_solver, 3 * w.part_size, ROOM),
    "solver_add_iterations": lambda w: (w.bare_solver, 3),
    "solver_measure_condition": lambda w: (w.solver, OUT, OUT),

    "stepper_create": lambda w: (w.solver, 0, 0.1, OUT),
    "stepper_create_steady": lambda w: (w.solver, 0, 0.1, 0, OUT),
    "solver_plan_steps": lambda w: (w.bare_solver, 0.0, 1.0, 0.3, OUT, OUT),
    "stepper_set_step": lambda w: (w.stepper, 0.2),
    "stepper_advance": lambda w: (w.stepper,),
    "stepper_get_field": lambda w: (w.stepper, 2, NODES, ROOM),
    "stepper_get_probe": lambda w: (w.stepper, 0, [0.5, 0.5, 0.5], OUT, 3, ROOM),
    "stepper_get_quantity": lambda w: (w.stepper, 0, OUT),
    "stepper_get_flux": lambda w: (w.stepper, "top", OUT),
    "stepper_get_force": lambda w: (w.stepper, "top", ROOM),
    "stepper_get_plate_load": lambda w: (w.stepper, "top", OUT),
    "stepper_get_state": lambda w: (w.stepper, OUT),
    "stepper_set_state": lambda w: (w.stepper, w.state),
    "state_get_field": lambda w: (w.state, 2, NODES, ROOM),
    "state_get_quantity": lambda w: (w.state, 0, OUT),
    "state_write": lambda w: (w.state, w.folder / "checkpoint"),
    "state_read": lambda w: (w.problem, w.after("state_write").folder / "checkpoint", OUT),

    "modes_create": lambda w: (w.problem, 0, 2, OUT),
    "modes_get_frequencies": lambda w: (w.modes, 2, ROOM),
    "modes_get_shape": lambda w: (w.modes, 0, NODES, ROOM),
    "modes_write": lambda w: (w.modes, w.folder / "modes.vtu"),

    "resonances_create": lambda w: (w.solver, 1, OUT),
    "resonances_get_poles": lambda w: (w.resonances, 2, ROOM),
    "resonances_get_field": lambda w: (w.resonances, 0, 2, 2 * NODES, ROOM),
    "resonances_get_count": lambda w: (w.resonances, 0, OUT),
    "resonances_write": lambda w: (w.resonances, w.folder / "shapes"),

    "response_create": lambda w: (w.driven_solver, 0.01, 0.02, 1e-3, OUT),
    "response_get_count": lambda w: (w.response, 0, OUT),
    "response_get_peaks": lambda w: (w.response, 0, None),
    "response_choose_frequencies": lambda w: (w.response, 3, OUT, 3, ROOM),
    "response_set_table_probe": lambda w: (w.response, "centre", [0.5, 0.5, 1]),
    "response_write_table": lambda w: (w.response, w.folder / "table", 1, [0.01]),
    "response_add_probe": lambda w: (w.response, 2, [0.5, 0.5, 1], OUT),
    "response_add_flux": lambda w: (w.response, "top", OUT),
    "response_add_force": lambda w: (w.response, "top", OUT),
    "response_evaluate": lambda w: (w.response, 0.01, 2, ROOM, OUT),
    "response_get_field": lambda w: (w.response, 0.01, 2, 2 * NODES, ROOM),
    "response_get_state_space": lambda w: (w.response, w.order**2, ROOM, w.order, ROOM, w.order, ROOM,
                                           1, ROOM),
    "response_write": lambda w: (w.response, w.folder / "fields", 1, [0.01]),

    "case_read": lambda w: (w.context, w.write("case.ini", CASE), "fluid.density=2", 0, OUT),
    "case_parse": lambda w: (w.context, CASE, "case.ini", "fluid.density=2", 0, OUT),
    "case_create_mesh": lambda w: (w.case, OUT),
    "case_create_problem": lambda w: (w.case, w.mesh, 1, OUT),
    "case_describe_problem": lambda w: (w.case, w.bare_problem),
    "case_create_solver": lambda w: (w.case, w.problem, OUT),
    "case_get_time": lambda w: (w.case, OUT, OUT, OUT),
    "case_find_transient": lambda w: (w.case, OUT),
    "case_get_count": lambda w: (w.case, "probe", OUT),
    "case_get_section": lambda w: (w.case, "probe", 0, OUT, OUT),
    "case_get_value": lambda w: (w.case, "probe", 0, "point", OUT, OUT),
    "case_get_numbers": lambda w: (w.case, "probe", 0, "point", 3, ROOM),

    "output_create": lambda w: (w.stepper, w.folder / "out", OUT),
    "output_add_probe": lambda w: (w.output, "centre", [0.5, 0.5, 0.5]),
    "output_write_history": lambda w: (w.output,),
    "output_synchronize": lambda w: (w.output,),
    "output_write_fields": lambda w: (w.output,),
}
