//! Files of MML. Saving rewrites only the settings and phrases that differ, and the rest stays as typed.

mod instrument;
mod layout;
mod score;
#[cfg(test)]
mod tests;
mod writer;

use std::ops::Range;

use super::encoding::{Encoded, line_after};
use super::error::{EditError, Outcome};
use crate::assets::import::song::FREE_CHANNEL;
use crate::console::data::{Data, table};
use crate::machine::sound::MML_CHANNELS as CHANNELS;
use crate::machine::sound::mml::Command;
use instrument::Instrument;
use score::{HAIR, Mark, Note, Score};
use writer::Writer;

/// `before` is the text of the file up to the paragraph, for an error's line.
fn score_of(paragraph: &str, before: &str) -> Outcome<Score> {
    let plain = layout::without_comments(paragraph);
    Score::read(&plain).map_err(|error| {
        let lines = plain.chars().take(error.position).filter(|&letter| letter == '\n').count();
        EditError::Mml { line: line_after(before.as_bytes()) + lines, error }
    })
}

pub fn read(bytes: &[u8]) -> Outcome<Data> {
    let text = Encoded::read(bytes)?.text;
    let mut spans = layout::paragraphs(&text);
    if spans.len() > CHANNELS {
        return Err(EditError::Invalid("it has more paragraphs than the four channels"));
    }
    spans.resize(CHANNELS, 0..0);
    let (mut channels, mut first_tempo) = (Vec::new(), None);
    for (index, span) in spans.into_iter().enumerate() {
        let paragraph = &text[span.clone()];
        let score = score_of(paragraph, &text[..span.start])?;
        let mut instrument = Instrument::of(&score, index);
        let tempo = *first_tempo.get_or_insert(instrument.tempo());
        if span.is_empty() || layout::is_free(paragraph) {
            instrument.set_tempo(tempo);
        }
        channels
            .push(describe(&score, paragraph).with("instrument", instrument.to_data()).with("origin", index));
    }
    Ok(table! { "channels": channels })
}

fn describe(score: &Score, paragraph: &str) -> Data {
    let plain = layout::without_comments(paragraph);
    let note = |note: &Note| {
        let table = table! { "start": note.start, "ticks": note.ticks, "pitch": note.pitch };
        if note.join.is_empty() { table } else { table.with("join", note.join) }
    };
    let setting = |setting: &score::Setting| {
        let table = table! { "start": setting.start, "text": &plain[setting.span.clone()] };
        if let Command::Tempo(tempo) = setting.command {
            table.with("tempo", u32::from(tempo))
        } else {
            table
        }
    };
    table! {
        "notes": score.notes.iter().map(note).collect::<Vec<_>>(),
        "settings": score.settings.iter().filter(|it| it.start > 0.0).map(setting).collect::<Vec<_>>(),
        "ticks": score.end.time,
    }
}

pub fn write(old: &[u8], content: &Data) -> Outcome<Vec<u8>> {
    let (source, before) = (Encoded::read(old)?, read(old)?);
    let (mut text, line_end) = (source.text.clone(), source.line_end());
    let (spans, channels) = (layout::paragraphs(&text), content.get("channels").list());

    // A free channel stays so until it has notes, or a sound of its own. All channels share a new tempo.
    let is_used = |index: usize| {
        let [new, old] = [content, &before].map(|song| song.get("channels").list().get(index));
        let sound = |channel: &Data| channel.get("instrument").list().get(2..).map(<[Data]>::to_vec);
        new.is_some_and(|new| !new.get("notes").list().is_empty()) || new.map(sound) != old.map(sound)
    };
    let used = (0..CHANNELS).rposition(is_used).map_or(0, |last| last + 1);
    for (index, channel) in channels.iter().enumerate().take(used).skip(spans.len()) {
        while !text.is_empty() && !text.ends_with(&line_end.repeat(2)) {
            text += line_end;
        }
        text += &if is_used(index) {
            rewrite(FREE_CHANNEL, channel, index, line_end)?
        } else {
            FREE_CHANNEL.into()
        };
        text += line_end;
    }
    for (index, (span, channel)) in spans.into_iter().zip(channels).enumerate().rev() {
        if is_used(index) || !layout::is_free(&text[span.clone()]) {
            let paragraph = rewrite(&text[span.clone()], channel, index, line_end)?;
            text.replace_range(span, &paragraph);
        }
    }
    Ok(source.write(&text))
}

