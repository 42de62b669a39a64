//! `xfvm edit`, and what it writes. The editors' own tests are in `carts/editors`.

mod disk;
mod maps;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;

use std::io::Cursor;

use image::{DynamicImage, ImageBuffer, ImageFormat, Rgba, RgbaImage};

use crate::support::{Ran, Sandbox};

const GOLD: Rgba<u8> = Rgba([0xF8, 0xB8, 0, 255]);

/// An input script. A step is a click at `X,Y`, a drag `X,Y>X,Y`, `"text"` or keys such as `ctrl+s`.
fn script(steps: &str) -> String {
    let mut lines = Vec::new();
    for step in steps.split_whitespace() {
        if step.starts_with('"') {
            lines.push(format!("text={step}"));
        } else if step.contains(',') {
            let (from, to) = step.split_once('>').unwrap_or((step, step));
            lines.extend([format!("mouse={from} +mouse-left"), format!("mouse={to}"), "-mouse-left".into()]);
        } else {
            let keys = step.replace("ctrl", "left-ctrl").replace("shift", "left-shift");
            let each = |sign| keys.split('+').map(|key| format!("{sign}key-{key} ")).collect::<String>();
            lines.extend([each('+'), each('-')]);
        }
    }
    lines.extend([r#"text="""#.into(), "end".into()]);
    lines.iter().zip(1..).map(|(line, number)| format!("{} {line}\n", 2 * number)).collect()
}

fn try_to_edit(sandbox: &Sandbox, path: &str, steps: &str) -> Ran {
    sandbox.write("moves.txt", script(steps));
    sandbox.run(&["edit", path, "--headless", "--input", "moves.txt", "--screenshot", ".screen.png"])
}

/// The cart prints any error of its own, and so should print nothing.
fn edit(sandbox: &Sandbox, path: &str, steps: &str) {
    assert_eq!(try_to_edit(sandbox, path, steps).ok(), "");
}

fn png(picture: impl Into<DynamicImage>) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn picture(sandbox: &Sandbox, name: &str) -> RgbaImage {
    image::load_from_memory(&sandbox.read(name)).unwrap().into_rgba8()
}

fn painted(sandbox: &Sandbox, name: &str) -> usize {
    picture(sandbox, name).pixels().filter(|&&pixel| pixel == GOLD).count()
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

/// Every pixel differs, and most are outside the palette or partly transparent.
fn gradient() -> RgbaImage {
    RgbaImage::from_fn(16, 16, |x, y| Rgba([x as u8 * 7 + 1, y as u8 * 9, 200, (x * 17) as u8]))
}

#[test]
fn a_missing_file_of_each_kind_is_made_and_the_first_click_draws() {
    let sandbox = Sandbox::new();
    for name in ["art/hero.png", "level.tmx", "theme.mml"] {
        edit(&sandbox, name, "128,120 ctrl+s");
    }
    assert_eq!(painted(&sandbox, "art/hero.png"), 1);
    let game = r#""level.tmx" tilemap 8 9 mget .  "theme.mml" song music  playing? ."#;
    assert_eq!(sandbox.run(&["eval", game, "--headless"]).ok(), "0.0\nTrue\n");
}

#[test]
fn a_new_map_gets_the_tilesets_of_a_sound_one_beside_it() {
    let tileset = r#"<tileset name="t" tilewidth="8" tileheight="4"><image source="t.png"/>
        <tile id="1"><properties><property name="solid" type="bool" value="true"/></properties></tile></tileset>"#;
    let map = |tileset: &str| {
        format!(
            "<map width='1' height='1' tilewidth='8' tileheight='4'>\r\n \
             <tileset firstgid='1' source='{tileset}'/>\r\n</map>"
        )
    };
    let sandbox = Sandbox::new();
    sandbox.write("t.tsx", tileset).write("t.png", png(RgbaImage::from_pixel(16, 4, GOLD)));
    sandbox.write("a.tmx", "<map").write("b.tmx", map("missing.tsx")).write("c.tmx", map("t.tsx"));
    edit(&sandbox, "new.tmx", "ctrl+s");
    let game = r#"m: "new.tmx" tilemap val  m tile-size . .  m 0 0 1 mset  m 0 0 solid? ."#;
    assert_eq!(sandbox.run(&["eval", game]).ok(), "4.0\n8.0\nTrue\n");
    assert!(!text(&sandbox, "new.tmx").contains('\r'));
}

#[test]
fn pixels_that_were_not_painted_keep_their_colour_and_alpha() {
    let sandbox = Sandbox::new();
    edit(sandbox.write("a.png", png(gradient())), "a.png", "128,120 ctrl+s");
    let mut expected = gradient();
    expected.put_pixel(8, 9, GOLD);
    assert_eq!(picture(&sandbox, "a.png"), expected);

    edit(&sandbox, "a.png", "y ctrl+s");
    let flipped = picture(&sandbox, "a.png");
    assert!(expected.enumerate_pixels().all(|(x, y, pixel)| x == 0 || flipped.get_pixel(x, 15 - y) == pixel));
}

#[test]
fn a_picture_keeps_its_sixteen_bits_and_its_text() {
    let (sandbox, mut bytes) = (Sandbox::new(), Vec::new());
    let mut encoder = png::Encoder::new(&mut bytes, 16, 16);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.add_text_chunk("Author".into(), "Somebody".into()).unwrap();
    encoder.write_header().unwrap().write_image_data(&[1, 2, 3, 4, 5, 6, 200, 8].repeat(256)).unwrap();
    edit(sandbox.write("a.png", bytes), "a.png", "128,120 ctrl+s");

    let mut expected = ImageBuffer::from_pixel(16, 16, Rgba([0x0102_u16, 0x0304, 0x0506, 0xC808]));
    expected.put_pixel(8, 9, Rgba([0xF8F8, 0xB8B8, 0, 0xFFFF]));
    let saved = sandbox.read("a.png");
    assert_eq!(image::load_from_memory(&saved).unwrap().into_rgba16(), expected);
    assert!(String::from_utf8_lossy(&saved).contains("Author\0Somebody"));
}

#[test]
fn undoing_past_a_save_gives_the_first_bytes_back() {
    let sandbox = Sandbox::new();
    sandbox.run(&["new", "."]).ok();
    for name in ["sprites.png", "level.tmx", "theme.mml"] {
        let before = sandbox.read(name);
        edit(&sandbox, name, "128,120 ctrl+s ctrl+z ctrl+s");
        assert_eq!(sandbox.read(name), before, "{name}");
        edit(&sandbox, name, "128,120 ctrl+z ctrl+y ctrl+s");
        assert_ne!(sandbox.read(name), before, "{name}");
    }
}

#[test]
fn the_games_own_palette_is_used_even_if_the_game_has_a_mistake() {
    for rest in ["", "[ oops"] {
        let sandbox = Sandbox::new();
        sandbox.write("main.xf", format!("\"own.hex\" palette {rest}")).write("own.hex", "102030\n123456\n");
        edit(&sandbox, "art/a.png", "8,205 128,120 ctrl+s");
        let colour = Rgba([0x12, 0x34, 0x56, 255]);
        assert_eq!(picture(&sandbox, "art/a.png").pixels().filter(|&&pixel| pixel == colour).count(), 1);
        assert_eq!(*picture(&sandbox, ".screen.png").get_pixel(8, 205), colour);
    }
}

#[test]
fn mml_changes_only_where_it_was_edited() {
    let sandbox = Sandbox::new();
    let song = "\u{feff}# Zoë's tune\r\nT120  V9 l4 O5 C D r r | [e]4 ; end\r\n\r\n-\r\n\r\no2 [c g]2\r\n";
    edit(sandbox.write("a.mml", song), "a.mml", "80,120 w ctrl+s");
    assert_eq!(text(&sandbox, "a.mml"), song.replace("V9", "V9 @1").replace("D r r", "D d8 r8 r"));
}

#[test]
fn an_effect_is_saved_for_sfx() {
    let sandbox = Sandbox::new();
    edit(&sandbox, "coin.mml", "x c ctrl+s");
    assert_eq!(sandbox.run(&["eval", r#""coin.mml" song 0 at ."#]).ok(), "t120 @e0,400,0,0 >b32 >e\n");
}

#[test]
fn a_folder_gets_new_files_inside_it_and_nowhere_else() {
    let sandbox = Sandbox::new();
    sandbox.run(&["new", "game"]).ok();
    edit(&sandbox, "game", r#"s "art/foe" enter 128,120 ctrl+u 128,120 ctrl+s"#);
    assert_eq!(painted(&sandbox, "game/art/foe.png"), 1);
    try_to_edit(&sandbox, "game", r#"s "../foe" enter"#).fails(0, &["inside the folder"]);
    assert!(!sandbox.path("foe.png").exists());
}

#[test]
fn other_paths_are_refused() {
    let sandbox = Sandbox::new();
    try_to_edit(&sandbox, "main.xf", "").fails(2, &["main.xf", ".png, .tmx or .mml"]);
    sandbox.run(&["edit", "a.png", "--headless", "--screenshot", "a.png"]).fails(2, &["would replace"]);
    sandbox.run(&["edit", "a.png"]).fails(2, &["Can't open a window"]);
}

#[test]
fn no_other_cart_is_answered() {
    let sandbox = Sandbox::new();
    let cart = r#"requests: [ [ kind: create: name: "a.png" ] ] var  news: [ ] var  draw: [ ] con"#;
    sandbox.write("main.xf", cart).run(&["run", ".", "--headless", "--frames", "5"]).ok();
    assert!(!sandbox.path("a.png").exists());
}
