use fastrand::Rng;

use super::super::screen::STRIDE;
use super::*;

type Spot = (i64, i64);

const HEIGHT: usize = 40;

/// Runs a case under random states. It draws, and gives the colour that it expects at each place.
fn check<F: Fn(i64, i64) -> Option<u8>>(case: impl Fn(&mut Rng, &mut Pen) -> F) {
    check_from(&DrawState::default(), case);
}

fn check_from<F: Fn(i64, i64) -> Option<u8>>(start: &DrawState, case: impl Fn(&mut Rng, &mut Pen) -> F) {
    for seed in 0..480 {
        let (mut random, mut state) = (Rng::with_seed(seed), start.clone());
        let [camera_x, camera_y, left, top] = std::array::from_fn(|_| random.i64(-9..9));
        state.camera(camera_x as f64 + 0.5, camera_y as f64);
        // The screen has its own ways of drawing, and the end of any other surface has too.
        let (width, length) = if random.bool() { (STRIDE, SCREEN_REACH) } else { (48, 48 * HEIGHT) };
        let (across, down) = if random.bool() { (44, 36) } else { (99, 99) };
        state.clip(left as f64, top as f64, across as f64, down as f64);
        let changed = random.choice([0, 0, 0, 2, 56]).unwrap();
        let ink = |colour: u8| if colour < changed { (colour + 8) % 56 } else { colour };
        (0..56).for_each(|colour| state.pal(colour, ink(colour)));
        state.dither(if seed % 4 == 0 { 0.5 } else { 1.0 });
        let mut pixels = vec![200; length];
        let expected = case(&mut random, &mut Pen::new(&state, &mut pixels, width, HEIGHT));
        let (surface, beyond) = pixels.split_at(width * HEIGHT);
        for (index, &pixel) in (0..).zip(surface) {
            let (x, y) = (index % width as i64, index / width as i64);
            let is_inside = (left..left + across).contains(&x) && (top..top + down).contains(&y);
            let is_open = is_inside && (seed % 4 != 0 || (x + y) % 2 == 0);
            let colour = is_open.then(|| expected(x + camera_x, y + camera_y)).flatten();
            assert_eq!(pixel, colour.map_or(200, ink), "seed {seed} at {x}, {y}");
        }
        assert!(beyond.iter().take(STRIDE).all(|&byte| byte == 200), "seed {seed}");
    }
}

fn spot(random: &mut Rng) -> (Spot, (f64, f64)) {
    let (x, y) = (random.i64(-15..50), random.i64(-15..45));
    ((x, y), (x as f64 + 0.75, y as f64 + 0.25))
}

fn noise(random: &mut Rng, width: i64, height: i64) -> Image {
    let pixels = std::iter::repeat_with(|| random.choice([0, 1, 55, TRANSPARENT]).unwrap());
    Image::from_pixels(width as usize, height as usize, pixels).unwrap()
}

fn on_line(one: Spot, other: Spot, x: i64, y: i64) -> bool {
    let (top, bottom) = if other.1 < one.1 { (other, one) } else { (one, other) };
    let (width, height) = ((bottom.0 - top.0).abs(), bottom.1 - top.1);
    let (across, down) = (if bottom.0 < top.0 { top.0 - x } else { x - top.0 }, y - top.1);
    let nearest = |step: i64, minor: i64, major: i64| (2 * step * minor + major) / (2 * major).max(1);
    let is_near = if width > height {
        down == nearest(across, height, width)
    } else {
        across == nearest(down, width, height)
    };
    (0..=width).contains(&across) && (0..=height).contains(&down) && is_near
}

#[test]
fn lines_and_triangles() {
    check(|random, pen| {
        let ((one, from), (other, to)) = (spot(random), spot(random));
        pen.line(from.0, from.1, to.0, to.1, 1);
        move |x, y| on_line(one, other, x, y).then_some(1)
    });
    check(|random, pen| {
        let corners = [spot(random), spot(random), spot(random)];
        pen.trifill(corners.map(|corner| corner.1), 1);
        let on_edge = |x, y| (0..3).any(|side| on_line(corners[side].0, corners[(side + 1) % 3].0, x, y));
        let rows = Vec::from_iter((-9..50).map(|y| Vec::from_iter((-15..50).filter(|&x| on_edge(x, y)))));
        move |x, y| {
            let row = &rows[(y + 9) as usize];
            (*row.first()?..=*row.last()?).contains(&x).then_some(1)
        }
    });
}