fn rewrite(paragraph: &str, channel: &Data, index: usize, line_end: &'static str) -> Outcome<String> {
    let mut text = paragraph.to_owned();
    if channel.get("origin").index().is_none() || layout::is_free(paragraph) {
        text = layout::comments_in(paragraph, 0..paragraph.len(), line_end) + layout::EMPTY_CHANNEL;
    }
    let score = score_of(&text, "")?;
    let start = score.first_byte.unwrap_or(text.len());
    let changes = Instrument::of(&score, index).changes(channel.get("instrument"));
    // New settings go after the last that the channel starts with, or else before all.
    let head = score.settings.iter().take_while(|setting| setting.start == 0.0);
    let head_end = head.map(|setting| setting.span.end).max();
    let edit = |(span, mml): (Option<_>, String)| match (span, head_end) {
        (Some(span), _) => (span, mml),
        (None, Some(end)) => (end..end, format!(" {mml}")),
        (None, None) => (start..start, format!("{mml} ")),
    };
    splice(&mut text, changes.into_iter().map(edit).collect());

    let edits = note_edits(&text, &score_of(&text, "")?, channel, line_end);
    if !edits.is_empty() {
        splice(&mut text, edits);
        // A line that has been emptied would end the paragraph.
        text = text.split(line_end).filter(|line| !line.trim().is_empty()).collect::<Vec<_>>().join(line_end);
    }
    score_of(&text, "").map(|_| text)
}

type Edit = (Range<usize>, String);

fn splice(text: &mut String, mut edits: Vec<Edit>) {
    edits.sort_by_key(|(span, _)| span.start);
    edits.into_iter().rev().for_each(|(span, new)| text.replace_range(span, &new));
}

fn notes_of(channel: &Data) -> Vec<Note> {
    let note = |note: &Data| {
        let number = |key| note.get(key).number().unwrap_or(0.0);
        let join = ["&", "_"].into_iter().find(|&join| join == note.get("join").text()).unwrap_or("");
        Note { start: number("start"), ticks: number("ticks"), pitch: number("pitch") as i32, join }
    };
    channel.get("notes").list().iter().map(note).collect()
}

/// The notes that start in a stretch of time.
fn within(notes: &[Note], from: f64, to: f64) -> &[Note] {
    let index = |time: f64| notes.partition_point(|note| note.start < time - HAIR);
    &notes[index(from)..index(to).max(index(from))]
}

/// Writes afresh each run of phrases whose notes have changed.
fn note_edits(text: &str, score: &Score, channel: &Data, line_end: &'static str) -> Vec<Edit> {
    let (notes, plain) = (notes_of(channel), layout::without_comments(text));
    let ticks = channel.get("ticks").number().unwrap_or(0.0);
    let mut phrases = score.phrases.clone();
    if ticks > score.end.time + HAIR {
        phrases.push(score.end..Mark { time: ticks, ..score.end });
    }
    let is_changed = |phrase: &Range<Mark>| {
        let (from, to) = (phrase.start.time, phrase.end.time);
        let is_new = phrase.start.byte == phrase.end.byte;
        is_new || to > ticks + HAIR || within(&notes, from, to) != within(&score.notes, from, to)
    };
    let carries_on = |run: &Range<Mark>, next: &Range<Mark>| {
        let last = within(&notes, run.start.time, run.end.time).last();
        let is_in_one_bar = !text[run.end.byte..next.start.byte].contains(['|', '\n', '\r']);
        last.is_some_and(|note| note.end() > run.end.time + HAIR) || is_in_one_bar && is_changed(next)
    };

    let (mut edits, mut phrases) = (Vec::new(), phrases.iter().peekable());
    while let Some(mut run) = phrases.find(|phrase| is_changed(phrase)).cloned() {
        while let Some(next) = phrases.next_if(|next| carries_on(&run, next)) {
            run.end = next.end;
        }
        let (span, end) = (run.start.byte..run.end.byte, run.end.time.min(ticks));
        let mut writer = Writer::new(run.start, span.is_empty(), line_end);
        let mut settings = score.settings[run.start.settings..run.end.settings].iter().peekable();
        for note in within(&notes, run.start.time, end).iter().map(Some).chain([None]) {
            while let Some(setting) =
                settings.next_if(|it| note.is_none_or(|note| it.start < note.start + HAIR))
            {
                writer.rest_until(setting.start.min(end));
                writer.word(&plain[setting.span.clone()]);
            }
            note.into_iter().for_each(|note| writer.note(note));
        }
        writer.rest_until(end);
        if phrases.peek().is_some() || run.end.byte < score.end.byte {
            writer.restore(run.end.spelling);
        }
        let comments = layout::comments_in(text, span.clone(), line_end);
        let gap = if !comments.is_empty() || span.is_empty() { " " } else { "" };
        edits.push((span, format!("{gap}{comments}{}", writer.text)));
    }
    edits
}
