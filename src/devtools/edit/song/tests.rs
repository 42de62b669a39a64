use super::*;

/// The text, with these notes and this length for its first channel.
fn with_notes(text: &str, notes: &[Note], ticks: f64) -> String {
    let note = |note: &Note| {
        table! { "start": note.start, "ticks": note.ticks, "pitch": note.pitch, "join": note.join }
    };
    let mut old = read(text.as_bytes()).unwrap().get("channels").list().to_vec();
    old[0] = table! {
        "notes": notes.iter().map(note).collect::<Vec<_>>(),
        "ticks": ticks,
        "instrument": old[0].get("instrument").clone(),
        "origin": 0,
    };
    String::from_utf8(write(text.as_bytes(), &table! { "channels": old }).unwrap()).unwrap()
}

fn first_score(text: &str) -> Score {
    score_of(&text[layout::paragraphs(text)[0].clone()], "").unwrap()
}

fn edited(text: &str, edit: impl FnOnce(&mut Vec<Note>)) -> String {
    let Score { mut notes, end, .. } = first_score(text);
    edit(&mut notes);
    with_notes(text, &notes, notes.last().map_or(0.0, Note::end).max(end.time))
}

fn note(start: f64, ticks: f64, pitch: i32) -> Note {
    Note { start, ticks, pitch, join: "" }
}

const TUNE: &str =
    "# Tune\r\nT90 L8  C D#  E4 | ; one\r\n  [g >c< # two\r\n v3 a]2 k2 c4&c16_>e r\r\n\r\n-\r\n\r\no2c\r\n";

#[test]
fn a_song_that_is_not_edited_is_written_as_it_was() {
    assert_eq!(write(TUNE.as_bytes(), &read(TUNE.as_bytes()).unwrap()).unwrap(), TUNE.as_bytes());
}

#[test]
fn only_the_phrase_that_changed_is_written_afresh() {
    assert_eq!(edited(TUNE, |notes| notes[1].pitch = 65), TUNE.replace("D#", ">f <"));
    assert_eq!(edited(TUNE, |notes| _ = notes.remove(2)), TUNE.replace("E4", "r4"));
    assert_eq!(edited("l8 c d e f", |notes| *notes = vec![note(0.0, 60.0, 48), notes[3]]), "l8 c4^16 r16 f");
}

#[test]
fn a_repeat_that_is_written_out_keeps_its_settings_and_comments() {
    let expected = TUNE.replace("[g >c< # two\r\n v3 a]2", " # two\r\nf >c v3 <a g | >c v3 <a");
    assert_eq!(edited(TUNE, |notes| notes[3].pitch = 53), expected);
}

#[test]
fn new_notes_come_in_bars() {
    let notes = [note(0.0, 48.0, 60), note(72.0, 16.0, 61), note(192.0, 36.0, 36)];
    assert_eq!(with_notes("t120\n", &notes, 384.0), "t120 >c r8 c+12 r2^24 | o3 c8. r2^4^16\n");
}

#[test]
fn any_edit_reads_back_as_the_notes_that_were_written() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..300 {
        let mut text = TUNE.to_owned();
        for _ in 0..4 {
            let Score { mut notes, end, .. } = first_score(&text);
            let new =
                note(f64::from(random.u8(..90)) * 6.0, f64::from(random.u8(1..20)) * 6.0, random.i32(0..120));
            notes.retain(|old| (old.end() <= new.start || old.start >= new.end()) && random.u8(..9) > 0);
            notes.push(new);
            notes.sort_by(|one, other| one.start.total_cmp(&other.start));
            let ticks = end.time.max(new.end());
            text = with_notes(&text, &notes, ticks);
            let found = first_score(&text);
            let plain =
                |notes: &[Note]| notes.iter().map(|it| (it.start, it.ticks, it.pitch)).collect::<Vec<_>>();
            assert_eq!((plain(&found.notes), found.end.time), (plain(&notes), ticks), "{round}: {text}");
            assert!(
                text.contains("; one")
                    && text.contains("# two")
                    && text.ends_with("\r\n\r\n-\r\n\r\no2c\r\n")
            );
        }
    }
}
