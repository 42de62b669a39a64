//! The `xfvm` command.

fn main() -> std::process::ExitCode {
    xfvm::command_main()
}
