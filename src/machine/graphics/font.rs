//! The built-in font, read from `font.txt` while the crate compiles.
//!
//! That file holds the glyphs in order, sixteen to a block: ASCII, the stand-in, the rest of Latin-1, then
//! [`SYMBOLS`]. A block is a line of labels and eight rows of `.` and `#`.

pub const WIDTH: i64 = 4;
pub const HEIGHT: i64 = 8;

/// A byte for each column, in memory from left to right. Its highest bit is the top row.
pub type Glyph = u32;

const SYMBOLS: [char; 32] = [
    '←', '↑', '→', '↓', '▲', '▼', '◀', '▶', '♥', '♦', '♣', '♠', '★', '●', '○', '■', //
    '□', '♪', '✓', '…', '•', '–', '—', '‘', '’', '“', '”', '€', '█', '▒', '─', '│',
];
const COUNT: usize = 192 + SYMBOLS.len();
const GLYPHS_A_BLOCK: usize = 16;

/// Each is at its character's code. [`SYMBOLS`] take the place of the first control characters.
static GLYPHS: [Glyph; 256] = parse(include_bytes!("font.txt"));

/// Shown for each character that a font lacks. It has the place of the delete character.
pub static STAND_IN: Glyph = GLYPHS[0x7F];

/// No glyph of printable ASCII reaches the top row, so a solid one can stand for every other byte.
static ASCII_GLYPHS: [Glyph; 256] = {
    let (mut glyphs, mut byte) = ([Glyph::MAX; 256], b' ' as usize);
    while byte <= b'~' as usize {
        glyphs[byte] = GLYPHS[byte];
        byte += 1;
    }
    glyphs
};

/// It has pixels in the top row only if `byte` is not printable ASCII.
#[inline]
pub fn ascii_glyph(byte: u8) -> Glyph {
    ASCII_GLYPHS[usize::from(byte)]
}

#[inline]
pub fn glyph(character: char) -> Glyph {
    match character {
        ' '..='~' | '\u{A0}'..='ÿ' => GLYPHS[usize::from(character as u8)],
        '\t' => ascii_glyph(b' '),
        _ => symbol(character),
    }
}

/// A row of a glyph: 1 where a pixel is drawn, else 0.
#[inline]
pub fn row(glyph: Glyph, y: usize) -> [u8; WIDTH as usize] {
    (glyph >> (HEIGHT as usize - 1 - y) & 0x0101_0101).to_ne_bytes()
}

#[cold]
fn symbol(character: char) -> Glyph {
    let index = SYMBOLS.iter().position(|&symbol| symbol == character);
    index.map_or(STAND_IN, |index| GLYPHS[index])
}

const fn parse(text: &[u8]) -> [Glyph; 256] {
    let (width, height) = (WIDTH as usize, HEIGHT as usize);
    let mut glyphs = [0; 256];
    let (mut index, mut marks, mut in_labels) = (0, 0, false);
    while index < text.len() {
        let byte = text[index];
        if index == 0 || text[index - 1] == b'\n' {
            in_labels = byte == b' ';
        }
        if !in_labels && matches!(byte, b'.' | b'#') {
            let (line, column) = (marks / (width * GLYPHS_A_BLOCK), marks % (width * GLYPHS_A_BLOCK));
            let glyph = line / height * GLYPHS_A_BLOCK + column / width;
            let mut columns = [0; WIDTH as usize];
            columns[column % width] = if byte == b'#' { 0x80 >> (line % height) } else { 0 };
            let code = if glyph < 96 { glyph + 0x20 } else { (glyph + 0x40) % 256 };
            glyphs[code] |= Glyph::from_ne_bytes(columns);
            marks += 1;
        }
        index += 1;
    }
    assert!(marks == COUNT * width * height, "font.txt has a row of the wrong length");
    glyphs
}
