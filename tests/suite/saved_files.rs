//! Source as people save it gives the same result as a clean file.

use crate::support::Sandbox;

/// Each way of saving a text, with its name.
fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    vec![
        ("a byte-order mark", format!("\u{FEFF}{text}").into()),
        ("UTF-16 from Notepad", utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&windows).0.into()),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
    ]
}

/// Those, and the ways of laying out source.
fn forms(source: &str) -> Vec<(&'static str, Vec<u8>)> {
    let layouts = [
        ("tabs", source.replace(' ', "\t")),
        ("no-break spaces", source.replace(' ', "\u{A0}")),
        ("no final newline", source.trim_end().into()),
        ("a #! line", source.replacen('\n', "#!/usr/bin/env xfvm\n", 1)),
    ];
    encodings(source).into_iter().chain(layouts.map(|(name, text)| (name, text.into()))).collect()
}

#[test]
fn every_form_of_source_prints_and_fails_alike() {
    let programs = [
        ("Zoë ł 日本/GAME.XF", "\n\"Zoë\n€\" show length . # é\n\"é\" oops\n", "Zoë\n€\n5.0\n", ":4:5"),
        ("Zoë ł 日本/GAME.GOF", "\n1 2 + .\n( é ) oops\n", "3", ":3:7"),
        ("Zoë ł 日本/GAME.FORTH", "\n1 2 < .\n1 é\n", "1.0\n", ":3:3"),
    ];
    let sandbox = Sandbox::new();
    for (file, source, printed, place) in programs {
        sandbox.write(file, source).run(&["build", file, "-o", "clean.xfb"]).ok();
        for (form, bytes) in forms(source) {
            let ran = sandbox.write(file, bytes).run(&[file]);
            assert_eq!(ran.out, printed, "{file} with {form}");
            assert!(ran.err.contains(&format!("{file}{place}\n")), "{file} with {form}: {}", ran.err);
            sandbox.run(&["build", file, "-o", "form.xfb"]).ok();
            assert_eq!(sandbox.read("form.xfb"), sandbox.read("clean.xfb"), "{file} with {form}");
        }
    }
}

#[test]
fn included_files_and_text_assets_are_read_alike() {
    let sandbox = Sandbox::new();
    sandbox.write("main.xf", r#""lib.xf" include  "story.txt" file-text .s"#);
    for ((form, source), (_, story)) in encodings("\"Zoë\n€\"\n").into_iter().zip(encodings("café\nfin\n"))
    {
        let printed = sandbox.write("lib.xf", source).write("story.txt", story).run(&["main.xf"]).ok();
        assert_eq!(printed, "<2> \"Zoë\\n€\" \"café\\nfin\\n\" ok\n", "{form}");
    }
}

#[test]
fn input_scripts_are_read_alike() {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", "update: [ a: btnp [ frame . ] when ] con");
    for (form, script) in forms("\n# café\n2 +a\n3 -a\n4 +a\n") {
        let arguments = ["game.xf", "--headless", "--frames", "5", "--input", "keys.txt"];
        assert_eq!(sandbox.write("keys.txt", script).run(&arguments).ok(), "2.0\n4.0\n", "{form}");
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "window"))]
fn the_controls_file_is_read_alike() {
    let desktop = crate::window::desktop::Desktop::new();
    for (form, controls) in forms("\n[keyboard] # café\na = \"y\"\nb = \"é\"\n") {
        desktop.files.write("home/.config/xfvm/controls.toml", controls);
        assert_eq!(desktop.start("0 cls", "--mute").status(), Some(1), "{form}");
        assert!(desktop.read("stderr").contains("controls.toml:4: `é` is not a key"), "{form}");
    }
}

#[test]
fn what_can_not_be_told_is_refused_with_its_cause() {
    let cases: [(&[u8], &str); 5] = [
        (b"\"\xC3\xA9\" .\n\"\xE9\" .", "line 2 is not UTF-8"),
        (b"\xFF\xFE\0\0\x31\0\0\0", "UTF-32"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("“hello there” .".as_bytes(), "curly quote"),
        ("\"hello” .".as_bytes(), "curly quote"),
    ];
    let sandbox = Sandbox::new();
    for (bytes, cause) in cases {
        sandbox.write("game.xf", bytes).run(&["game.xf"]).fails(1, &["game.xf", cause]);
    }
}
