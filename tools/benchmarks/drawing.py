"""The calls that drawing.xf makes too, in Pyxel: `drawing.py CALL COUNT`, or `drawing.py shot FILE`."""

import sys

import pyxel


def main(call: str, argument: str) -> None:
    pyxel.init(256, 240, headless=True)
    pyxel.images[0].circ(8, 8, 7, 3)
    pyxel.images[0].circ(8, 8, 3, 7)
    if call == "shot":
        pyxel.cls(1)
        pyxel.text(4, 4, "Score 12345", 9)
        pyxel.screen.save(argument, 1)
        return
    counters = range(int(argument))
    if call == "sprite":
        for i in counters:
            pyxel.blt(i * 7 % 208, i * 13 % 192, 0, 0, 0, 16, 16, 0)
    elif call == "circle":
        for i in counters:
            pyxel.circ(i * 7 % 208 + 8, i * 13 % 192 + 8, 8, 9)
    elif call == "triangle":
        for i in counters:
            x, y = i * 7 % 208, i * 13 % 192
            pyxel.tri(x, y, x + 32, y + 8, x + 12, y + 32, 9)
    elif call == "line":
        for i in counters:
            x, y = i * 7 % 208, i * 13 % 192
            pyxel.line(x, y, x + 48, y + 20, 9)
    else:
        for i in counters:
            pyxel.text(i * 7 % 208, i * 13 % 192, "Score 12345", 9)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
