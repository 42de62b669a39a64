"""Builds and plays carts of 1, 10 and 100 copies of a game, to show that time and memory grow in proportion."""

import argparse
import re
import shutil
import tempfile
from pathlib import Path

from compare import ROOT, Run, heading, row, run_once

FRAMES = 600
RUNS = 3
# A hundred copies of the largest game's assets would not fit in a cart, so further copies of its code share them.
ASSET_COPIES = 10
DEFINERS = ["con", "var", "val"]
TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|#.*|\((?:"[^"]*"|[^)])*\)|[\[\]]|[^\s\[\]"]+')


def tokens_of(file: Path, included: set[Path]) -> list[str]:
    """A file's tokens, with those of the files that it includes, and without comments or its details."""
    included.add(file)
    tokens: list[str] = []
    for token in TOKEN.findall(file.read_text()):
        if token == "include":
            other = file.parent / tokens.pop().strip('"')
            tokens += [] if other in included else tokens_of(other, included)
        elif token == "cart":
            while tokens.pop() != "[":
                pass
        elif token[0] not in "#(":
            tokens.append(token)
    return tokens


def naming_positions(tokens: list[str]) -> set[int]:
    """Where a symbol is the name that is defined: first in each top-level definition."""
    positions: set[int] = set()
    depth, symbols = 0, list[int]()
    for index, token in enumerate(tokens):
        depth += (token == "[") - (token == "]")
        if depth == 0 and token.endswith(":"):
            symbols.append(index)
        elif depth == 0 and token in DEFINERS:
            positions.update(symbols[:1])
            symbols = []
    return positions


def renamed(tokens: list[str], suffix: str) -> str:
    """The same program, with a suffix on each name that it defines."""
    positions = naming_positions(tokens)
    names = {tokens[index][:-1] for index in positions}
    words = [token + suffix if token in names else token for token in tokens]
    for index in positions:
        words[index] = f"{tokens[index][:-1]}{suffix}:"

    # A list of nothing but symbols may bind names that hide those.
    def rename_list(found: re.Match[str]) -> str:
        return " ".join(f"{it[:-1]}{suffix}:" if it[:-1] in names else it for it in found[0].split())

    text = re.sub(r"\[ (?:\S+: )+\] (?=let|\[)", lambda found: rename_list(found) + " ", " ".join(words))
    return re.sub(rf" ({'|'.join(DEFINERS)}) ", r" \1\n", text)


def write_copies(game: Path, copies: int, folder: Path) -> None:
    tokens, main = tokens_of(game / "main.xf", set()), ""
    for copy in range(copies):
        assets = str(copy % ASSET_COPIES)
        if copy < ASSET_COPIES:
            shutil.copytree(game, folder / assets)
        (folder / assets / f"{copy}.xf").write_text(renamed(tokens, f"-{copy}"))
        main += f'"{assets}/{copy}.xf" include\n'
    for callback in ["update", "draw"]:
        main += f"{callback}: [ {' '.join(f'{callback}-{copy}' for copy in range(copies))} ] con\n"
    (folder / "main.xf").write_text(main)


def cost(command: list[str], folder: Path) -> str:
    run: Run = min((run_once(command, folder) for _ in range(RUNS)), key=lambda run: run.processor_seconds)
    return f"{run.processor_seconds:.2f} s, {run.megabytes:.0f} MB"


def main() -> None:
    games = [main.parent for main in (ROOT / "carts").glob("*/main.xf") if main.parent.name != "launcher"]
    largest = max(games, key=lambda game: (ROOT / "roms" / f"{game.name}.xfb").stat().st_size, default=None)
    parser = argparse.ArgumentParser(prog="tools/scale", description=__doc__)
    parser.add_argument("game", nargs="?", type=Path, default=largest, help="its folder (default: the largest)")
    parser.add_argument("--xfvm", required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    heading(f"copies of {options.game.name}", "cart", "build", "first frame", f"{FRAMES} frames")
    for copies in [1, 10, 100]:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_copies(options.game, copies, folder)
            commands = ["build . -o all.xfb", "shot all.xfb -o all.png", f"test all.xfb --monkey {FRAMES}"]
            costs = [cost([options.xfvm, *command.split()], folder) for command in commands]
            row(str(copies), f"{(folder / 'all.xfb').stat().st_size / 1024:,.0f} KB", *costs)


if __name__ == "__main__":
    main()
