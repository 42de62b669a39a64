//! Printing to the terminal, and reading typed text.

use super::prelude::*;
use super::strings::character;

pub const TOPIC: Topic = Topic { title: "Printing and typing", is_console: false, words: WORDS };

const WORDS: &[Word] = &[
    word(
        ". ( x -- )",
        "Prints a value and ends the line.",
        (r#""hi" . 2 ."#, "hi 2.0"),
        native!(|vm, value: Value| print_line(vm, value)?),
    ),
    word(
        "show ( x -- x )",
        "Prints a value as `.` does, and keeps it.",
        ("2 show 1 + .", "2.0 3.0"),
        native!(|vm, value: Value| -> Value {
            print_line(vm, value)?;
            value
        }),
    ),
    word(
        ".s ( -- )",
        "Prints the depth and the whole stack, leaving it as it is.",
        (r#"1 "a" .s"#, r#"<2> 1.0 "a" ok"#),
        native!(|vm| {
            let text = vm.spell_stack()? + "\n";
            vm.print(&text)?;
        })
        .open(),
    ),
    word(
        "write ( x -- )",
        "Prints a value as `.` does, without ending the line.",
        (r#""a" write "b" write"#, "ab"),
        native!(|vm, value: Value| {
            let text = vm.spell(value, Style::Bare)?;
            vm.print(&text)?;
        }),
    ),
    word(
        "emit ( code -- )",
        "Prints the character with a Unicode code.",
        ("104 emit 105 emit", "hi"),
        native!(|vm, code: Unsigned| vm.print(character(code)?.encode_utf8(&mut [0; 4]))?),
    ),
    word("cr ( -- )", "Ends the line.", (r#""a" write cr "b" write"#, "a b"), native!(|vm| vm.print("\n")?)),
    word(
        "key ( -- code )",
        "Waits for a typed character, from the window if one is open or else from standard input. At the end of that it gives -1.",
        ("key .", "-1.0"),
        native!(|vm| -> f64 { vm.read_key()?.map_or(-1.0, |typed| u32::from(typed).into()) })
            .open()
            .main_only(),
    ),
    word(
        "key? ( -- bool )",
        "Whether a typed character is waiting for `key`.",
        ("key? .", "False"),
        native!(|vm| -> bool { vm.has_key() }).main_only(),
    ),
    word(
        "input ( -- string )",
        "Waits for a typed line. At the end of standard input it gives Undefined.",
        ("input .", "Undefined"),
        native!(|vm| -> Option<String> { vm.read_line()? }).open().main_only(),
    ),
];

fn print_line(vm: &mut Vm, value: Value) -> Outcome {
    let text = vm.spell(value, Style::Bare)? + "\n";
    vm.print(&text)
}
