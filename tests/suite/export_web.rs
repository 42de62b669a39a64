//! Writing web pages. `tests/web/` plays them.

use crate::support::Sandbox;

fn with_game() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.xf", r#"[ title: "<b> & {{data}}" ] cart  draw: [ 8 cls ] con"#);
    sandbox
}

#[test]
fn a_page_is_small_and_has_the_carts_title_as_text() {
    let sandbox = with_game();
    sandbox.run(&["export", "a.xf", "-o", "A.HTML"]).ok();
    let page = String::from_utf8(sandbox.read("A.HTML")).unwrap();
    assert!(page.contains("<title>&#60;b&#62; &#38; &#123;&#123;data}}</title>"));
    assert!(page.len() < 1_000_000, "{} bytes", page.len());
}

#[test]
#[cfg(unix)]
fn a_zip_holds_the_page_as_its_index() {
    let sandbox = with_game();
    for name in ["a.html", "a.zip"] {
        sandbox.run(&["export", "a.xf", "-o", name]).ok();
    }
    assert_eq!(sandbox.shell("python3 -m zipfile -e a.zip out && ls out").ok(), "index.html\n");
    assert!(sandbox.read("out/index.html") == sandbox.read("a.html"));
}

#[test]
fn only_an_earlier_export_is_replaced() {
    let sandbox = with_game();
    for name in ["a.html", "a.zip"] {
        sandbox.run(&["export", "a.xf", "-o", name]).ok();
        sandbox.run(&["export", "--launcher", "-o", name]).ok();
        sandbox.write(name, "mine").run(&["export", "a.xf", "-o", name]).fails(2, &["already here"]);
        assert_eq!(sandbox.read(name), b"mine");
    }
}

#[test]
fn what_is_not_for_a_page_is_refused() {
    let sandbox = with_game();
    sandbox.run(&["export", "--launcher", "-o", "menu"]).fails(2, &["only as a web page"]);
    sandbox.run(&["export", "--launcher", "a.xf", "-o", "a.html"]).fails(2, &["--launcher"]);
    sandbox.run(&["export", "a.xf", "--icon", "a.png", "-o", "a.html"]).fails(2, &["--icon"]);
    sandbox.run(&["export", "a.xf", "-o", "none/a.html"]).fails(1, &["none/a.html: Can't write"]);
}
