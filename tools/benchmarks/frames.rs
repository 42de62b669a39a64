//! Times single frames through the public API, beside a frame that does nothing.

use std::time::{Duration, Instant};

use xfvm::{Cart, Console, Error, Language};

const FRAMES: usize = 3_600;

const EMPTY: &str = "draw: [ ] con";

const BUSY_SCREEN: &str = r#"
    picture: 64 16 canvas val
    picture target  0 0 16 16 12 rectfill  1 4 [ [ i: ] let  i 16 * 8 + 8 7 i 9 * circlefill ] loop  target-screen
    tiles: picture 16 16 sheet val
    back: tiles 32 32 new-map val
    front: tiles 32 32 new-map val
    0 32 [ [ row: ] let  0 32 [ [ column: ] let
      back column row 0 mset  front column row 3 rnd 1 + mset
    ] loop ] loop
    draw: [
      back frame 16 mod neg -3 draw-map  front frame 32 mod neg -5 draw-map
      0 1000 [ [ i: ] let  tiles i 3 mod 1 +  i 7 * frame + 256 mod 8 -  i 13 * 240 mod 8 - spr ] loop
      frame "Two layers and a thousand sprites, frame {}" format 4 4 7 print
    ] con"#;

const FIVE_CHANNELS: &str = r#"
    [ "t180 l16 o5 c e g e" "t180 l8 o4 e g" "t180 l4 o2 c" "t180 l16 o5 c c c c" ] music
    beep: "tests/word-examples/beep.wav" sample val
    update: [ beep play-sample ] con"#;

const ENTITIES: &str = r#"
    entities: [ ] val
    new-entity: [ [ x: 256 rnd y: 240 rnd dx: random 0.5 - life: 100 rnd 20 + trail: [ ] name: frame "e{}" format ] collect ] con
    step: [ [ e: ] let
      e x: e dx: get add-to  e life: -1 add-to  e trail: [ e x: get e y: get ] collect set
      e x: get e y: get 7 pset
    ] con
    update: [
      [ entities length 10000 < ] [ entities new-entity push ] while
      0 cls  entities [ step ] each  entities [ life: get 0 > ] keep
    ] con"#;

const LARGE_WORLD: &str = r#"
    new-entity: [ [ x: 256 rnd y: 240 rnd hp: 9 trail: [ 0 0 ] name: 1e6 rnd "e{}" format ] collect ] con
    entities: [ ] val
    100000 [ entities new-entity push ] times
    update: [ 500 [ entities 100000 rnd new-entity put ] times ] con"#;

/// The time of each frame after the first, from the shortest to the longest.
fn frame_times(source: &str) -> Result<Vec<Duration>, Error> {
    let mut console = Console::new(&Cart::from_source(source, Language::XForth)?);
    console.step()?;
    let mut times = Vec::new();
    for _ in 0..FRAMES {
        let start = Instant::now();
        console.step()?;
        times.push(start.elapsed());
    }
    times.sort();
    Ok(times)
}

fn main() -> Result<(), Error> {
    println!("| {FRAMES} frames of | median µs | fifth longest µs | longest µs |\n|---|---|---|---|");
    for (name, source) in [
        ("nothing", EMPTY),
        ("two map layers, 1,000 sprites and text", BUSY_SCREEN),
        ("sound on five channels", FIVE_CHANNELS),
        ("10,000 entities that make garbage, with all compiling and collecting", ENTITIES),
        ("100,000 entities, of which 500 are replaced in each", LARGE_WORLD),
    ] {
        let times = frame_times(source)?;
        let [median, fifth, longest] =
            [FRAMES / 2, FRAMES - 5, FRAMES - 1].map(|rank| times[rank].as_micros());
        println!("| {name} | {median} | {fifth} | {longest} |");
    }
    Ok(())
}
