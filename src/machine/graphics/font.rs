//! The built-in font, read from `font.txt` while the crate compiles.
//!
//! That file holds the glyphs in order, sixteen to a block: ASCII, the stand-in, the rest of Latin-1, then
//! [`SYMBOLS`]. A block is a line of labels and eight rows of `.` and `#`.

pub const WIDTH: i64 = 4;
pub const HEIGHT: i64 = 8;

/// Rows of masks: 0xFF where a pixel is drawn, else 0.
pub type Glyph = [[u8; WIDTH as usize]; HEIGHT as usize];

const SYMBOLS: [char; 32] = [
    '←', '↑', '→', '↓', '▲', '▼', '◀', '▶', '♥', '♦', '♣', '♠', '★', '●', '○', '■', //
    '□', '♪', '✓', '…', '•', '–', '—', '‘', '’', '“', '”', '€', '█', '▒', '─', '│',
];
const LATIN_GLYPHS: usize = 192;
const COUNT: usize = LATIN_GLYPHS + SYMBOLS.len();
const GLYPHS_A_BLOCK: usize = 16;

static GLYPHS: [Glyph; COUNT] = parse(include_bytes!("font.txt"));

/// Shown for each character that a font lacks. It has the place of the delete character.
pub static STAND_IN: &Glyph = &GLYPHS[0x7F - 0x20];

/// `byte` is printable.
#[inline]
pub fn ascii_glyph(byte: u8) -> &'static Glyph {
    &GLYPHS[usize::from(byte.wrapping_sub(b' ') & 0x7F)]
}

#[inline]
pub fn glyph(character: char) -> &'static Glyph {
    match character {
        ' '..='~' => ascii_glyph(character as u8),
        '\u{A0}'..='ÿ' => &GLYPHS[character as usize - 0x40],
        '\t' => &GLYPHS[0],
        _ => symbol(character),
    }
}

#[cold]
fn symbol(character: char) -> &'static Glyph {
    let index = SYMBOLS.iter().position(|&symbol| symbol == character);
    index.map_or(STAND_IN, |index| &GLYPHS[LATIN_GLYPHS + index])
}

const fn parse(text: &[u8]) -> [Glyph; COUNT] {
    let (width, height) = (WIDTH as usize, HEIGHT as usize);
    let mut glyphs = [[[0; WIDTH as usize]; HEIGHT as usize]; COUNT];
    let (mut index, mut marks, mut in_labels) = (0, 0, false);
    while index < text.len() {
        let byte = text[index];
        if index == 0 || text[index - 1] == b'\n' {
            in_labels = byte == b' ';
        }
        if !in_labels && matches!(byte, b'.' | b'#') {
            let (line, column) = (marks / (width * GLYPHS_A_BLOCK), marks % (width * GLYPHS_A_BLOCK));
            let glyph = line / height * GLYPHS_A_BLOCK + column / width;
            glyphs[glyph][line % height][column % width] = if byte == b'#' { 0xFF } else { 0 };
            marks += 1;
        }
        index += 1;
    }
    assert!(marks == COUNT * width * height, "font.txt has a row of the wrong length");
    glyphs
}
