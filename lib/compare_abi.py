"""compare_abi.py BASELINE CURRENT: fails if a host built against one could break on the other."""

import subprocess
import sys
from xml.etree import ElementTree


def symbol_versions(description: str) -> dict[str, str | None]:
    symbols = ElementTree.parse(description).iter("elf-symbol")
    return {symbol.attrib["name"]: symbol.get("version") for symbol in symbols}


def main(baseline: str, current: str) -> int:
    # abidiff counts an enum with one more value as harmless; --no-added-syms, a new function.
    if subprocess.run(["abidiff", "--no-default-suppression", "--no-added-syms", baseline, current],
                      check=False).returncode != 0:
        print(f"The binary interface breaks the promise of {baseline}: see docs/abi.md.")
        return 1

    released = symbol_versions(baseline)
    misplaced = [name for name, version in symbol_versions(current).items()
                 if name not in released and version in released.values()]
    if misplaced:
        print(f"New functions need a new version in lib/fsiplate.map: {', '.join(misplaced)}")
        return 1

    print(f"The binary interface keeps all {len(released)} functions of {baseline}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
