//! Standard Forth, on both engines.

mod carts;
#[cfg(target_os = "linux")]
mod terminal;

use std::fs;
use std::path::PathBuf;

use crate::support::{Sandbox, project};

const ENGINES: [&str; 2] = ["interp", "jit"];
const EXPECTATION: &str = "\\ => ";
/// What separates the output of one line from that of the next.
const END_OF_LINE: char = '~';

/// A file of Debian's `gforth-common`.
fn gforth(name: &str) -> String {
    let versions = fs::read_dir("/usr/share/gforth").expect("these tests need the gforth-common package");
    let mut paths = versions.map(|version| version.unwrap().path().join(name));
    paths.find(|path: &PathBuf| path.exists()).unwrap().to_str().unwrap().into()
}

/// Runs a file of `tests/forth`, in which each `\ =>` says what has been printed since the last.
fn check(name: &str) {
    let source = fs::read_to_string(project("tests/forth").join(name)).unwrap();
    let marked = source.replace(EXPECTATION, &format!("'{END_OF_LINE}' emit \\ "));
    let expectations: Vec<_> = source.lines().filter_map(|line| line.split_once(EXPECTATION)).collect();
    for engine in ENGINES {
        let sandbox = Sandbox::new();
        for asset in fs::read_dir(project("tests/word-examples")).unwrap().map(Result::unwrap) {
            fs::copy(asset.path(), sandbox.path("").join(asset.file_name())).unwrap();
        }
        let printed = sandbox.write(name, &marked).run(&["run", name, "--headless", "--engine", engine]).ok();
        assert_eq!(printed.matches(END_OF_LINE).count(), expectations.len(), "{printed}");
        for (printed, (code, expected)) in printed.split(END_OF_LINE).zip(&expectations) {
            assert_eq!(
                printed.split_whitespace().collect::<Vec<_>>().join(" "),
                *expected,
                "{engine}: {code}"
            );
        }
    }
}

macro_rules! word_sets {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check(&format!("{}.fs", stringify!($name).replace('_', "-")));
        }
    )*};
}

word_sets!(block console core double exception facility file float game_words gforth_later gforth_library gforth_words locals memory own_names return_stack search_order string tasks tools);

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's gforth-common")]
fn hayes_core_tests_and_the_postpone_tests_pass() {
    let count = "variable passed  : } } 1 passed +! ;";
    let (tester, core, postpone) =
        (gforth("test/tester.fs"), gforth("test/coretest.fs"), gforth("test/postpone.fs"));
    let report = "cr .( ran ) passed @ decimal . hex 0 passed !";
    for engine in ENGINES {
        let arguments =
            ["run", &tester, "-e", count, &core, "-e", report, &postpone, "-e", report, "--engine", engine];
        let printed = Sandbox::new().run(&arguments).ok();
        assert!(!printed.contains("INCORRECT") && !printed.contains("WRONG"), "{printed}");
        let counts: Vec<&str> =
            printed.lines().filter_map(|line| line.strip_prefix("ran ")?.split(' ').next()).collect();
        assert_eq!(counts, ["639", "185"], "{engine}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Debian's gforth-common")]
fn gforths_benchmarks_run_unchanged() {
    let cases = [
        ("siev.fs", "main primes .", "1899 "),
        ("bubble.fs", "main list @ .", "65527 "),
        ("matrix.fs", "main imr @ .", "1736 "),
        ("fib.fs", "main 20 fib .", "10946 "),
    ];
    for (file, code, printed) in cases {
        assert_eq!(Sandbox::new().run(&["run", &gforth(file), "-e", code, "--engine", "jit"]).ok(), printed);
    }
}

#[test]
fn files_and_code_run_in_the_order_of_the_command_line() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.fs", "2 . : main 4 . ;")
        .write("my 'lib'/b.4TH", "include c.fs")
        .write("my 'lib'/c.fs", "3 .");
    assert_eq!(sandbox.run(&["-e", "1 .", "a.fs", "my 'lib'/b.4TH", "-e", "main bye 5 ."]).ok(), "1 2 3 4 ");
    sandbox.run(&["run", "a.fs", "none.fs"]).fails(1, &["none.fs: Source File Not Found"]);
    sandbox.run(&["run", "a.xf", "b.xf"]).fails(2, &["only for standard Forth"]);
}

#[test]
fn errors_give_the_file_the_line_and_the_word() {
    let sandbox = Sandbox::new();
    let fails = |library: &str, parts: &[&str]| {
        sandbox.write("main.fs", "require lib.fs\n3 go").write("lib.fs", library);
        let [interpreted, compiled] =
            ENGINES.map(|engine| sandbox.run(&["main.fs", "--engine", engine]).fails(1, parts));
        assert_eq!(interpreted, compiled);
    };
    fails("\n: go  swpa ;", &["swpa: Undefined word", "lib.fs:2:7", "main.fs:1:1", "did you mean `swap`?"]);
    fails(": go\n  0 / ;", &["/: Division by zero", "lib.fs:2:5", "in go, called at main.fs:2:3"]);
    fails(": go  abort\" Too high\" ;", &["ERROR: Too high", "lib.fs:1:7"]);
    fails(": go  here 100000 + @ ;", &["@: Address", "`allot` and `allocate`"]);
    fails(": go  begin ;", &[";: Control structure mismatch", "lib.fs:1:13"]);
    fails(": go  dither ;", &["dither: Floating-point stack underflow", "`s>f`"]);
    fails(": go  s\" No fuel\" exception throw ;", &["throw: No fuel"]);
    fails(": go ; : open", &["open: Unexpected end of file", "has no `;`"]);
    fails(": go  s\" none.txt\" r/o open-file throw ;", &["none.txt: File Not Found"]);
}

