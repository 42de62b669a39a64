//! Finding files, the encodings of text, and programs that have the new words' names for their own.

use xfvm::{Cart, Console};

use super::{drawn, folder, layer, printed, printed_in_forth, real_files, refusal, tileset, tmx, warnings};
use crate::support::Sandbox;

#[test]
fn a_name_from_another_system_finds_its_file() {
    let sandbox = folder();
    sandbox.write("Art/caf\u{E9}.png", sandbox.read("tiles.png")).write("Art/e\u{301}t\u{E9}.txt", "summer");
    for name in ["Tiles.PNG", r".\\tiles.png", "art/cafe\u{301}.png", r"ART\\..\\art\\CAFÉ.png"] {
        assert_eq!(printed(&sandbox, &format!("\"{name}\" image width .")), "32.0", "{name}");
    }
    sandbox.write("Art/more.xf", "\"\u{C9}T\u{C9}.txt\" file-text .");
    assert_eq!(printed(&sandbox, r#""art\\More.xf" include"#), "summer");

    sandbox.write("Art/part.fs", "s\" CAFÉ.png\" image width .");
    assert_eq!(printed_in_forth(&sandbox, "include art\\Part.fs\n"), "32");
    let read = "s\" art/PART.fs\" r/o open-file throw file-size throw drop .";
    assert_eq!(sandbox.write("read.fs", read).run(&["read.fs"]).ok(), "27 ");

    let set = tileset(r#"name="b" tilewidth="8" tileheight="8""#, "").replace("tiles.png", "CAFE\u{301}.png");
    let rest = layer("", &super::data("csv", &[20; 12])) + r#"<tileset firstgid="17" source="art\B.tsx"/>"#;
    sandbox.write("Art/b.tsx", set).write("m.tmx", tmx("", &rest));
    assert_eq!(printed(&sandbox, r#""M.tmx" tilemap 0 0 mget ."#), "19.0");
}

#[test]
#[cfg(target_os = "linux")]
fn an_exact_name_wins_and_two_others_are_both_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "small").write("A.txt", "capital");
    assert_eq!(printed(&sandbox, r#""A.txt" file-text .  ".\\a.txt" file-text ."#), "capital | small");
    for word in ["file-text", "include"] {
        let error = refusal(&sandbox, &format!("\"a.TXT\" {word}"));
        assert!(error.contains("A.txt or ") && error.contains("a.txt;"), "{error}");
    }
}

#[test]
fn a_guessed_encoding_is_warned_of_in_every_kind_of_text() {
    let sandbox = real_files();
    for name in ["cp1250.xf", "cp1251.xf"] {
        for command in ["run", "build", "check"] {
            sandbox.run(&[command, name]).fails(0, &[name, "line 1", "save it as UTF-8"]);
        }
    }
    let western = sandbox.write("western.xf", b"\"Zo\xEB\" .").run(&["run", "western.xf"]);
    assert_eq!(western.ok(), "Zoë\n");
    sandbox.write("moves.txt", b"# Dob\xF8e\n1 +a").write("main.xf", "update: [ ] con");
    let replay = sandbox.run(&["shot", "main.xf", "--input", "moves.txt", "-o", "a.png"]);
    replay.fails(0, &["moves.txt: line 1", "save it as UTF-8"]);
    sandbox.write("story.txt", b"\nDob\xF8e");
    for code in [r#""story.txt" file-text drop"#, r#""cp1251.xf" include"#] {
        assert!(warnings(&sandbox, code).contains("save it as UTF-8"));
    }
}

#[test]
fn text_draws_the_same_in_either_normal_form() {
    let sandbox = real_files();
    assert_eq!(sandbox.run(&["shot", "decomposed.xf", "-o", "a.png"]).ok(), "16.0\n");
    let composed = drawn(&sandbox, "\"caf\u{E9}\" 4 4 7 print");
    sandbox.write("name.txt", "cafe\u{301}");
    for text in ["\"cafe\u{301}\"", r#""name.txt" file-text"#, r#""cafe" 769 chr append"#] {
        assert_eq!(drawn(&sandbox, &format!("{text} 4 4 7 print")), composed, "{text}");
    }
    sandbox.write("m.tmx", tmx("", &layer("name=\"e\u{301}\"", "")));
    assert_eq!(printed(&sandbox, "\"m.tmx\" tilemap \"\u{E9}\" layer layer-name length ."), "2.0");
}

fn with_new_files() -> Sandbox {
    let sandbox = folder();
    sandbox.write("parts/a.mml", "c d e").write("a.mml", "g").write("bad.mml", "c x");
    sandbox.write("a.bdf", super::fonts::FONT).write("own.hex", "123456");
    sandbox
}

#[test]
fn a_program_keeps_its_own_word_and_its_string() {
    let sandbox = with_new_files();
    let plain = drawn(&sandbox, "").palette();
    for word in ["palette", "song", "font", "animation"] {
        for name in ["forest", "lost.mml", "./a.mml", "bad.mml", "./a.bdf", "tiles.png", "own.hex"] {
            for program in [
                format!(r#"{word}: [ . ] con  "{name}" {word}"#),
                format!(r#"go: [ "{name}" {word} ] con  {word}: [ . ] con  go"#),
                format!(r#"setup: [ {word}: [ . ] con ] con  setup  "{name}" {word}"#),
                format!(r#"def: [ con ] con  {word}: [ . ] def  "{name}" {word}"#),
                format!(r#""{word}" to-symbol [ . ] con  "{name}" {word}"#),
                format!(r#"{word}: 0 var  "{name}" {word} swap !  {word} @ ."#),
                format!(r#"[ 1 [ {word}: ] let  "{name}" {word} drop . ] call"#),
                format!(r#"1 [ {word}: ] [ "{name}" {word} drop . ] with"#),
            ] {
                let mut console = super::play(&sandbox, &program, 1);
                assert_eq!(console.take_output().trim_end(), name, "{program}");
                assert_eq!(console.picture().palette(), plain, "{program}");
            }
        }
        assert_eq!(printed(&sandbox, &format!(r#"[ "intro" {word} ] length ."#)), "2.0");
        let forth = format!(r#": {word} type ;  s" own.hex" {word}  s" lost.mml" {word}"#);
        assert_eq!(printed_in_forth(&sandbox, &forth), "own.hexlost.mml");
    }
    sandbox.write("own.fs", r#": printer create does> drop type ;  printer palette  s" own.hex" palette"#);
    let mut console = Console::new(&Cart::open(sandbox.path("own.fs")).unwrap());
    console.step().unwrap();
    assert_eq!((console.take_output(), console.picture().palette()), ("own.hex".into(), plain));
}

#[test]
fn a_test_and_the_prompt_keep_the_programs_own_word() {
    let sandbox = with_new_files();
    sandbox.write("main.xf", "song: [ length ] con  update: [ ] con");
    sandbox
        .write("main.test.xf", r#""main.xf" include  "it" [ "lost.mml" song 8 expect ] test"#)
        .run(&["test"])
        .ok();
    let typed = sandbox.run_with_input(&["repl"], "palette: [ length . ] con\n\"own.hex\" palette\n").ok();
    assert!(typed.contains("7.0"), "{typed}");
}

#[test]
fn the_built_in_word_still_serves_a_program_that_has_its_name_as_a_key() {
    let sandbox = with_new_files();
    sandbox.write("parts/level.xf", r#"level: [ [ song: "a.mml" song ] collect ] con"#);
    let code = r#""parts/level.xf" include  level song: get .  "a.mml" song ."#;
    assert_eq!(printed(&sandbox, code), r#"[ "c d e" ] | [ "g" ]"#);
    assert_eq!(printed(&sandbox, r#"song: "a.mml" song val  song ."#), r#"[ "g" ]"#);
    assert!(refusal(&sandbox, r#"song: "lost.mml" song val"#).contains("File Not Found"));
    assert!(refusal(&sandbox, r#"a: [ song: 1 ] val  "bad.mml" song"#).contains("line 1, column 3"));
    let code = r#"a: [ palette: 1 ] val  a palette: get drop  "own.hex" palette"#;
    assert_eq!(drawn(&sandbox, code).palette()[0], [0x12, 0x34, 0x56]);
}
