//! The sample in `docs/guide/testing.md`. The page must show all that follows this comment.

use xfvm::{Cart, Console, Picture};

#[test]
fn lights_the_buttons_that_are_held() -> Result<(), Box<dyn std::error::Error>> {
    let mut console = Console::new(&Cart::open("carts/examples/input")?);
    for button in ["right", "a", "l", "key-x", "key-f"] {
        console.press(button.parse()?);
    }
    console.step()?;
    let expected = Picture::read_png("carts/examples/input/snapshots/input.png")?;
    assert_eq!(console.picture().differences(&expected), 0);
    Ok(())
}