#[test]
fn rectangles_ovals_and_circles() {
    check(|random, pen| {
        let ((left, top), (x, y)) = spot(random);
        let (kind, is_filled, radius) = (random.u8(..3), random.bool(), random.i64(-1..25));
        let (width, height) = (random.i64(4..40), random.i64(4..40));
        match (kind, is_filled) {
            (0, true) => pen.rectfill(x, y, width as f64, height as f64, 1),
            (0, false) => pen.rect(x, y, width as f64, height as f64, 1),
            (1, true) => pen.ovalfill(x, y, width as f64, height as f64, 1),
            (1, false) => pen.oval(x, y, width as f64, height as f64, 1),
            (_, true) => pen.circlefill(x, y, radius as f64, 1),
            (_, false) => pen.circle(x, y, radius as f64, 1),
        }
        let inside = move |x: i64, y: i64| {
            let (x, y) = (x - left, y - top);
            let (u, v) = ((2 * x + 1 - width).abs(), (2 * y + 1 - height).abs());
            let in_oval =
                u <= 1 || v <= 1 || (u * height).pow(2) + (v * width).pow(2) <= (width * height).pow(2);
            match kind {
                0 | 1 => u < width && v < height && (kind == 0 || in_oval),
                _ => radius >= 0 && x * x + y * y <= radius * radius + radius - i64::from(radius == 1),
            }
        };
        move |x, y| {
            let is_buried = inside(x - 1, y) && inside(x + 1, y) && inside(x, y - 1) && inside(x, y + 1);
            (inside(x, y) && (is_filled || !is_buried)).then_some(1)
        }
    });
}

#[test]
fn sprites_flipped_turned_and_textured() {
    check(|random, pen| {
        let width = if random.bool() { random.i64(1..36) } else { 8 * random.i64(1..3) };
        let (height, ((left, top), at)) = (random.i64(1..36), spot(random));
        let image = noise(random, 2 * width, height);
        let sheet = Sheet::new(&image, width as f64, height as f64).unwrap();
        let flips = Flips::from_bits(random.u8(..8));
        let (across, down) = (width as f64, height as f64);
        match (flips.bits(), random.u8(..3)) {
            (0, 0) => pen.blit_part(&image, [across, 0.0, 99.0, 99.0], at.0, at.1),
            (0, 1) => {
                for corner in [(across - 1.0, 0.0), (0.0, down - 1.0)] {
                    let part = [(0.0, 0.0), corner, (across - 1.0, down - 1.0)];
                    pen.tri_texture(
                        &image,
                        part.map(|(x, y)| (x + at.0, y + at.1)),
                        part.map(|(x, y)| (x + across, y)),
                    );
                }
            }
            (3, 0) => pen.spr_turn(&image, &sheet, 1.0, at, std::f64::consts::PI, 1.0),
            _ => pen.spr_flip(&image, &sheet, 1.0, at.0, at.1, flips),
        }
        move |x, y| {
            let (across, down) = if flips.diagonal() { (height, width) } else { (width, height) };
            let x = if flips.across() { left + across - 1 - x } else { x - left };
            let y = if flips.down() { top + down - 1 - y } else { y - top };
            let (x, y) = if flips.diagonal() { (y, x) } else { (x, y) };
            let is_inside = (0..width).contains(&x) && (0..height).contains(&y);
            is_inside.then(|| image.texel(width + x, y)).filter(|&texel| texel != TRANSPARENT)
        }
    });
}

#[test]
fn sprites_at_any_angle_and_scale() {
    check(|random, pen| {
        let (width, height, ((left, top), at)) = (random.i64(1..20), random.i64(1..20), spot(random));
        let image = noise(random, width, height);
        let (across, down) = (width as f64, height as f64);
        let (radians, scale) = (random.f64() * 14.0 - 7.0, random.f64() * 3.0 + 0.2);
        pen.spr_turn(&image, &Sheet::new(&image, across, down).unwrap(), 0.0, at, radians, scale);
        move |x, y| {
            let (x, y) = ((x - left) as f64 + 0.5 - across / 2.0, (y - top) as f64 + 0.5 - down / 2.0);
            let (distance, angle) = (x.hypot(y) / scale, y.atan2(x) - radians);
            image.colour_at(across / 2.0 + distance * angle.cos(), down / 2.0 + distance * angle.sin())
        }
    });
}

