//! BDF fonts, and proportional sheets.

use xfvm::Picture;

use super::{drawn, mangled, printed, printed_in_forth, refusal};
use crate::support::Sandbox;

/// `i` is narrow, `j` hangs left and below, `Ж` is nine wide, and `?` stands in for the rest.
pub const FONT: &str = "STARTFONT 2.1
FONT -test-test-medium-r-normal--4-40-75-75-p-40-iso10646-1
SIZE 4 75 75
FONTBOUNDINGBOX 9 4 -1 -1
STARTPROPERTIES 3
FONT_ASCENT 3
FONT_DESCENT 1
DEFAULT_CHAR 63
ENDPROPERTIES
CHARS 4
STARTCHAR i\nENCODING 105\nDWIDTH 2 0\nBBX 1 2 0 0\nBITMAP\n80\n80\nENDCHAR
STARTCHAR j\nENCODING 106\nDWIDTH 2 0\nBBX 2 3 -1 -1\nBITMAP\n40\n40\n80\nENDCHAR
STARTCHAR Zhe\nENCODING 1046\nDWIDTH 10 0\nBBX 9 1 0 2\nBITMAP\n8880\nENDCHAR
STARTCHAR question\nENCODING 63\nDWIDTH 3 0\nBBX 2 1 0 1\nBITMAP\nc0\nENDCHAR
ENDFONT
";

fn rows(picture: &Picture, width: usize, height: usize) -> Vec<String> {
    let mark = |x, y| if picture.pixel(x, y) == Some(7) { '#' } else { '.' };
    (0..height).map(|y| (0..width).map(|x| mark(x, y)).collect()).collect()
}

#[test]
fn each_character_has_its_own_box_and_step() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bdf", FONT);
    let picture = drawn(&sandbox, r#""a.bdf" font  "ijЖx\ni" 0 0 7 print"#);
    let expected = [
        "....#...#...#....",
        "#.#...........##.",
        "#.#..............",
        ".#...............",
        ".................",
        "#................",
    ];
    assert_eq!(rows(&picture, 17, 6), expected);
    let code = r#"big: [ "a.bdf" font ] con  big  2 text-scale  "ijЖx\ni" dup text-width . text-height .
        font-reset "i" text-width ."#;
    assert_eq!(printed(&sandbox, code), "34.0 | 16.0 | 8.0");
    assert_eq!(super::warnings(&sandbox, code), "");
    // The `j` is past the clip, and its tail is not.
    let picture = drawn(&sandbox, r#""a.bdf" font  0 0 2 9 clip  "ij" 0 0 7 print"#);
    assert_eq!(rows(&picture, 3, 4), ["...", "#..", "#..", ".#."]);

    let forth = r#"s" a.bdf" font  s" iЖ" text-width .  12 3 canvas 6 3 sheet 48 font  s" 01" text-width ."#;
    assert_eq!(printed_in_forth(&sandbox, forth), "12 12");
}

#[test]
fn a_font_in_an_older_character_set_draws_its_own_script() {
    let sandbox = Sandbox::new();
    for (charset, code) in [("koi8-r", "246"), ("microsoft-cp1251", "198"), ("jisx0208.1983-0", "10024")] {
        sandbox.write("a.bdf", FONT.replace("iso10646-1", charset).replace("1046", code));
        assert_eq!(printed(&sandbox, r#""a.bdf" font  "Ж" text-width ."#), "10.0", "{charset}");
    }
}

#[test]
fn a_bad_font_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    for (file, cause) in [
        (FONT.replace("8880", "88zz"), "line 33: this BDF file is damaged"),
        (FONT.replace("ENDFONT", ""), "it ends before ENDFONT"),
        (FONT.replace("BBX 9 1", "BBX 300 1"), "over the limit of 255"),
        ("\0\x01\0\0\0\x0A".into(), "it is a TrueType font, not a BDF font"),
    ] {
        let error = refusal(sandbox.write("a.bdf", file), r#""a.bdf" font"#);
        assert!(error.contains(cause), "{error}");
    }
    assert!(mangled("font", FONT.as_bytes()).len() > 50);
}

#[test]
fn a_proportional_sheet_trims_each_character_to_its_pixels() {
    let font = r#"[ "......0..00." "......0.000." ] [ 1 ] art 4 2 sheet 47 1 proportional-font"#;
    let sandbox = Sandbox::new();
    let picture = drawn(&sandbox, &format!(r#"{font}  "01/0 0" 0 0 7 print"#));
    assert_eq!(rows(&picture, 14, 2), ["#..##...#...#.", "#.###...#...#."]);
    assert_eq!(printed(&sandbox, &format!(r#"{font}  "01/0 0" text-width ."#)), "14.0");
}
