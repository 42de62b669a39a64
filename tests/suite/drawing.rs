//! The drawing words, as a cart uses them. `src/machine/graphics/tests` checks every shape pixel by pixel.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use xfvm::{Cart, Console, Engine, Language, Picture, Settings};

use crate::support::Sandbox;

/// Odd in size and without symmetry, with a hole.
const ART: &str = r#"
    picture: [ "01234" "5.678" "90123" ] [ 7 9 13 17 21 25 29 33 38 41 ] art val
    cells: picture 5 3 sheet val
    level: cells 2 2 new-map val  level 1 1 0 mset"#;

/// Every drawing word, near `x` and `y`.
const CALLS: [&str; 20] = [
    "x y 7 pset",
    "x y x 9 + y 4 + 7 line",
    "x y 9 7 7 rect",
    "x y 9 7 7 rectfill",
    "x y 9 7 7 oval",
    "x y 9 7 7 ovalfill",
    "x y 5 7 circle",
    "x y 5 7 circlefill",
    "x y x 9 + y 2 + x 3 + y 8 + 7 tri",
    "x y x 9 + y 2 + x 3 + y 8 + 7 trifill",
    "-12.5 x y 7 print",
    "picture x y blit",
    "picture 1 0 3 3 x y blit-part",
    "picture 0 0 5 3 x y 11 8 blit-stretch",
    "cells 0 x y spr",
    "cells 0 x y 5 spr-flip",
    "cells 0 x y 0.7 2 spr-turn",
    "picture x y 0 0 x 9 + y 4 + 4 0 line-texture",
    "picture x y 0 0 x 9 + y 9 0 x y 9 + 0 9 tri-texture",
    "level x y draw-map",
];

fn console(code: &str) -> Console {
    let cart = Cart::from_source(&format!("{ART}\n{code}"), Language::XForth).unwrap();
    let mut settings = Settings::default();
    settings.engine = Engine::Interp;
    let mut console = Console::with_settings(&cart, settings);
    console.step().unwrap_or_else(|error| panic!("{error}"));
    console
}

fn drawn(code: &str) -> Picture {
    console(code).picture().clone()
}

fn corner(picture: &Picture, left: usize, top: usize) -> Vec<u8> {
    (0..24 * 24).filter_map(|index| picture.pixel(left + index % 24, top + index / 24)).collect()
}

#[test]
fn moving_a_shape_across_zero_only_moves_its_pixels() {
    for call in CALLS {
        let at = |place: &str| drawn(&format!("{place} [ x: y: ] let  {call}"));
        let across_zero = corner(&at("-0.5 -0.25"), 0, 0);
        assert_eq!(across_zero, corner(&at("99.5 49.75"), 100, 50), "{call}");
        assert_eq!(across_zero, corner(&at("-40 -30 camera  -40.5 -30.25"), 0, 0), "{call}");
        assert_eq!(across_zero.iter().any(|&pixel| pixel != 0), !call.ends_with("pset"), "{call}");
    }
}

#[test]
fn a_canvas_takes_the_same_pixels_as_the_screen() {
    for call in CALLS {
        let scene = format!("8 6 [ x: y: ] let  7 25 pal  0.75 dither  2 2 20 14 clip  {call}");
        let copied = format!(
            "c: 40 30 canvas val  c target  {scene}  target-screen pal-reset 1 dither noclip  c 0 0 blit"
        );
        assert_eq!(drawn(&copied), drawn(&scene), "{call}");
    }
}

#[test]
fn a_canvas_drawn_on_itself_is_read_as_it_was() {
    let twice = drawn("c: 9 9 canvas val  c target  picture 0 0 blit  c 1 1 blit  target-screen  c 0 0 blit");
    assert_eq!(twice, drawn("picture 0 0 blit  picture 1 1 blit"));
}

#[test]
fn a_sheet_and_its_map_follow_their_canvas() {
    let code = "m: 5 3 canvas [ c: ] let  c 5 3 sheet 2 2 new-map val  m 1 1 0 mset
                c target  picture 0 0 blit  target-screen  m 0 0 draw-map";
    assert_eq!(drawn(code), drawn("picture 5 3 blit"));
}

