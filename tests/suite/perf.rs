//! `xfvm perf`. Shares of the time vary, so these look only at what is overwhelming.

use crate::support::Sandbox;

const GAME: &str = "total: 0 var
heavy: [ 0 1000000 [ sqrt total swap += ] loop ] con
light: [ 1 cls ] con
update: [ light
          heavy ] con";

fn first_row<'a>(report: &'a str, heading: &str) -> &'a str {
    let rows = report.lines().skip_while(|line| *line != heading);
    rows.into_iter().find(|line| line.contains('%')).unwrap_or_default()
}

#[test]
fn the_heaviest_word_and_line_come_first_on_every_engine() {
    let sandbox = Sandbox::new();
    sandbox.write("game.xf", GAME);
    for engine in ["auto", "interp"] {
        let report = sandbox
            .run(&["perf", "game.xf", "--frames", "20", "--engine", engine, "--flamegraph", "time.svg"])
            .ok();
        assert!(report.starts_with("20 frames in "), "{report}");
        assert!(first_row(&report, "Words").ends_with("  heavy"), "{report}");
        assert!(first_row(&report, "Lines").contains("game.xf:2  heavy: ["), "{report}");
        assert!(report.contains("Slowest frames") && report.contains("The collector took"), "{report}");
        assert!(engine == "auto" || report.contains("heavy: compiling is turned off"), "{report}");
        let graph = String::from_utf8(sandbox.read("time.svg")).unwrap();
        assert!(graph.contains("<title>update (") && graph.contains("<title>heavy ("));
    }
}

#[test]
fn standard_forth_is_profiled_and_a_failure_still_has_its_report() {
    let sandbox = Sandbox::new();
    sandbox.write("sum.fs", ": spin 0 20000000 0 do i xor loop drop ;\nspin 1 0 /");
    let ran = sandbox.run(&["perf", "sum.fs", "--engine", "interp"]);
    assert!(first_row(&ran.out, "Words").ends_with("  spin"), "{}", ran.out);
    ran.fails(1, &["sum.fs:2"]);
}

#[test]
fn profiling_changes_no_pixel() {
    let sandbox = Sandbox::new();
    for game in ["bricks", "coil"] {
        sandbox.run(&["perf", game, "--screenshot", "with.png"]).ok();
        sandbox.run(&["run", game, "--headless", "--frames", "600", "--screenshot", "without.png"]).ok();
        assert!(sandbox.read("with.png") == sandbox.read("without.png"), "{game}");
    }
}
