"""Reads the declarations of the public headers, for the Fortran module and for the tests."""

import re
from dataclasses import dataclass
from pathlib import Path

INCLUDE = Path(__file__).resolve().parents[1] / "include"
COMMENT = r"/\*\*((?:(?!\*/).)*)\*/\s*"


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str  # without const, stars or brackets
    stars: int
    is_const: bool
    extent: str | None  # of an array: a number, or "*" if its length is passed


@dataclass(frozen=True)
class Function:
    name: str
    result: str
    parameters: list[Parameter]
    comment: str
    declaration: str

    def allows_null(self, parameter: Parameter) -> bool:
        """Whether the header lets an output or a string be left out."""
        if f"`{parameter.name}` may be NULL" in self.comment:
            return True
        if parameter.type == "char" and parameter.stars == 1:
            return bool(re.search(rf"`{parameter.name}`[^.`]* NULL", self.comment))
        is_output = bool(parameter.stars or parameter.extent) and parameter is not self.parameters[0]
        return is_output and "Any output may be NULL" in self.comment


@dataclass(frozen=True)
class Header:
    constants: dict[str, int]
    enums: dict[str, dict[str, int]]
    handles: list[str]
    callbacks: list[Function]
    functions: list[Function]


def announces_array(parameter: Parameter) -> bool:
    """An array follows its length, or another array of the same length."""
    is_length = re.search(r"length$|^entries$|^components$", parameter.name) and not parameter.stars
    return bool(is_length or parameter.extent == "*")


def parse_parameters(text: str) -> list[Parameter]:
    parameters: list[Parameter] = []
    for declaration in [] if text == "void" else text.split(","):
        match = re.fullmatch(r"\s*(const )?(\w+) (\**)(\w+)(?:\[(\d+)\])?", declaration)
        if not match:
            raise ValueError(f"cannot read the parameter '{declaration}'")
        const, kind, stars, name, extent = match.groups()
        if kind in ("double", "int64_t") and stars == "*":
            extent = "*" if const or announces_array(parameters[-1]) else None
        parameters.append(Parameter(name, kind, len(stars), bool(const), extent))
    return parameters


def parse_functions(text: str, pattern: str) -> list[Function]:
    return [Function(name, result.strip(), parse_parameters(parameters),
                     comment.replace(" * ", " ").strip(), f"{result}{name}({parameters})")
            for comment, result, name, parameters in re.findall(COMMENT + pattern, text)]


def read(include: Path = INCLUDE, with_case: bool = True) -> Header:
    names = re.findall(r'#include "(.*)"', (include / "fsiplate.h").read_text(encoding="utf-8"))
    names += ["fsiplate-case.h"] if with_case else []
    text = " ".join(word for name in names
                    for word in (include / name).read_text(encoding="utf-8").split())
    text = text.replace("( ", "(")
    header = Header(
        constants={name: int(value)
                   for name, value in re.findall(r"#define (FSIPLATE_\w+) (\d+) ", text)},
        enums={name: {key: int(value) for key, value in re.findall(r"(FSIPLATE_\w+) = (\d+)", body)}
               for name, body in re.findall(r"typedef enum (\w+) \{(.*?)\} \1;", text)},
        handles=re.findall(r"typedef struct \w+ (\w+);", text),
        callbacks=parse_functions(text, r"typedef (\w+ )\(\*(\w+)\)\(([^)]*)\);"),
        functions=parse_functions(text, r"FSIPLATE_API ([\w ]+[ *])(\w+)\(([^)]*)\);"))

    missed = set(re.findall(r"(fsiplate_\w+)\(\w", text)) - {f.name for f in header.functions}
    if missed:
        raise ValueError(f"undocumented, or not marked FSIPLATE_API: {', '.join(sorted(missed))}")
    return header