#[test]
fn stretched_images_and_textured_lines() {
    check(|random, pen| {
        let (image, ((left, top), (x, y))) = (noise(random, 9, 7), spot(random));
        let part = [random.i64(-2..6), random.i64(-2..6), random.i64(1..12), random.i64(1..12)];
        let (width, height) = (random.i64(0..50), random.i64(0..50));
        pen.blit_stretch(&image, part.map(|side| side as f64), [x, y, width as f64, height as f64]);
        move |x, y| {
            let along = |at: i64, length, from, texels| {
                (0..length).contains(&at).then(|| (from + (2 * at + 1) * texels / (2 * length)) as f64)
            };
            let (u, v) =
                (along(x - left, width, part[0], part[2])?, along(y - top, height, part[1], part[3])?);
            image.colour_at(u, v)
        }
    });
    check(|random, pen| {
        let (image, (one, from), (other, to)) = (noise(random, 5, 1), spot(random), spot(random));
        pen.line_texture(&image, [from, to], [(-3.0, 0.0), (14.0, 0.0)]);
        move |x, y| {
            let (across, down) = (other.0 - one.0, other.1 - one.1);
            let progress = (x - one.0) * across + (y - one.1) * down;
            let texel = (17 * progress / (across * across + down * down).max(1)).clamp(0, 17) - 3;
            image.colour_at(texel.rem_euclid(5) as f64, 0.0).filter(|_| on_line(one, other, x, y))
        }
    });
}

#[test]
fn text_at_any_scale_in_any_font() {
    for scale in [1, 2, 3] {
        let mut state = DrawState::default();
        state.text_scale(scale as f64);
        let unscaled = move |distance: i64| usize::try_from(distance).ok().map(|distance| distance / scale);
        check_from(&state, |random, pen| {
            let ((left, top), (x, y)) = spot(random);
            let text = random.choice(["Aé█\ng♥", "jump!", "Hi, $9", "x", "four\n~|_"]).unwrap();
            pen.print(Font::BuiltIn, text, x, y, 1);
            move |x, y| {
                let (x, y) = (unscaled(x - left)?, unscaled(y - top)?);
                let letter = text.lines().nth(y / 8)?.chars().nth(x / 4)?;
                (font::row(font::glyph(letter), y % 8)[x % 4] != 0).then_some(1)
            }
        });
        check_from(&state, |random, pen| {
            let (width, ((left, top), (x, y))) = (random.u8(1..30), spot(random));
            let row_bytes = BitmapGlyph::row_bytes(width);
            let rows = Vec::from_iter((0..5 * row_bytes).map(|_| random.u8(..)));
            let glyph = BitmapGlyph {
                character: 'a',
                advance: width,
                left: 0,
                top: 0,
                width,
                height: 5,
                rows: rows.clone().into(),
            };
            pen.print(
                Font::Bitmap(&BitmapFont { line_height: 5, stand_in: None, glyphs: vec![glyph] }),
                "a",
                x,
                y,
                1,
            );
            move |x, y| {
                let (x, y) = (unscaled(x - left)?, unscaled(y - top)?);
                (x < width.into() && y < 5 && rows[y * row_bytes + x / 8] & (0x80 >> (x % 8)) != 0)
                    .then_some(1)
            }
        });
        check_from(&state, |random, pen| {
            let (image, ((left, top), (x, y))) = (noise(random, 15, 6), spot(random));
            let sheet = Sheet::new(&image, 5.0, 6.0).unwrap();
            pen.print(
                Font::Sheet { gap: None, image: &image, sheet: &sheet, first_code: 48 },
                "20\n 1",
                x,
                y,
                1,
            );
            move |x, y| {
                let (x, y) = (unscaled(x - left)?, unscaled(y - top)?);
                let cell = ["20", " 1"].get(y / 6)?.chars().nth(x / 5)?.to_digit(10)? as usize;
                image.colour_at((5 * cell + x % 5) as f64, (y % 6) as f64).and(Some(1))
            }
        });
    }
}
