//! Questions about the last few frames, which are answered by playing them again unseen.

use std::time::Duration;

use super::history::History;
use super::session::{Moment, Session};
use crate::console::debugging::{Call, Item, Tracer};
use crate::{Console, Error};

/// A frame that took longer than this to fail is not played again.
pub const LONGEST_FRAME: Duration = Duration::from_millis(250);
/// The instructions that one question may replay, which is about a second's worth.
const PATIENCE: u64 = 20_000_000;
const CALLS: usize = 8;
const LOCALS: usize = 12;
const STACK_ITEMS: usize = 6;

/// Counts the instructions from a moment to the end of a frame, and watches a pixel.
fn survey(session: &mut Session, from: Option<&Moment>, to: u64, tracer: Tracer) -> Option<Tracer> {
    let tracer = session.replay_aside(from, to, tracer, |console| std::mem::take(console.tracer()))?;
    (tracer.count < tracer.stop_at).then_some(tracer)
}

/// The calls and the stack just before one of those instructions.
fn scene(session: &mut Session, from: Option<&Moment>, to: u64, stop_at: u64) -> (Vec<Call>, Vec<Item>) {
    let look = |console: &mut Console| {
        let threads: Vec<_> = console.running_threads().collect();
        let calls = threads.iter().flat_map(|&thread| console.calls(thread, CALLS)).take(CALLS).collect();
        (calls, console.stack_items(threads[0]))
    };
    session.replay_aside(from, to, Tracer { stop_at, ..Tracer::default() }, look).unwrap_or_default()
}

fn describe_calls(console: &Console, calls: &[Call]) -> String {
    let mut text = String::new();
    for (depth, call) in calls.iter().enumerate() {
        let word = call.word.as_ref().map(|word| format!("{word}, at ")).unwrap_or_default();
        let verb = if depth == 0 { "drawn" } else { "called" };
        let file = console.file_name(call.place).rsplit(['/', '\\']).next().unwrap_or_default();
        text += &format!("\n{verb} in {word}{file}:{}", call.place.line);
        if let Some((line, _)) = console.locate(call.place).and_then(|it| it.excerpt).filter(|_| depth == 0) {
            text += &format!("\n  {}", line.trim());
        }
    }
    text
}

/// Names the line that last drew a pixel, and the calls that led there.
pub fn who_drew(session: &mut Session, history: &History, (x, y): (i16, i16)) -> String {
    let (mut to, picture) = (session.console.frame(), session.console.picture());
    let (x, y) = (x as usize, y as usize);
    let Some(colour) = picture.pixel(x, y) else { return "Click a pixel to see what drew it".into() };
    let (pixel, heading) = (Some(y * picture.width() + x), format!("Pixel {x}, {y}, in colour {colour}"));
    let mut stop_at = PATIENCE;
    for from in history.before(to).map(Some).chain([None]) {
        let Some(tracer) = survey(session, from, to, Tracer { pixel, stop_at, ..Tracer::default() }) else {
            break;
        };
        if let Some(instruction) = tracer.drawn_at {
            let (calls, _) = scene(session, from, to, instruction);
            return heading + &describe_calls(&session.console, &calls);
        }
        (to, stop_at) = (from.map_or(0, |from| from.frame), stop_at - tracer.count);
    }
    match to == session.console.frame() {
        true => format!("{heading}\nThis frame can't be played again. Press F4, and click again"),
        false => format!("{heading}\nNo word has drawn it since frame {}", to + 1),
    }
}

/// The local names of the word that has just failed, and the top of the stack, as they were.
pub fn around_error(session: &mut Session, history: &History, error: &Error) -> Option<String> {
    let to = session.console.frame();
    let from = history.before(to).next();
    let tracer = survey(session, from, to, Tracer { stop_at: PATIENCE, ..Tracer::default() })?;
    let (calls, stack) = scene(session, from, to, tracer.count);
    // Some errors come from no instruction, as when `update` leaves a value behind.
    let (_, line, column) = error.place()?;
    let call = calls.first().filter(|call| (call.place.line, call.place.column) == (line, column))?;
    let top: Vec<&str> =
        stack[stack.len().saturating_sub(STACK_ITEMS)..].iter().map(|item| &*item.text).collect();
    let locals = call.locals.iter().take(LOCALS).map(|local| format!("{} = {}", local.name, local.text));
    let mut lines =
        Vec::from_iter((!call.locals.is_empty()).then(|| locals.collect::<Vec<String>>().join(",  ")));
    lines.extend((!top.is_empty()).then(|| format!("top of the stack: {}", top.join(" "))));
    (!lines.is_empty()).then(|| lines.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::super::{Options, Player};
    use super::*;
    use crate::{Button, Change};

    fn play(source: &str, frames: usize) -> Player {
        let mut player = Player::new(
            Session::of_source(source),
            Options { has_function_keys: true, ..Options::default() },
        );
        for _ in 0..frames {
            player.session.begin_frame();
            let outcome = player.session.console.step();
            let outcome = player.session.end_frame(outcome);
            player.frame_made(outcome, Default::default());
        }
        player
    }

    fn click(player: &mut Player, x: i16, y: i16) -> String {
        let button: Button = "mouse-left".parse().unwrap();
        [Change::Mouse { x, y }, Change::Down(button), Change::Up(button)]
            .into_iter()
            .for_each(|it| player.hear(it));
        player.overlays.answer.clone().unwrap()
    }

    #[test]
    fn a_click_during_a_pause_names_what_drew_last_and_changes_nothing() {
        let source = "9 9 3 pset
                      dot: [ 5 7 pset ] con
                      dots: [ 4 dot ] con
                      draw: [ 0 0 8 8 7 rectfill
                              dots  9 rnd drop ] con";
        let mut player = play(source, 7);
        player.hear(Change::Down("key-f3".parse().unwrap()));
        let before = player.session.console.picture().clone();
        let lines = [
            "drawn in dot, at <source>:2",
            "  dot: [ 5 7 pset ] con",
            "called in dots, at <source>:3",
            "called in draw, at <source>:5",
        ];
        assert_eq!(click(&mut player, 4, 5), format!("Pixel 4, 5, in colour 7\n{}", lines.join("\n")));
        assert!(click(&mut player, 0, 0).contains("drawn in draw, at <source>:4"));
        assert!(click(&mut player, 9, 9).contains("drawn in <source>:1"));
        assert!(click(&mut player, 99, 99).ends_with("No word has drawn it since frame 1"));
        assert!(player.session.console.frame() == 7 && *player.session.console.picture() == before);
    }

    #[test]
    fn an_error_shows_the_local_names_and_the_top_of_the_stack() {
        for frame in [1, 6] {
            let source = format!(
                r#"hurt: [ [ who: by: ] let  who hp: get by - ] con
                   update: [ frame {frame} == [ [ hp: 3 ] "a lot" hurt drop ] when ] con"#
            );
            let error = play(&source, frame).overlays.error.unwrap();
            assert!(
                error.ends_with("by = \"a lot\",  who = [ hp: 3 ]\ntop of the stack: 3 \"a lot\""),
                "{error}"
            );
        }
    }
}
