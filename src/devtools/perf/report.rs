//! From samples to tables and a flame graph.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;
use std::{fmt, io};

use super::Samples;
use crate::console::debugging::{Point, Trail};
use crate::vm::engine::obstacle::Obstacle;
use crate::{Console, Engine};

const ROWS: usize = 15;
const SLOWEST_FRAMES: usize = 5;
/// A word is worth explaining if it spends this share of the time being interpreted.
const HOT: f64 = 0.03;
const CONSOLE: &str = "(the console: sound, picture, input)";
const COLLECTOR: &str = "(the collector)";

/// Samples of one word.
#[derive(Default)]
struct Word {
    own: u64,
    /// With all that it calls.
    all: u64,
    interpreted: u64,
    obstacle: Option<Obstacle>,
}

pub struct Report {
    samples: u64,
    words: BTreeMap<String, Word>,
    /// By place, each with its text.
    lines: BTreeMap<String, (u64, String)>,
    /// The words of each trail, outermost first and with `;` between.
    stacks: BTreeMap<String, u64>,
    times: Vec<Duration>,
    can_compile: bool,
}

impl Report {
    pub(super) fn new(console: &Console, samples: &Samples, times: Vec<Duration>, engine: Engine) -> Self {
        let can_compile = cfg!(feature = "jit") && engine != Engine::Interp;
        let (words, lines, stacks) = Default::default();
        let mut report = Self { samples: samples.values().sum(), words, lines, stacks, times, can_compile };
        for ((trail, is_collecting), &count) in samples {
            report.add(console, trail, *is_collecting, count);
        }
        report
    }

    fn add(&mut self, console: &Console, trail: &[u32], is_collecting: bool, count: u64) {
        let point = |number: &u32| console.points().get((number & !Trail::COMPILED) as usize);
        let points: Vec<&Point> = trail.iter().filter_map(point).collect();
        let links = points.iter().flat_map(|point| point.links.iter().rev());
        let name = |link| match console.word_of(link) {
            Some(word) => word.to_owned(),
            None => format!("(outside any word, in {})", console.file_name(link.place)),
        };
        let mut names: Vec<String> = links.clone().map(name).collect();
        names.extend(is_collecting.then(|| COLLECTOR.to_owned()));
        names.extend(names.is_empty().then(|| CONSOLE.to_owned()));

        for name in names.iter().collect::<BTreeSet<&String>>() {
            self.words.entry(name.clone()).or_default().all += count;
        }
        let innermost = self.words.entry(names[names.len() - 1].clone()).or_default();
        innermost.own += count;
        if let Some((link, point)) = links.last().zip(points.last()).filter(|_| !is_collecting) {
            if trail.last().is_some_and(|number| number & Trail::COMPILED == 0) {
                (innermost.interpreted, innermost.obstacle) =
                    (innermost.interpreted + count, innermost.obstacle.or(point.obstacle));
            }
            let place = format!("{}:{}", console.file_name(link.place), link.place.line);
            let text = || {
                console.locate(link.place).and_then(|it| it.excerpt).map(|(line, _)| line.trim().to_owned())
            };
            self.lines.entry(place).or_insert_with(|| (0, text().unwrap_or_default())).0 += count;
        }
        let stack: Vec<String> = names.iter().map(|name| name.replace(';', "\u{037E}")).collect();
        *self.stacks.entry(stack.join(";")).or_default() += count;
    }

    fn share(&self, samples: u64) -> f64 {
        samples as f64 / self.samples.max(1) as f64
    }

    fn percent(&self, samples: u64) -> String {
        format!("{:5.1}%", 100.0 * self.share(samples))
    }

    fn why_interpreted(&self, word: &Word) -> String {
        match word.obstacle {
            _ if !self.can_compile => "compiling is turned off".into(),
            Some(obstacle) => format!("{obstacle}; split it into smaller words"),
            None => {
                "its time goes to built-in words, not its own code, or its values keep changing type".into()
            }
        }
    }

    pub fn flame_graph(&self, title: &str) -> io::Result<Vec<u8>> {
        let (mut options, mut svg) = (inferno::flamegraph::Options::default(), Vec::new());
        (options.title, options.deterministic) = (title.to_owned(), true);
        let lines: Vec<String> =
            self.stacks.iter().map(|(stack, count)| format!("{stack} {count}")).collect();
        inferno::flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)?;
        Ok(svg)
    }
}

fn milliseconds(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1e3)
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (frames, total) = (self.times.len(), self.times.iter().sum::<Duration>());
        let noun = if frames == 1 { "frame" } else { "frames" };
        writeln!(out, "{frames} {noun} in {}, from {} samples", milliseconds(total), self.samples)?;

        let mut words: Vec<(&String, &Word)> = self.words.iter().collect();
        words.sort_by_key(|(_, word)| Reverse((word.own, word.all)));
        writeln!(out, "\nWords\n   own  with calls")?;
        for (name, word) in words.iter().take(ROWS) {
            writeln!(out, "{}      {}  {name}", self.percent(word.own), self.percent(word.all))?;
        }

        let mut lines: Vec<(&String, &(u64, String))> = self.lines.iter().collect();
        lines.sort_by_key(|(_, (count, _))| Reverse(*count));
        lines.truncate(ROWS);
        let width = lines.iter().map(|(place, _)| place.chars().count()).max().unwrap_or(0);
        writeln!(out, "\nLines")?;
        for (place, (count, text)) in lines {
            writeln!(out, "{}  {place:width$}  {text:.60}", self.percent(*count))?;
        }

        let mut slowest: Vec<(usize, Duration)> = (1..).zip(self.times.iter().copied()).collect();
        slowest.sort_by_key(|&(_, time)| Reverse(time));
        let median = slowest.get(frames / 2).map(|&(_, time)| time).unwrap_or_default();
        writeln!(out, "\nSlowest frames, where the median is {}", milliseconds(median))?;
        for (frame, time) in slowest.into_iter().take(SLOWEST_FRAMES) {
            writeln!(out, "{:>11}  frame {frame}", milliseconds(time))?;
        }

        let collected = self.words.get(COLLECTOR).map_or(0, |collector| collector.own);
        writeln!(out, "\nThe collector took {} of the time", self.percent(collected).trim_start())?;

        words.retain(|(_, word)| self.share(word.interpreted) >= HOT && 2 * word.interpreted > word.own);
        if !words.is_empty() {
            writeln!(out, "\nHot, but not compiled")?;
        }
        words.iter().try_for_each(|(name, word)| writeln!(out, "  {name}: {}", self.why_interpreted(word)))
    }
}
