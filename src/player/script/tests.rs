use super::*;
use crate::lang::text::decode;
use crate::limits::TYPED_CHARACTERS;
use crate::machine::input::Button;

const RECORDING: &str = r##"# Replay with: xfvm run GAME --input THIS-FILE
version 1
cart 00c0ffee
seed 18446744073709551615
jobs timed
window
save - 00
save 6869 -
10 +right
26 -a +key-space mouse=120,-80 wheel=-2 job=3 text="é # \"\\\n\b\u{1b}"
600 end
"##;

#[test]
fn a_recording_is_read_and_written_back() {
    let script = Script::parse(RECORDING).unwrap();
    assert_eq!((script.cart, script.seed, script.last_frame), (Some(0xC0FFEE), Some(u64::MAX), Some(600)));
    assert_eq!(script.saves, [(vec![], vec![0]), (b"hi".to_vec(), vec![])].into());
    let mut expected = vec![
        Event::Input(Change::Up("a".parse().unwrap())),
        Event::Input(Change::Down("key-space".parse().unwrap())),
        Event::Input(Change::Mouse { x: 120, y: -80 }),
        Event::Input(Change::Wheel(-2)),
        Event::Job(3),
    ];
    expected.extend("é # \"\\\n\x08\x1b".chars().map(|letter| Event::Input(Change::Typed(letter))));
    assert_eq!(script.events_in(26).collect::<Vec<_>>(), expected);
    assert_eq!(script.events_in(25).count(), 0);
    assert_eq!(script.to_string(), RECORDING);
}

#[test]
fn saves_that_change_need_version_2() {
    let script = Script::parse("9 save=01,02 save=03").unwrap();
    let before = SaveData::from([(vec![3], vec![4])]);
    assert_eq!(
        [8, 9].map(|frame| script.saves_in(frame, &before)),
        [None, Some([(vec![1], vec![2])].into())]
    );
    assert!(script.to_string().ends_with("version 2\n9 save=01,02\n9 save=03\n"));
}

#[test]
fn spacing_comments_and_the_order_of_lines_do_not_matter() {
    let loose = "\n\t20\u{a0}-a# it's \"up\n  # note\n010 +a\n20  +b";
    assert_eq!(Script::parse(loose), Script::parse("10 +a\n20 -a +b\n"));
}

#[test]
fn keys_type_unless_the_script_says_what_is_typed() {
    let spelled_out = "1 +key-h text=\"h\" +key-left +a -key-h\n2 +key-enter text=\"\\n\"";
    assert_eq!(Script::parse("1 +key-h +key-left +a -key-h\n2 +key-enter"), Script::parse(spelled_out));
    assert!(!Script::parse("cart 00000000\n1 +key-h").unwrap().types_text());
}

#[test]
fn faults_name_their_line_and_cause() {
    for (line, cause) in [
        ("+a", "starts with a frame number, not `+a`"),
        ("1.5 +a", "not `1.5`"),
        ("99999999999999999999 +a", "frame number"),
        ("0 +a", "frames count from 1"),
        ("5", "frame 5 has no change"),
        ("5 +rihgt", "did you mean `right`?"),
        ("5 +p5-a", "`p5-a` is not a button"),
        ("5 right", "`+right` presses it"),
        ("5 –a", "typographic dash"),
        ("5 \u{200b}+a", "`\\u{200b}+a` is not a change"),
        ("5 mouse=1", "two whole numbers"),
        ("5 mouse=1,99999", "two whole numbers"),
        ("5 wheel=up", "`up` is not a number of steps"),
        ("5 text=hi", "double quotes"),
        ("5 text=“hi”", "not curly"),
        ("5 text=\"hi", "no closing quote"),
        ("5 text=\"hi\"+a", "`+a` follows the closing quote"),
        ("5 text=\"\\u{d800}\"", "escapes"),
        (&format!("5 text=\"{}\"", "x".repeat(TYPED_CHARACTERS + 1)), "limit of 4096"),
        ("5 end end", "`end` is given twice"),
        ("version 3", "version 3, and this xfvm reads up to 2"),
        ("seed", "`seed` takes one value"),
        ("cart abcd", "8 hex digits"),
        ("save 0 00", "pairs of hex digits"),
    ] {
        let fault = Script::parse(&format!("1 +a\n\n{line}\n")).unwrap_err();
        assert!(fault.line == 3 && fault.cause.contains(cause), "{line}: {fault}");
    }
}

#[test]
fn any_script_survives_being_saved() {
    let mut random = fastrand::Rng::with_seed(3);
    let buttons: Vec<Button> = Button::all().collect();
    let mut script = Script::default();
    for _ in 0..2_000 {
        let event = Event::Input(match random.u8(..6) {
            0 => Change::Down(buttons[random.usize(..buttons.len())]),
            1 => Change::Up(buttons[random.usize(..buttons.len())]),
            2 => Change::Mouse { x: random.i16(..), y: random.i16(..) },
            3 => Change::Wheel(random.i16(..)),
            4 => Change::Typed(random.char(..'\u{100}')),
            _ => Change::Typed(random.char(..)),
        });
        script.push(random.u64(1..200), event);
    }
    (0..=TYPED_CHARACTERS).for_each(|_| script.push(u64::MAX, Event::Input(Change::Typed('x'))));
    assert_eq!(Script::parse(&decode(script.to_string().as_bytes()).unwrap()), Ok(script));
}

#[test]
fn damaged_text_is_refused_or_read_as_something_that_can_be_written() {
    let mut random = fastrand::Rng::with_seed(4);
    let whole: Vec<char> = RECORDING.chars().collect();
    for _ in 0..3_000 {
        let mut letters = whole.clone();
        for _ in 0..random.usize(1..4) {
            letters[random.usize(..whole.len())] = whole[random.usize(..whole.len())];
        }
        let text: String = letters.into_iter().collect();
        match Script::parse(&text) {
            Ok(script) => assert_eq!(Script::parse(&script.to_string()), Ok(script)),
            Err(fault) => assert!((1..=text.lines().count()).contains(&fault.line)),
        }
    }
}
