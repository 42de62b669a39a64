"""Times XFVM beside its peers, checks that they print the same, and prints Markdown tables."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PROGRAMS = HERE / "programs"
GFORTH_PROGRAMS = ["siev", "bubble", "matrix", "fib"]
DRAWING_CALLS = ["sprite", "circle", "triangle", "line", "text"]


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    megabytes: float
    output: str


def run_once(command: list[str], folder: Path) -> Run:
    # A child of this process would start with its memory, so a small program does the counting.
    with tempfile.NamedTemporaryFile("r") as usage:
        timed = ["/usr/bin/time", "-f", "%U %S %M", "-o", usage.name, *command]
        start = time.perf_counter()
        done = subprocess.run(timed, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
        user, system, kilobytes = map(float, usage.read().split())
    return Run(seconds, user + system, kilobytes / 1024, done.stdout.strip())


def bare_seconds(command: list[str], folder: Path) -> float:
    """For a command so short that starting GNU time would be much of its time."""
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    return time.perf_counter() - start


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def milliseconds(run: Run) -> str:
    return f"{run.seconds * 1000:.0f}"


def mean(ratios: list[float]) -> str:
    return f"**{statistics.geometric_mean(ratios):.2f}**"


@dataclass
class Bench:
    xfvm: str
    runs: int
    only: list[str]

    def race(self, *commands: list[str], folder: Path = PROGRAMS) -> list[Run]:
        """The fastest run of each command. They take turns, so that noise falls on all alike."""
        rounds = [[run_once(command, folder) for command in commands] for _ in range(self.runs)]
        return [min(runs, key=attrgetter("seconds")) for runs in zip(*rounds)]

    def race_alike(self, name: str, *commands: list[str]) -> list[Run]:
        runs = self.race(*commands)
        if len({run.output for run in runs}) != 1:
            sys.exit(f"{name} prints different things: {[run.output for run in runs]}")
        return runs

    def headless(self, *arguments: str) -> list[str]:
        return [self.xfvm, "run", "--headless", "--timeout", "600", *arguments]

    def chosen(self, names: list[str]) -> list[str]:
        return [name for name in names if not self.only or name in self.only]

    def programs(self, extension: str) -> list[str]:
        return sorted(path.stem for path in PROGRAMS.glob(f"*.{extension}") if path.stem != "random")

    def xforth(self) -> None:
        heading("program", "X-Forth ms", "LuaJIT ms", "ratio", "`--engine interp` ms", "Lua 5.4 ms", "ratio")
        compiled: list[float] = []
        interpreted: list[float] = []
        for name in self.chosen(self.programs("xf")):
            ours, peer = self.headless(f"{name}.xf"), f"{name}.lua"
            commands = ours, ["luajit", peer], [*ours, "--engine", "interp"], ["lua5.4", peer]
            jit, luajit, interp, lua = self.race_alike(name, *commands)
            compiled.append(jit.seconds / luajit.seconds)
            interpreted.append(interp.seconds / lua.seconds)
            first = milliseconds(jit), milliseconds(luajit), f"{compiled[-1]:.2f}"
            row(name, *first, milliseconds(interp), milliseconds(lua), f"{interpreted[-1]:.2f}")
        row("geometric mean", "", "", mean(compiled), "", "", mean(interpreted))

    def forth(self) -> None:
        heading("program", "standard Forth ms", "gforth-fast ms", "ratio")
        debian = next(Path("/usr/share/gforth").glob("*/siev.fs")).parent
        ratios: list[float] = []
        for name in self.chosen([f"gforth's {name}" for name in GFORTH_PROGRAMS] + self.programs("fs")):
            file = f"{name.split()[-1]}.fs"
            arguments = [str(debian / file), "-e", "main bye"] if " " in name else [file, "-e", "bye"]
            ours, peer = self.race_alike(name, self.headless(*arguments), ["gforth-fast", *arguments])
            ratios.append(ours.seconds / peer.seconds)
            row(name, milliseconds(ours), milliseconds(peer), f"{ratios[-1]:.2f}")
        row("geometric mean", "", "", mean(ratios))
        heading("a loop of", "standard Forth ms", "gforth-fast ms", "ratio")
        for name in self.chosen(sorted(path.stem for path in (HERE / "words").glob("*.fs"))):
            arguments = [f"../words/{name}.fs", "-e", "bye"]
            ours, peer = self.race_alike(name, self.headless(*arguments), ["gforth-fast", *arguments])
            row(f"`{name}`", milliseconds(ours), milliseconds(peer), f"{ours.seconds / peer.seconds:.2f}")

    def drawing(self) -> None:
        heading("call", "XFVM ns", "Pyxel ns", "times faster")
        ratios: list[float] = []
        source = (HERE / "drawing.xf").read_text()
        for call in self.chosen(DRAWING_CALLS):
            ours, peer = 5_000_000, 1_000_000
            with tempfile.TemporaryDirectory() as folder:
                commands: list[list[str]] = []
                for count in ours, 0:
                    Path(folder, f"{count}.xf").write_text(f"{source}\n0 {count} [ draw-{call} ] loop")
                    commands.append(self.headless(f"{folder}/{count}.xf"))
                commands += [[sys.executable, "drawing.py", call, str(count)] for count in (peer, 0)]
                busy, idle, peer_busy, peer_idle = (run.seconds for run in self.race(*commands, folder=HERE))
            each, peer_each = (busy - idle) / ours * 1e9, (peer_busy - peer_idle) / peer * 1e9
            ratios.append(peer_each / each)
            row(call, f"{each:.0f}", f"{peer_each:.0f}", f"{ratios[-1]:.1f}")
        row("geometric mean", "", "", mean(ratios))

    def start(self) -> None:
        heading("from start to a first-frame PNG", "ms", "MB", "times faster")
        with tempfile.TemporaryDirectory() as folder:
            shot = [self.xfvm, "shot", str(ROOT / "roms/bricks.xfb"), "-o", f"{folder}/ours.png"]
            peer = [sys.executable, "drawing.py", "shot", f"{folder}/peer"]
            Path(folder, "same.xf").write_text('1 cls  "Score 12345" 4 4 9 print')
            same = [self.xfvm, "shot", f"{folder}/same.xf", "-o", f"{folder}/same.png"]
            forth = [self.xfvm, "eval", "--lang", "forth", "bye"]
            commands = peer, same, shot, forth
            rounds = [[bare_seconds(command, HERE) for command in commands] for _ in range(10 * self.runs)]
            runs = [run_once(command, HERE) for command in commands]
        for run, times in zip(runs, zip(*rounds)):
            run.seconds = min(times)
        names = ["Pyxel, a line of text", "`xfvm shot`, the same", "`xfvm shot`, Bricks", "standard Forth, to `bye`"]
        for name, run in zip(names, runs):
            row(name, f"{run.seconds * 1000:.1f}", f"{run.megabytes:.0f}", f"{runs[0].seconds / run.seconds:.1f}")

    def runtime(self) -> None:
        heading("program in `runtime/`", "ms", "processor ms", "MB")
        for name in self.chosen(sorted(path.stem for path in (HERE / "runtime").glob("*.xf"))):
            (run,) = self.race(self.headless(f"runtime/{name}.xf"), folder=HERE)
            row(name, milliseconds(run), f"{run.processor_seconds * 1000:.0f}", f"{run.megabytes:.0f}")

    def tasks(self) -> None:
        """Each figure is the difference that 10,000 tasks make, so that the frames themselves don't count."""
        count, frames = 10_000, 1_000
        source = (HERE / "tasks.xf").read_text()
        with tempfile.TemporaryDirectory() as folder:
            commands: list[list[str]] = []
            for tasks in count, 0:
                Path(folder, f"{tasks}.xf").write_text(f"tasks: {tasks} con  frames: {frames} con\n{source}")
                commands.append(self.headless(f"{folder}/{tasks}.xf"))
                commands.append(["luajit", "tasks.lua", str(tasks), str(frames)])
            ours, peer, ours_idle, peer_idle = self.race(*commands, folder=HERE)
        if ours.output != peer.output:
            sys.exit(f"tasks print different things: {ours.output}, {peer.output}")
        heading("10,000 that wake in every frame", "ns a wake", "bytes each")
        for name, busy, idle in ("tasks", ours, ours_idle), ("LuaJIT's coroutines", peer, peer_idle):
            each = (busy.seconds - idle.seconds) / (count * frames) * 1e9
            row(name, f"{each:.0f}", f"{(busy.megabytes - idle.megabytes) * 2**20 / count:.0f}")

    def frames(self) -> None:
        print(flush=True)
        subprocess.run(["cargo", "bench", "--quiet", "--locked", "--bench", "frames"], cwd=ROOT, check=True)

    def window(self) -> None:
        heading("ten seconds in a window", "share of a core", "MB")
        with tempfile.TemporaryDirectory() as saves:
            play = [self.xfvm, "roms/bricks.xfb", "--input", "carts/bricks/demo.txt", "--frames", "600"]
            timed = ["/usr/bin/time", "-f", "%e %U %S %M", *play, "--save-dir", saves]
            done = subprocess.run(["xvfb-run", "-a", *timed], cwd=ROOT, capture_output=True, text=True, check=True)
        seconds, user, system, kilobytes = map(float, (done.stdout + done.stderr).splitlines()[-1].split())
        row("the brick-breaker", f"{(user + system) / seconds:.1%}", f"{kilobytes / 1024:.0f}")

    def web(self) -> None:
        sys.stdout.flush()
        subprocess.run(["node", "tools/web/bench.mjs"], cwd=ROOT, env={**os.environ, "XFVM": self.xfvm}, check=True)


def main() -> None:
    parts = ["xforth", "forth", "drawing", "start", "runtime", "tasks", "frames", "window", "web"]
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(parts)} (default: all)")
    parser.add_argument("--xfvm", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--runs", type=int, default=5, help="runs of each command, of which the fastest counts")
    parser.add_argument("--only", action="append", default=[], help="time just this program")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    bench = Bench(os.path.abspath(options.xfvm), options.runs, options.only)
    for part in options.parts or parts:
        getattr(bench, part)()


if __name__ == "__main__":
    main()
