"""Writes the public header as the declarations that cffi reads, for the Python package."""

import sys
from pathlib import Path

import header


def declarations(api: header.Header) -> str:
    lines = ["/* Written from fsiplate.h and fsiplate-case.h by `make bindings`. Do not edit. */"]
    lines += [f"#define {name} {value}" for name, value in api.constants.items()]
    lines += [f"typedef struct {name} {name};" for name in api.handles]
    for name, values in api.enums.items():
        lines += [f"typedef enum {name} {{", *(f"  {key} = {value}," for key, value in values.items()),
                  f"}} {name};"]
    lines += [f"typedef {callback.declaration.replace(callback.name, f'(*{callback.name})')};"
              for callback in api.callbacks]
    lines += [f"{function.declaration};" for function in api.functions]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(declarations(header.read()), encoding="utf-8")