#[test]
fn the_target_and_the_font_outlive_a_collection() {
    let litter = "100 [ 1000 1000 canvas drop ] times";
    let code = format!(r#"[ "0." "00" ] [ 1 ] art 2 2 sheet 65 font  {litter}  "A" 0 0 9 print"#);
    assert_eq!(drawn(&code), drawn("0 0 9 pset  0 1 1 1 9 line"));
    assert_eq!(console(&format!("4 4 canvas target  9 cls  {litter}  3 3 pget .")).take_output(), "9.0\n");
}

#[test]
fn wild_coordinates_return_and_draw_what_is_visible() {
    let wild = ["1e10", "-1e10", "1e300", "1e308 10 *", "-1e308 10 *", "1e308 10 * dup -"].join(" ");
    let code = format!(
        "wild: [ {wild} ] collect val  wild [ [ x: ] let  wild [ [ y: ] let  {} ] each ] each",
        CALLS.join("  ")
    );
    assert!(drawn(&code).pixels().iter().all(|&pixel| pixel == 0));
    assert_eq!(drawn("-1e10 -1e10 1e10 1e10 7 line"), drawn("0 0 239 239 7 line"));
    assert_eq!(drawn("-1e10 9 1e10 9 0 1e10 7 trifill"), drawn("0 9 256 240 7 rectfill"));
}

#[test]
fn colours_wrap_and_the_screen_palette_changes_only_what_is_shown() {
    let mut console = console("0 0 63.9 pset  1 0 -1 pset  7 25 screen-pal  0 0 pget .  screen peek .");
    assert_eq!(console.picture().pixels()[..2], [25, 55]);
    assert_eq!(console.take_output(), "7.0\n7.0\n");
}

#[test]
fn print_spells_values_as_format_does() {
    for (value, text) in
        [("15", "15"), ("-0.5", "-0.5"), ("up:", "up"), ("True", "True"), ("[ 1 2 ]", "[ 1 2 ]")]
    {
        assert_eq!(drawn(&format!("{value} 3 4 7 print")), drawn(&format!("{text:?} 3 4 7 print")));
    }
}

#[test]
fn a_character_that_a_font_lacks_is_one_stand_in() {
    assert_eq!(drawn(r#""日🙂" 0 0 7 print"#), drawn(r#""語" 0 0 7 print  "語" 4 0 7 print"#));
    let own = "8 8 canvas 8 8 sheet 65 font";
    let missing = drawn(&format!(r#"{own}  "z 日" 0 0 7 print"#));
    assert_eq!(missing, drawn(r#""語" 0 0 7 print  "語" 16 0 7 print"#));
    assert_ne!(missing, drawn(""));
}

#[test]
fn a_bad_size_or_picture_is_named() {
    for (code, message) in [
        ("0 8 canvas", "0×8"),
        ("4097 8 canvas", "4096"),
        ("8 8 canvas 9 8 sheet", "8×8 image can't be cut into cells of 9×8"),
        ("8 8 canvas 8 8 sheet 1e5 1e5 new-map", "4194304"),
        ("8 8 canvas 8 8 sheet 2 2 new-map 0 0 1 mset", "no tile 1"),
        (r#"[ "00" "0" ] [ 7 ] art"#, "ow 2"),
        (r#"[ "01" ] [ 7 ] art"#, "'1'"),
        ("[ [ 4096 4096 canvas ] forever ] collect", "Out of memory"),
        ("[ 0 cls ] spawn await", "job"),
    ] {
        Sandbox::new().run(&["eval", code]).fails(1, &[message, ":1:"]);
    }
}

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

/// Counts each thread's allocations, so that tests running beside this one don't disturb it.
struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[allow(unsafe_code)]
// SAFETY: Every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: The caller's promise is the one that this needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: As above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn drawing_allocates_nothing() {
    let idle = console("draw: [ ] con");
    let busy = console(&format!(
        r#"c: 40 30 canvas val
        scene: [
          [ x: y: ] let  1 cls  {}  30 20 9 paint  x y pget drop  picture 0 0 sget drop  c 1 1 blit
          "text" x y 7 print  up: text-width drop  cells 48 font  2 text-scale  0 x y 7 print  font-reset
          1 2 camera  0 0 99 99 clip  7 9 pal  7 9 screen-pal  0.5 dither  x y 30 9 circlefill
          0 0 camera  noclip  pal-reset  1 dither  1 text-scale
        ] con
        draw: [ 8 6 scene  c target  wipe  8 6 scene  target-screen ] con"#,
        CALLS.join("  ")
    ));
    // Ending a frame takes a few allocations, whatever was drawn in it.
    let [idle, busy] = [idle, busy].map(|mut console| {
        console.step().unwrap();
        let before = ALLOCATIONS.get();
        (0..2).for_each(|_| assert!(console.step().is_ok()));
        ALLOCATIONS.get() - before
    });
    assert_eq!(busy, idle);
    assert!(ALLOCATIONS.get() > 0);
}
