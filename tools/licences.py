"""Prints the licences of the crates that are built into xfvm for a target: licences.py TARGET."""

import json
import subprocess
import sys
from pathlib import Path

NOTICE_NAMES = ("licen", "copying", "copyright", "notice", "unlicense")


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def notices(crate: Path) -> list[Path]:
    """One folder down too, where a crate keeps the C library or the data that it brings."""
    paths = [*crate.glob("*"), *crate.glob("*/*")]
    return sorted(path for path in paths if path.is_file() and path.name.lower().startswith(NOTICE_NAMES))


def main(target: str) -> None:
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    users_of: dict[str, list[str]] = {}
    print("xfvm contains Rust's standard library (MIT OR Apache-2.0), and these crates, unchanged.")
    print("Each crate's source is in its repository, and in Rust's package registry.\n")
    for package in packages:
        if (package["name"], f"v{package['version']}") in linked:
            name = f"{package['name']} {package['version']}"
            print(f"{name}: {package['license']}  {package['repository'] or ''}")
            for path in notices(Path(package["manifest_path"]).parent):
                users_of.setdefault(path.read_text("utf-8", "replace").strip(), []).append(name)
    for text, users in users_of.items():
        print(f"\n{'=' * 79}\n{', '.join(users)}\n\n{text}")


if __name__ == "__main__":
    main(sys.argv[1])
