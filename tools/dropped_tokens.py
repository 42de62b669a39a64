"""Measures the checker: drops one `@` or one number at a time from the bundled games, and counts
how often `xfvm check` has something to say."""

import argparse
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CARTS = Path(__file__).resolve().parent.parent / "carts"
NOT_GAMES = ("editors", "launcher")
GAMES = sorted({main.parent.name for main in CARTS.glob("*/main.xf")} - set(NOT_GAMES))

STRING = r'"(?:\\.|[^"\\])*"'
# Strings and comments are tokens too, so that nothing is dropped from inside them.
TOKEN = re.compile(rf'{STRING}|#[^\n]*|\((?:{STRING}|[^)"])*\)|[\[\]]|[^\s\[\]"]+', re.DOTALL)
KINDS = {
    "@": re.compile("@"),
    "number": re.compile(r"-?(0x[\da-fA-F_]+|0b[01_]+|(\d[\d_]*\.?\d*|\.\d+)(e[-+]?\d+)?)"),
}
# Words that take a list, or a variable that holds one, and how many arguments come after it.
LIST_WORDS = {
    **dict.fromkeys(("length", "last", "pop", "empty", "copy", "keys", "values", "call"), 0),
    **dict.fromkeys(("at", "get", "need", "has?", "push", "remove", "index-of"), 1),
    **dict.fromkeys(("each", "each-index", "map", "filter", "keep", "find", "any?"), 1),
    **dict.fromkeys(("put", "set", "add-to", "fold"), 2),
}


@dataclass(frozen=True)
class Token:
    file: Path
    """Counted from `carts`."""
    start: int
    end: int

    def source(self) -> str:
        return (CARTS / self.file).read_text(encoding="utf-8")

    def is_optional(self) -> bool:
        """Whether it is an `@` that the language lets one leave out, as in `foes @ 0 at`: only
        literals lie between it and the list word that takes its result."""
        text = self.source()
        if text[self.start : self.end] != "@":
            return False
        rest = [token for token in TOKEN.findall(text, self.end) if token[0] not in "#("]
        arguments, nesting = 0, 0
        for token in rest:
            nesting += (token == "[") - (token == "]")
            if nesting < 0:
                break
            if nesting > 0:
                continue
            if token in LIST_WORDS:
                return LIST_WORDS[token] == arguments
            is_literal = token[-1] in ']":' or KINDS["number"].fullmatch(token)
            if not is_literal:
                break
            arguments += 1
        return False

    def __str__(self) -> str:
        text = self.source()
        marked = f"{text[: self.start]}«{text[self.start : self.end]}»{text[self.end :]}"
        line = text.count("\n", 0, self.start)
        return f"{self.file}:{line + 1}: {marked.splitlines()[line].strip()}"


def tokens(kind: str, games: list[str]) -> Iterator[Token]:
    files = sorted(file for game in games for file in (CARTS / game).rglob("*.xf"))
    for file in files:
        if not file.name.endswith(".test.xf"):
            for match in TOKEN.finditer(file.read_text(encoding="utf-8")):
                if KINDS[kind].fullmatch(match.group()):
                    yield Token(file.relative_to(CARTS), *match.span())


def findings(xfvm: str, path: Path) -> str:
    ran = subprocess.run([xfvm, "check", path], capture_output=True, encoding="utf-8")
    if ran.returncode not in (0, 1):
        sys.exit(f"xfvm check failed with status {ran.returncode}:\n{ran.stderr}")
    return ran.stderr


def is_missed(xfvm: str, copies: Path, token: Token) -> bool:
    text, copy = token.source(), copies / token.file
    copy.write_text(text[: token.start] + text[token.end :], encoding="utf-8")
    game = copies / token.file.parts[0]
    # The main file is quicker, but a few files belong only to the game's tests.
    found = findings(xfvm, game / "main.xf") or findings(xfvm, game)
    copy.write_text(text, encoding="utf-8")
    return not found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xfvm", help="the command to measure")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], help="a sample for each")
    parser.add_argument("--count", type=int, default=50, help="tokens of each kind in a sample")
    parser.add_argument("--games", nargs="+", choices=GAMES, default=GAMES, help="only these")
    parser.add_argument("--misses", action="store_true", help="list what was not found")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        copies = Path(folder)
        for game in options.games:
            shutil.copytree(CARTS / game, copies / game)
            if found := findings(options.xfvm, copies / game):
                sys.exit(f"{game} has findings before anything is dropped:\n{found}")
        for kind in KINDS:
            candidates = list(tokens(kind, options.games))
            count = min(options.count, len(candidates))
            for seed in options.seeds:
                sample = random.Random(seed).sample(candidates, count)
                misses = [token for token in sample if is_missed(options.xfvm, copies, token)]
                figure = f"{kind}, seed {seed}: found {count - len(misses)} of {count}"
                optional = sum(token.is_optional() for token in misses)
                aside = f"; the program is the same without {optional} more" if optional else ""
                print(figure + aside, flush=True)
                if options.misses:
                    print("".join(f"  {token}\n" for token in misses), end="")


if __name__ == "__main__":
    main()
