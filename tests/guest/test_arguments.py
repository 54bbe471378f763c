"""Every public function, called well, and then with each argument spoilt in turn.

The ways to spoil an argument follow from its type in the header, so a new function needs only its
line in calls.py, and this test fails until it has one.
"""

import ctypes
import faulthandler
import math
import unittest

from calls import API, FUNCTIONS, GOOD_CALLS, LIBRARY, World, convert
from tools import temporary_folder

ERROR_INPUT = API.enums["fsiplate_status"]["FSIPLATE_ERROR_INPUT"]
OPTIONAL_HANDLES = {("gmres_set_operators", "preconditioner")}
UNRESTRICTED = {"tag", "time"}  # any number is a tag; a time is only handed on to the host
WITHOUT_STATUS = {"version_get", "context_get_message", "pole_get_quality", "field_constant"}
DESTROYERS = {f"{kind.removeprefix('fsiplate_')}_destroy" for kind in API.handles}


def spoilt_values(name, parameter, good, foreign):
    """What must be refused in place of `good`. `foreign` is its like in another context."""
    function = FUNCTIONS[name]
    if good is None or parameter.name in UNRESTRICTED:
        return
    if parameter.stars or parameter.extent or parameter.type.endswith("_fn"):
        if not function.allows_null(parameter) and (name, parameter.name) not in OPTIONAL_HANDLES:
            yield None
        is_handle = parameter.type in API.handles and parameter.stars == 1
        if is_handle and parameter is not function.parameters[0]:
            yield foreign
    elif parameter.type in API.enums:
        yield from map(ctypes.c_int, (-1, max(API.enums[parameter.type].values()) + 1))
    elif parameter.type == "double":
        yield from map(ctypes.c_double, (math.nan, -math.inf if parameter.name == "modulus" else math.inf))
    elif parameter.name.endswith("length") or parameter.name == "entries":
        yield from map(ctypes.c_int64, (good.value - 1, good.value + 1, -1, 1 << 62))
    else:
        yield ctypes.c_int64(-1)


def contents(arguments):
    return [bytes(argument) for argument in arguments if isinstance(argument, ctypes.Array)]


class Arguments(unittest.TestCase):
    def world(self):
        world = World(temporary_folder(self.addCleanup))
        self.addCleanup(world.destroy)
        return world

    def assert_refused(self, world, function, arguments):
        LIBRARY.fsiplate_context_set_threads(ctypes.c_void_p(world.context), ctypes.c_int64(-99))
        stale, before = world.message(), contents(arguments)
        self.assertEqual(getattr(LIBRARY, function.name)(*arguments), ERROR_INPUT, world.message())
        self.assertEqual(contents(arguments), before)
        if arguments[0] is not None:
            self.assertNotIn(world.message(), ("", stale))

    def test_every_function_is_called(self):
        self.assertEqual(set(FUNCTIONS) - DESTROYERS - WITHOUT_STATUS, set(GOOD_CALLS))

    def test_a_spoilt_argument_is_refused_and_the_good_call_still_works(self):
        for name, good_call in GOOD_CALLS.items():
            function, world = FUNCTIONS[name], self.world()
            plain = good_call(world)
            good, foreign = convert(function, plain), convert(function, good_call(self.world()))
            for i, parameter in enumerate(function.parameters):
                for value in spoilt_values(name, parameter, good[i], foreign[i]):
                    with self.subTest(name, **{parameter.name: value}):
                        self.assert_refused(world, function, [*good[:i], value, *good[i + 1:]])
            with self.subTest(name):
                world.call(name, *plain)

    def test_what_the_header_calls_optional_may_be_null(self):
        optional = [(name, i) for name, function in FUNCTIONS.items()
                    for i, parameter in enumerate(function.parameters)
                    if function.allows_null(parameter)]
        self.assertTrue(optional)
        for name, i in optional:
            world = self.world()
            good = GOOD_CALLS[name](world)
            world.call(name, *good[:i], None, *good[i + 1:])

    def test_null_can_be_destroyed_and_asked_for_its_message(self):
        for name in DESTROYERS:
            getattr(LIBRARY, f"fsiplate_{name}")(None)
        self.assertIsInstance(LIBRARY.fsiplate_context_get_message(None), bytes)

    def test_a_state_of_another_problem_is_refused(self):
        world, other = self.world(), self.world()
        other.context = world.context
        other.call("problem_set_plate_edge", other.problem, "top", 1)
        function = FUNCTIONS["stepper_set_state"]
        self.assert_refused(world, function, convert(function, (world.stepper, other.state)))


if __name__ == "__main__":
    faulthandler.enable()
    unittest.main()
