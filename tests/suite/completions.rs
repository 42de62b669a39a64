//! Shell completions.

use crate::support::{Ran, Sandbox};

#[test]
fn every_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Sandbox::new().run(&["completions", shell]).ok();
        assert!(script.contains("export") && script.contains("monkey"), "{shell}");
    }
}

#[test]
#[cfg_attr(windows, ignore = "it needs bash")]
fn bash_completes_every_form_of_the_command() {
    let sandbox = Sandbox::new();
    sandbox.write("script", sandbox.run(&["completions", "bash"]).ok()).write("bridge 2.xf", "");
    for (line, expected) in [
        ("expo", "export"),
        ("--vers", "--version"),
        ("--fr", "--frames"),
        ("a.xf --fr", "--frames"),
        ("--headless a.xf --engine j", "jit"),
        ("a.xf --engine = j", "jit"),
        ("a.xf --engine =", "auto|interp|jit"),
        ("a.xf --frames bri", ""),
        ("a.xf --gif bri", "bridge 2.xf"),
        ("bri", "bricks|bridge 2.xf"),
        ("run bri", "bricks|bridge 2.xf"),
        ("run test --fr", "--frames"),
        ("shot -o a.png bri", "bricks|bridge 2.xf"),
        ("build bri", "bridge 2.xf"),
        ("new --profile ch", "chip8"),
        ("words rectf", "rectfill"),
        ("help disa", "disasm"),
        ("completions z", "zsh"),
    ] {
        let last = line.split(' ').count();
        let script = format!(
            ". ./script; COMP_WORDS=(xfvm {line}); COMP_CWORD={last}; _xfvm; IFS='|'; echo \"${{COMPREPLY[*]}}\""
        );
        let printed = Ran::from(sandbox.command_of("bash", &["-c", &script]).output().unwrap()).ok();
        assert_eq!(printed.trim_end(), expected, "{line}");
    }
}
