//! Each drawing call against a naive version that decides one pixel at a time.

mod moving;
mod naive;

use super::*;
use crate::machine::profile::Profile;

fn drawn(draw: impl FnOnce(&mut Pen)) -> Vec<u8> {
    let mut pixels = vec![0; 32 * 32];
    draw(&mut Pen::new(&DrawState::default(), &mut pixels, 32, 32));
    pixels
}

fn picture(is_set: impl Fn(usize, usize) -> bool) -> Vec<u8> {
    (0..32 * 32).map(|index| u8::from(is_set(index % 32, index / 32))).collect()
}

#[test]
fn the_visible_part_of_a_huge_shape_is_right() {
    for far in [1e5, 1e10, 1e18, 1e300, f64::INFINITY] {
        assert_eq!(drawn(|pen| pen.line(-far, -far, far, far, 1)), picture(|x, y| x == y), "{far}");
        assert_eq!(drawn(|pen| pen.line(3.0, 5.0, far, 6.0, 1)), picture(|x, y| x >= 3 && y == 5), "{far}");
        let corners = [(-far, -far), (far, far), (-far, far)];
        assert_eq!(drawn(|pen| pen.trifill(corners, 1)), picture(|x, y| x <= y), "{far}");
        assert_eq!(drawn(|pen| pen.rectfill(-far, 4.0, far * 2.0, far, 1)), picture(|_, y| y >= 4), "{far}");
        assert_eq!(drawn(|pen| pen.circlefill(5.0, 5.0, far, 1)), picture(|_, _| true), "{far}");
        assert_eq!(drawn(|pen| pen.circle(5.0, 5.0, far, 1)), picture(|_, _| false), "{far}");
    }
    assert_eq!(drawn(|pen| pen.circle(5.0, 1e10 + 9.0, 1e10, 1)), picture(|_, y| y == 9));
}

#[test]
fn no_number_panics_and_nan_draws_nothing() {
    let numbers = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e19, 5e8, -5e8, 1e10, 0.0, 7.5, -3.0];
    let image = Image::art(&["00", "00"], &[1]).unwrap();
    let sheet = Sheet::new(&image, 1.0, 2.0).unwrap();
    let mut map = Map::new(&sheet, 3.0, 3.0).unwrap();
    map.mset(None, 1.0, 1.0, 0.0).and(map.solid(0.0)).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [x, y, a, b, c, d, e, f] = std::array::from_fn(|_| random.choice(numbers).unwrap());
        let (mut state, mut pixels) = (DrawState::default(), [0; 64]);
        if random.bool() {
            state.camera(e, f);
            state.clip(f, e, d, c);
            state.text_scale(a);
        }
        let (mut pen, corners) = (Pen::new(&state, &mut pixels, 8, 8), [(x, y), (a, b), (c, d)]);
        pen.line(x, y, a, b, 1);
        pen.trifill(corners, 1);
        pen.rect(x, y, a, b, 1);
        pen.oval(x, y, a, b, 1);
        pen.circlefill(x, y, a, 1);
        pen.print(Font::BuiltIn, "a\nb", x, y, 1);
        pen.blit_part(&image, [a, b, c, d], x, y);
        pen.spr_turn(&image, &sheet, 0.0, (x, y), a, b);
        pen.tri_texture(&image, corners, [(e, f), (b, a), (d, c)]);
        pen.blit_stretch(&image, [e, f, c, d], [x, y, a, b]);
        pen.draw_map(&map, None, Some(&image), (x, y), 1, || false);
        map.map_move(None, Bounds { x, y, width: a, height: b }, c, d);
        assert!(colour(a) < 56);
        assert!(!(x.is_nan() || y.is_nan()) || pixels == [0; 64]);
    }
}

#[test]
fn each_missing_character_is_one_stand_in() {
    let text = |text| drawn(|pen| pen.print(Font::BuiltIn, text, 0.0, 0.0, 1));
    assert_eq!(text("日🙂a"), text("\u{7F}\u{7F}a"));
    assert_ne!(text("日"), text(" "));
    assert!(('!'..='~').chain('¡'..='ÿ').all(|letter| font::glyph(letter) != font::STAND_IN));
    assert_eq!(DrawState::default().text_width(Font::BuiltIn, "a\né日🙂"), 12.0);
}

#[test]
fn an_accent_joins_its_letter_at_any_place_in_a_line() {
    for before in ["", "a", "ab", "abc", "abcd"] {
        let text = |end| drawn(|pen| pen.print(Font::BuiltIn, &format!("{before}{end}"), 0.0, 0.0, 1));
        assert_eq!(text("E\u{301}"), text("É"), "{before}");
    }
}

#[test]
fn paint_stops_at_a_diagonal_line() {
    let painted = drawn(|pen| {
        pen.line(0.0, 0.0, 31.0, 31.0, 1);
        pen.paint(9.0, 2.0, 1, &mut PaintScratch::default());
    });
    assert_eq!(painted, picture(|x, y| x >= y));
}

#[test]
fn every_byte_shows_as_a_colour() {
    let (mut state, screen) = (DrawState::default(), Vec::from_iter((0..=255).cycle().take(61_440)));
    let show = |state: &DrawState, profile| {
        let mut picture = crate::Picture::blank(0, 0);
        state.show_into(&screen, profile, &mut picture);
        picture.pixels
    };
    let shown = |rule: fn(u8) -> u8| Vec::from_iter(screen.iter().map(|byte| rule(byte % 56)));
    assert_eq!(show(&state, Profile::Standard), shown(|colour| colour));
    assert_eq!(show(&state, Profile::Chip8), shown(|colour| colour % 2 * 7)[..2048]);
    state.screen_pal(3, 9);
    assert_eq!(show(&state, Profile::Nes), shown(|colour| if colour == 3 { 9 } else { colour }));
}
