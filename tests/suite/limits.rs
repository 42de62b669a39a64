//! Past a limit, the refusal is clear and fits a 1 GB cap on memory. The manual has every limit.
#![cfg(target_os = "linux")]

use std::collections::BTreeMap;
use std::fs::{self, File};

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::support::{Ran, Sandbox, project};

/// `doubled ( string n -- string )` makes huge strings quickly.
const PRELUDE: &str = "doubled: [ [ dup append ] times ] con\n";

/// Each constant in `src/limits.rs`. They are products and shifts of numbers and earlier constants.
fn limits() -> BTreeMap<String, usize> {
    let mut known = BTreeMap::from([("MB".to_owned(), 1 << 20)]);
    for line in fs::read_to_string(project("src/limits.rs")).unwrap().lines() {
        let Some((name, rest)) = line.strip_prefix("pub const ").and_then(|it| it.split_once(':')) else {
            continue;
        };
        let number = |text: &str| text.replace('_', "").parse().unwrap_or_else(|_| known[text]);
        let factor = |text: &str| text.split(" << ").map(number).reduce(|a: usize, b| a << b).unwrap();
        let value = rest.split_once("= ").unwrap().1.trim_end_matches(';').split(" * ").map(factor).product();
        known.insert(name.to_owned(), value);
    }
    known.remove("MB");
    known
}

fn limit(name: &str) -> usize {
    limits()[name]
}

#[test]
fn the_manual_gives_every_limit() {
    let row = |line: &str| {
        let (rest, name) = line.strip_suffix("` |")?.rsplit_once(" | `")?;
        let value = rest.rsplit_once("| ")?.1.replace(',', "");
        let (number, unit) = value.strip_suffix(" MB").map_or((&value[..], 1), |number| (number, 1 << 20));
        Some((name.to_owned(), number.parse::<usize>().unwrap() * unit))
    };
    let page = fs::read_to_string(project("docs/reference/limits.md")).unwrap();
    let (listed, limits) = (BTreeMap::from_iter(page.lines().filter_map(row)), limits());
    for name in listed.keys().chain(limits.keys()) {
        assert_eq!(
            listed.get(name),
            limits.get(name),
            "{name} in docs/reference/limits.md and in src/limits.rs"
        );
    }
}

fn capped(sandbox: &Sandbox, arguments: &str) -> Ran {
    sandbox.shell(&format!("ulimit -v 1048576 && exec \"$0\" {arguments}"))
}

fn run(code: &str) -> Ran {
    capped(Sandbox::new().write("a.xf", format!("{PRELUDE}{code}")), "a.xf --headless")
}

/// Checks that the first line of the error gives a limit.
#[track_caller]
fn refused(ran: Ran, name: &str) {
    let error = ran.fails(1, &["ERROR: "]);
    assert!(error.lines().next().unwrap().contains(&limit(name).to_string()), "no {name} in {error}");
}

fn numbered(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn a_file_that_is_too_long_is_refused_unread() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("huge")).unwrap().set_len(1 << 32).unwrap();
    sandbox.write("a.xf", "").write("b.xf", r#""huge" include"#).write("c.xf", r#""huge" file-bytes"#);
    for (arguments, name) in [
        ("huge", "SOURCE_BYTES"),
        ("info /dev/zero", "CART_BYTES"),
        ("b.xf", "SOURCE_BYTES"),
        ("c.xf", "ASSET_FILE_BYTES"),
        ("a.xf --input huge", "SCRIPT_BYTES"),
    ] {
        refused(capped(&sandbox, arguments), name);
    }
    File::create(sandbox.path("huge")).unwrap().set_len(limit("CART_BYTES") as u64).unwrap();
    refused(capped(&sandbox, "c.xf"), "CART_BYTES");
}

#[test]
fn nesting_goes_exactly_so_deep() {
    let nested = |depth| format!("{}7{} .", "[ ".repeat(depth), " ] call".repeat(depth));
    assert_eq!(run(&nested(limit("NESTING"))).ok(), "7.0\n");
    refused(run(&nested(limit("NESTING") + 1)), "NESTING");
    refused(run(&"[".repeat(1_000_000)), "NESTING");
}

#[test]
fn includes_go_exactly_so_far() {
    let (sandbox, most) = (Sandbox::new(), limit("INCLUDES"));
    for index in 0..most {
        sandbox.write(&format!("{index}.xf"), "1 +");
        sandbox.write(&format!("deep/{index}.xf"), format!("\"{}.xf\" include", index + 1));
    }
    let main = |count| format!("0 {} .", numbered(count, |index| format!("\"{index}.xf\" include\n")));
    assert_eq!(capped(sandbox.write("a.xf", main(most - 1)), "a.xf").ok(), format!("{}.0\n", most - 1));
    refused(capped(sandbox.write("a.xf", main(most)), "a.xf"), "INCLUDES");
    refused(capped(&sandbox, "deep/0.xf"), "NESTING");
}

