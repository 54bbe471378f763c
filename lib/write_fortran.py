"""write_fortran.py FILE: writes the Fortran module that matches the public header."""

import sys
import textwrap
from pathlib import Path

import header

WIDTH = 100

OPENING = """\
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
"""

CLOSING = """\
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
"""

NUMBERS = {"int": "integer(c_int)", "int64_t": "integer(c_int64_t)", "double": "real(c_double)"}


def fortran_type(api: header.Header, c_type: str) -> str:
    if c_type in api.enums:
        return NUMBERS["int"]
    if c_type in api.handles or c_type in ("void", "char", "const char *"):
        return "type(c_ptr)"
    if any(callback.name == c_type for callback in api.callbacks):
        return "type(c_funptr)"
    return NUMBERS[c_type]


def declare(api: header.Header, function: header.Function, parameter: header.Parameter) -> str:
    kind, shape = fortran_type(api, parameter.type), ""
    if parameter.type == "char" and parameter.stars == 1:
        kind, passing, shape = "character(kind=c_char)", "intent(in)", "(*)"
    elif parameter.extent:
        passing = "intent(in)" if parameter.is_const else "intent(inout)"
        shape = f"({parameter.extent})"
    elif parameter.stars == (1 if kind == "type(c_ptr)" else 0):
        return f"{kind}, value :: {parameter.name}"
    else:
        passing = "intent(inout)"  # not `out`: a call that fails leaves it as it was
    optional = ", optional" if function.allows_null(parameter) else ""
    return f"{kind}, {passing}{optional} :: {parameter.name}{shape}"


def interface(api: header.Header, function: header.Function) -> str:
    kind = "subroutine" if function.result == "void" else "function"
    names = ", ".join(parameter.name for parameter in function.parameters)
    first = textwrap.wrap(f"{kind} {function.name}({names}) bind(c)", WIDTH - 2,
                          initial_indent=" " * 4, subsequent_indent=" " * 8)
    body = ["import", *(declare(api, function, parameter) for parameter in function.parameters)]
    if kind == "function":
        body.append(f"{fortran_type(api, function.result)} :: {function.name}")
    lines = [" &\n".join(first), *(" " * 6 + line for line in body), f"    end {kind}"]
    return "\n".join(lines) + "\n"


def constants(title: str, values: dict[str, int]) -> str:
    return f"  ! {title}\n" + "".join(f"  integer(c_int), parameter :: {name} = {value}\n"
                                      for name, value in values.items())


def module(api: header.Header) -> str:
    major, minor, patch = (api.constants[f"FSIPLATE_VERSION_{part}"]
                           for part in ("MAJOR", "MINOR", "PATCH"))
    version = {"FSIPLATE_VERSION": major * 10000 + minor * 100 + patch}
    return "\n".join([
        OPENING,
        constants("The version of this module", api.constants | version),
        *(constants(name, values) for name, values in api.enums.items()),
        "  abstract interface\n",
        *(interface(api, callback) for callback in api.callbacks),
        "  end interface\n",
        "  interface\n",
        *(interface(api, function) for function in api.functions),
        "  end interface\n",
        CLOSING])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(module(header.read()), encoding="utf-8")
