//! `xfvm completions`.

use clap::{Arg, Command, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Outcome};
use crate::platform::launcher::bundled;
use crate::platform::terminal;
use crate::words;

#[derive(clap::Args)]
pub struct Options {
    /// The shell whose script to print
    shell: Shell,
}

pub(super) fn run(options: &Options) -> Outcome {
    let script = match options.shell {
        Shell::Bash => for_bash(),
        shell => by_clap(shell),
    };
    Ok(terminal::say(&script)?)
}

fn by_clap(shell: Shell) -> String {
    // `run` may be left out, so its flags can come first.
    let command = Cli::command();
    let run = command.find_subcommand("run").into_iter().flat_map(Command::get_arguments);
    let flags: Vec<Arg> = run.filter(|argument| !argument.is_positional()).cloned().collect();
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command.args(flags), "xfvm", &mut script);
    String::from_utf8_lossy(&script).into()
}

/// clap's script can't offer names beside files, and doesn't know that `run` may be left out.
fn for_bash() -> String {
    let mut command = Cli::command();
    command.build();
    let subcommands = quoted(command.get_subcommands().map(Command::get_name));
    let mut arms = String::new();
    for subcommand in command.get_subcommands() {
        let name = subcommand.get_name();
        let (operands, flags): (Vec<&Arg>, Vec<&Arg>) =
            subcommand.get_arguments().filter(|it| !it.is_hide_set()).partition(|it| it.is_positional());
        let names = match name {
            "run" | "shot" | "info" | "disasm" => quoted(bundled::games()),
            "words" => quoted(words::all().map(|word| word.name())),
            "help" => subcommands.clone(),
            _ => quoted(operands.iter().flat_map(|operand| choices(operand))),
        };
        let takes_files = operands.iter().any(|operand| is_path(operand));
        let all_flags = quoted(flags.iter().flat_map(|flag| spellings(flag)));
        arms += &format!("    {name})\n      flags=({all_flags}) names=({names}) files={takes_files}\n");
        arms += "      case $previous in\n";
        for flag in flags.iter().filter(|flag| flag.get_action().takes_values()) {
            let (pattern, values) = (spellings(flag).join("|"), quoted(choices(flag)));
            arms += &format!("        {pattern}) flags=() names=({values}) files={} ;;\n", is_path(flag));
        }
        arms += "      esac ;;\n";
    }
    include_str!("completions.bash").replace("SUBCOMMANDS", &subcommands).replace("    # ARMS\n", &arms)
}

fn spellings(flag: &Arg) -> Vec<String> {
    let short = flag.get_short().map(|letter| format!("-{letter}"));
    flag.get_long().map(|name| format!("--{name}")).into_iter().chain(short).collect()
}

fn choices(argument: &Arg) -> Vec<String> {
    let values = argument.get_possible_values();
    values.iter().filter(|value| !value.is_hide_set()).map(|value| value.get_name().into()).collect()
}

fn is_path(argument: &Arg) -> bool {
    argument.get_value_hint() == clap::ValueHint::AnyPath
}

/// The elements of a bash array.
fn quoted(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let words = words.into_iter().map(|word| format!("'{}'", word.as_ref().replace('\'', r"'\''")));
    words.collect::<Vec<_>>().join(" ")
}