#[test]
fn too_many_tokens_and_names_are_refused() {
    refused(run(&"1 ".repeat(limit("TOKENS"))), "TOKENS");
    let names = |count, colon| numbered(count, |index| format!("n{index}{colon} "));
    let depth = limit("NESTING");
    let inside = names(limit("NAMES_IN_BLOCKS") / depth + 1, "");
    refused(run(&format!("{}{inside}{}", "[".repeat(depth), "]".repeat(depth))), "NAMES_IN_BLOCKS");
    let count = limit("REGISTERS") + 1;
    refused(run(&format!("{count} [ 1 ] times  [ [ {} ] let ] call", names(count, ":"))), "REGISTERS");
}

#[test]
fn assets_that_are_too_large_are_refused_by_their_headers() {
    let sandbox = Sandbox::new();
    let build = |word: &str, file: &[u8]| {
        capped(sandbox.write("file", file).write("a.xf", format!("\"file\" {word}")), "build a.xf")
    };
    let mut png = Vec::new();
    png::Encoder::new(&mut png, 100_000, 100_000)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[])
        .unwrap();
    refused(build("image", &png), "IMAGE_SIDE");

    let map = |side, inside: &str| {
        let size = format!(r#"width="{side}" height="{side}" tilewidth="8" tileheight="8""#);
        format!(r#"<map version="1.8" orientation="orthogonal" {size}>{inside}</map>"#).into_bytes()
    };
    refused(build("tilemap", &map(100_000, "")), "MAP_CELLS");
    refused(build("tilemap", &map(1, &"<group>".repeat(100_000))), "TILED_NESTING");
    let objects = "<object/>".repeat(limit("ASSET_FILE_BYTES") / 10);
    refused(build("tilemap", &map(1, &format!("<objectgroup>{objects}</objectgroup>"))), "MAP_ITEMS");

    let wav = |sample_rate, length: usize| {
        let spec = WavSpec { channels: 1, sample_rate, bits_per_sample: 8, sample_format: SampleFormat::Int };
        WavWriter::create(sandbox.path("file"), spec).unwrap().finalize().unwrap();
        let mut header = sandbox.read("file");
        *header.last_chunk_mut().unwrap() = (length as u32).to_le_bytes();
        header
    };
    refused(build("sample", &wav(limit("SAMPLE_HERTZ") as u32 + 1, 0)), "SAMPLE_HERTZ");
    refused(build("sample", &wav(8_000, limit("SAMPLE_FRAMES") + 1)), "SAMPLE_FRAMES");
}

#[test]
fn a_small_cart_cannot_unpack_to_a_huge_one() {
    let (sandbox, count) = (Sandbox::new(), limit("UNPACKED_BYTES") / (4 * limit("MAP_CELLS")) + 1);
    image::GrayImage::new(8, 8).save(sandbox.path("tile.png")).unwrap();
    let map = r#"<map version="1.8" orientation="orthogonal" width="1" height="1" tilewidth="8" tileheight="8"
        infinite="1"><tileset firstgid="1" name="a" tilewidth="8" tileheight="8">
        <image source="tile.png" width="8" height="8"/></tileset><layer width="1" height="1">
        <data encoding="csv"><chunk x="2047" y="2047" width="1" height="1">1</chunk></data></layer></map>"#;
    let load = |index| {
        sandbox.write(&format!("{index}.tmx"), map);
        format!("\"{index}.tmx\" tilemap\n")
    };
    refused(capped(sandbox.write("a.xf", numbered(count, load)), "build a.xf"), "UNPACKED_BYTES");
}

#[test]
fn what_a_program_makes_without_end_is_refused() {
    for (code, name) in [
        ("[ 1 ] forever", "STACK_VALUES"),
        ("f: [ f 1 ] con  f", "CALL_DEPTH"),
        ("[ 1e6 bytes drop ] forever", "MEMORY_BYTES"),
        ("1e18 alloc", "MEMORY_BYTES"),
        ("1e18 0 filled", "HEAP_BYTES"),
        (r#""a" 64 doubled"#, "HEAP_BYTES"),
        (r#""a" 20 doubled [ "a" append dup to-symbol drop ] forever"#, "NAME_BYTES"),
        (r#""[[[c]99]99]99" sfx"#, "MML_EVENTS"),
        (r#""[" 10 doubled sfx"#, "MML_NESTING"),
        (r#"0 1e9 [ "a" 10 doubled save ] loop"#, "SAVE_BYTES"),
    ] {
        refused(run(code), name);
    }
}

#[test]
fn a_value_that_is_shared_many_times_is_not_multiplied() {
    let shared = r#"1e5 "a" 24 doubled filled"#;
    refused(run(&format!("{shared} .")), "PRINTED_BYTES");
    refused(run(&format!("{shared} \"\" join")), "PRINTED_BYTES");
    refused(run(&format!("{shared} sort")), "SORTED_BYTES");
    assert_eq!(run(&format!("{shared} {shared} == .  {shared} 1 get .")).ok(), "True\nUndefined\n");
    let tables = r#"key: "a" 25 doubled val  [ 50 [ 40 key filled ] times ] collect"#;
    assert_eq!(run(&format!("{tables} 0 [ key get length + ] fold .")).ok(), format!("{}.0\n", 50 << 25));
}

#[test]
fn a_huge_string_is_not_blown_up_in_a_message() {
    for word in ["image", "8 8 canvas 8 8 sheet 1 1 new-map swap layer", "1 swap filled ."] {
        let error = run(&format!("1 chr 27 doubled {word}")).fails(1, &["a.xf:2:"]);
        assert!(error.len() < 3 * limit("MESSAGE_BYTES"), "{word}");
    }
    let name = "n".repeat(1 << 22);
    let error = run(&format!("{name}: [ {name} 1 ] con  {name}")).fails(1, &["Call stack overflow"]);
    assert!(error.len() < 3 * limit("MESSAGE_BYTES"));
}

#[test]
fn keys_that_are_saved_and_forgotten_do_not_pile_up() {
    let code = r#"stem: "a" 19 doubled val
        0 2500 [ to-string stem append  dup 1 save  Undefined save ] loop  "done" ."#;
    assert_eq!(run(code).ok(), "done\n");
}

#[test]
fn blocks_that_are_made_without_end_are_refused() {
    let names = |colon| numbered(24, |index| format!("n{index}{colon} "));
    let code = format!(
        "body: [ [ {} {} ] ] val  [ 24 [ 1 ] times  [ {} ] [ drop 2 rnd ] filter body with  clear ] forever",
        names(""),
        "1 ".repeat(50_000),
        names(":"),
    );
    refused(run(&code), "CODE_BYTES");
}

#[test]
fn a_step_that_lowers_to_thousands_of_instructions_is_counted_as_that() {
    // Each `try` clears every register that the names have used.
    let (names, attempts) = ("random [ a: ] let ".repeat(1_000), "[ ] try drop ".repeat(3_000));
    refused(run(&format!("f: [ [ {names} ] call {attempts} ] con  f")), "CODE_BYTES");
}

#[test]
fn a_block_that_each_level_around_it_fills_in_anew_is_counted_each_time() {
    let names = numbered(150, |level| format!("a{level} "));
    let levels = numbered(150, |level| format!("random [ a{level}: ] let [ "));
    let code = format!("{levels} [ {names} {} ] {}", "a0 ".repeat(30_000), "] dup drop call ".repeat(150));
    refused(run(&code), "CODE_BYTES");
}

#[test]
fn a_forth_word_that_fails_and_is_caught_again_and_again_leaves_no_more_than_the_limit() {
    let code = ": leak begin ['] does> catch dup -31 = while drop repeat throw ; leak";
    refused(capped(Sandbox::new().write("a.fs", code), "a.fs --headless"), "CODE_BYTES");
}

#[test]
fn a_forth_carts_huge_strings_are_not_multiplied() {
    let run = |code: &str| {
        let huge = ": huge ( c -- c-addr u ) 150000000 dup allocate throw swap rot >r 2dup r> fill ;";
        let sandbox = Sandbox::new();
        sandbox.write("a.fs", format!("{huge}\n{code}")).run(&["build", "a.fs"]).ok();
        capped(&sandbox, "a.xfb --headless --timeout 0")
    };
    for word in ["0 0 7 print", "r/o open-file", ">float"] {
        refused(run(&format!("200 huge {word}")), "FORTH_TEXT_BYTES");
    }
    assert_eq!(run("'%' huge 2/ over unescape .").ok(), "150000000 ");
    run("200 huge 2/ 2/ evaluate").fails(1, &["a.fs:2:"]);
}

#[test]
fn jobs_cannot_hold_more_and_more() {
    let stuck = "[ [ [ ] forever ] spawn drop ] forever";
    refused(run(stuck), "QUEUED_JOBS");
    refused(run(&format!("picture: 4096 4096 canvas val  {stuck}")), "QUEUED_JOB_BYTES");
    refused(run(r#"[ "a" 20 doubled [ dup write ] forever ] spawn await"#), "JOB_OUTPUT_BYTES");
    let job = "[ 4096 4096 canvas ] spawn";
    refused(run(&format!("[ {job} dup done? drop ] forever")), "HEAP_BYTES");
    refused(run(&format!("40 [ {job} ] times  await")), "JOB_RESULT_BYTES");
}
