"""Plays each game in roms/ with random input and no window, and fails if its memory grows."""

import argparse
import re
import sys
from pathlib import Path

from compare import ROOT, Run, heading, row, run_once

FRAMES_A_MINUTE = 60 * 60
# Code that is first reached late in a game is lowered and compiled late, which is no leak.
ALLOWED_MEGABYTES = 4
NOT_GAMES = ("launcher", "editors")


def play(xfvm: str, rom: Path, minutes: int) -> Run:
    frames = minutes * FRAMES_A_MINUTE
    run = run_once([xfvm, "test", str(rom), "--monkey", str(frames)], ROOT)
    if not re.search(rf"\b{frames} frames", run.output):
        sys.exit(f"{rom.name} ended early: {run.output}")
    return run


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/soak", description=__doc__)
    parser.add_argument("roms", nargs="*", type=Path, help="the carts to play (default: the games in roms/)")
    parser.add_argument("--xfvm", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--minutes", type=int, default=60, help="of game time; memory is compared with a sixth of it")
    options = parser.parse_args()
    games = [rom for rom in sorted((ROOT / "roms").glob("*.xfb")) if rom.stem not in NOT_GAMES]
    short, long = max(options.minutes // 6, 1), options.minutes
    heading("game", f"peak MB in {short} minutes", f"in {long} minutes", "processor seconds")
    grown: list[str] = []
    for rom in options.roms or games:
        early, late = (play(options.xfvm, rom.resolve(), minutes) for minutes in (short, long))
        row(rom.stem, f"{early.megabytes:.1f}", f"{late.megabytes:.1f}", f"{late.processor_seconds:.0f}")
        if late.megabytes > early.megabytes + ALLOWED_MEGABYTES:
            grown.append(rom.stem)
    if grown:
        sys.exit(f"Memory grew by over {ALLOWED_MEGABYTES} MB in: {', '.join(grown)}")


if __name__ == "__main__":
    main()
