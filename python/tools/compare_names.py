"""Lists what a release's Python package promised and this one lacks. Neither is imported.

Usage: compare_names.py RELEASED CURRENT, each a folder that holds the package.
"""

import sys
from collections.abc import Iterator

import griffe

PACKAGE = "signfem"


def load(folder: str) -> griffe.Module:
    package = griffe.load(PACKAGE, search_paths=[folder], allow_inspection=False)
    assert isinstance(package, griffe.Module)
    return package


def exports(package: griffe.Module) -> dict[str, griffe.Object]:
    """What each public name stands for. Griffe's own comparison passes over a broken import."""
    found = {}
    for name in [*map(str, package.exports or []), "__version__"]:
        try:
            member = package.members[name]
            found[name] = member.final_target if isinstance(member, griffe.Alias) else member
        except (KeyError, griffe.AliasResolutionError):
            continue
    return found


def foreign_bases(child: griffe.Class) -> set[str]:
    paths = (base if isinstance(base, str) else base.canonical_path for base in child.bases)
    return {path for path in paths if not path.startswith(f"{PACKAGE}.")}


def public_ancestors(child: griffe.Class, public: dict[str, griffe.Object]) -> set[str]:
    paths = {ancestor.path for ancestor in child.mro()}
    return {name for name, member in public.items() if member.path in paths}


def breaks(released: griffe.Module, current: griffe.Module) -> Iterator[str]:
    for breakage in griffe.find_breaking_changes(released, current):
        # Griffe holds private bases to their names and modules too; their members are compared.
        if breakage.kind is not griffe.BreakageKind.CLASS_REMOVED_BASE:
            yield f"{breakage.obj.path}: {describe(breakage)}"
    old_names, new_names = exports(released), exports(current)
    for name, old in old_names.items():
        new = new_names.get(name)
        if new is None:
            yield f"{PACKAGE}.{name}: No longer exported"
        elif isinstance(old, griffe.Class) and isinstance(new, griffe.Class):
            promised = public_ancestors(old, old_names) | foreign_bases(old)
            kept = public_ancestors(new, new_names).union(*map(foreign_bases, [new, *new.mro()]))
            for base in sorted(promised - kept):
                yield f"{PACKAGE}.{name}: No longer derives from {base}"


def describe(breakage: griffe.Breakage) -> str:
    for value in (breakage.old_value, breakage.new_value):
        if isinstance(value, griffe.Parameter):
            return f"{breakage.kind.value}: {value.name}"
    return breakage.kind.value


if __name__ == "__main__":
    released, current = map(load, sys.argv[1:])
    for line in breaks(released, current):
        print(line)