#[test]
fn the_prompt_answers_ok_and_outlives_errors() {
    let entries = "1 2 + .\n: square dup\n* ;\n: broken oops ;\n3 square .\n0 [if]\n1 [then] .s\nbye\n4 .\n";
    let ran = Sandbox::new().run_with_input(&["repl", "--lang", "forth"], entries);
    assert_eq!(ran.out, "3  ok\n compiled\n ok\n9  ok\n<0>  ok\n");
    ran.fails(0, &["oops: Undefined word"]);
}

#[test]
fn standard_input_is_keys_lines_a_file_and_after_quit_source() {
    let code = "key emit  pad 9 accept pad swap type  pad 9 stdin read-line . . .  : go 5 quit ; go 6 .";
    assert_eq!(Sandbox::new().run_with_input(&["-e", code], "abc\ndefg\n1+ .\n").ok(), "abc0 -1 4 6 ");
    let keys = "ekey k-up = . ekey k-right k-ctrl-mask or = . ekey .";
    assert_eq!(Sandbox::new().run_with_input(&["-e", keys], "\x1b[A\x1b[1;5Cq").ok(), "-1 -1 113 ");
}

#[test]
fn assertions_and_traces_say_where_they_are() {
    let sandbox = Sandbox::new();
    let ran = sandbox.write("a.fs", ": go 1 ~~\n assert( 0= ) ;\ngo").run(&["a.fs"]);
    assert_eq!(ran.out, "\na.fs:1:<1> 1 \na.fs:2: failed assertion");
    ran.fails(1, &["assertion failed", "a.fs:2:"]);
}

#[test]
fn cputime_is_the_processor_s_time_unless_there_are_frames() {
    let used = "cputime d+  500 ms  cputime d+ 2over d- d.  d.";
    let printed = Sandbox::new().run(&["-e", used]).ok();
    let times: Vec<u64> = printed.split_whitespace().map(|time| time.parse().unwrap()).collect();
    assert!(times[0] < 250_000 && (1..60_000_000).contains(&times[1]), "{printed}");
    assert_eq!(Sandbox::new().run(&["-e", "flip flip cputime d+ d. bye", "--headless"]).ok(), "50000 ");
}

#[test]
fn the_library_serves_carts_and_gives_way_to_a_program_s_own_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fs", "require random.fs  7 seed ! rnd .\nrequire ansi.fs  red >fg bold or attr!");
    assert_eq!(sandbox.run(&["a.fs"]).ok(), "1910709284 \x1b[0;31;1m");
    sandbox.run(&["build", "a.fs"]).ok();
    assert!(sandbox.run(&["a.xfb"]).ok().starts_with("1910709284 "));
    sandbox.write("random.fs", "variable seed  : rnd 4 ;").run(&["build", "a.fs"]).ok();
    for program in ["a.fs", "a.xfb"] {
        assert!(sandbox.run(&[program]).ok().starts_with("4 "));
    }
    let failing = "require test/tester.fs { 10 -> 11 }";
    assert!(sandbox.run(&["-e", failing]).ok().starts_with("INCORRECT RESULT: "));
}

#[test]
fn no_built_in_word_hides_another() {
    let printed = Sandbox::new().run(&["-e", "words"]).ok();
    let mut names: Vec<&str> = printed.split_whitespace().collect();
    names.sort_unstable();
    let repeated: Vec<_> = names.windows(2).filter(|pair| pair[0] == pair[1]).collect();
    assert!(names.len() > 700 && repeated.is_empty(), "{repeated:?}");
}

/// Each word meets an empty stack, and then cells that are no address, count, token or handle.
#[test]
fn no_word_crashes_on_wild_cells() {
    let sandbox = Sandbox::new();
    let names = sandbox.run(&["-e", "words"]).ok();
    let waits_or_ends =
        ["bye", "quit", "ms", "wait", "spaces", ".r", "u.r", "d.r", "ud.r", "thru", "restore-input"];
    let mut source = String::from(
        ": try { xt cell } 16 0 do cell cell s>f loop xt catch ;
         : tidy  postpone [ decimal only forth definitions  begin depth while drop repeat
           begin fdepth while fdrop repeat ;
         : abuse { xt } xt catch tidy  xt -1 try tidy  xt 1 63 lshift try tidy  xt 1 40 lshift try tidy ;
         : each  begin refill while  parse-name find-name abuse  repeat s\" survived\" stderr write-file bye ; each\n",
    );
    let reads_on = ["(", "[if]", "[else]", "[ifdef]", "[ifndef]", "[ifundef]", "{", "{:", "refill"];
    let is_tried = |name: &&str| !waits_or_ends.contains(name) && !reads_on.contains(name);
    source.extend(names.split_whitespace().filter(is_tried).map(|name| format!("{name}\n")));
    let output =
        sandbox.write("wild.fs", source).command(&["wild.fs", "--headless", "--engine", "interp"]).output();
    let output = output.unwrap();
    assert!(output.stderr.ends_with(b"survived"), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn the_page_of_console_words_is_current() {
    let page = fs::read_to_string(project("docs/reference/forth-words.md")).unwrap();
    assert!(page == Sandbox::new().run(&["words", "--forth"]).ok(), "run tools/generate");
}
