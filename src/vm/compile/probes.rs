//! Putting probes into a routine, for the debugger and the profiler. Without those there are none.

use super::routine::{Routine, Site, Step};
use crate::cart::Place;
use crate::vm::Vm;
use crate::vm::data::fault::Link;
use crate::vm::runtime::debugging::probes::{Point, Role};

/// Whether a step does any of its token's work.
fn is_work(step: &Step) -> bool {
    !matches!(step, Step::Label(_) | Step::Release(_) | Step::Jump(_) | Step::EndTry | Step::Settle)
}

fn line_of(place: Place) -> (u32, u32) {
    (place.file, place.line)
}

impl Site {
    /// Its place, and that of each call that it was inlined at, innermost first.
    pub fn links(self, sites: &[Self]) -> impl Iterator<Item = Link> {
        let chain = std::iter::successors(Some(self), |site| Some(sites[site.caller? as usize]));
        chain.filter(|site| site.place.line > 0).map(|site| Link { place: site.place, inside: site.inside })
    }
}

impl Vm {
    pub(super) fn add_probes(&mut self, routine: &mut Routine, is_top_level: bool) {
        if self.is_debugged() { self.add_stops(routine, is_top_level) } else { self.add_marks(routine) }
    }

    fn add_probe(&mut self, routine: &mut Routine, site: u32, role: Role) {
        let links = routine.sites[site as usize].links(&routine.sites).collect();
        routine.steps.extend(self.is_debugged().then_some((Step::Settle, site)));
        routine.steps.push((Step::Probe(self.add_point(Point::new(links, role))), site));
    }

    /// One before each token, and one after a line that may end by changing something.
    fn add_stops(&mut self, routine: &mut Routine, is_top_level: bool) {
        let (loop_starts, definitions) = (routine.loop_starts(), self.definitions_in(routine));
        // Top-level code comes in pieces, and one line may have several.
        let mut line = self.state.position.top_level_line.filter(|_| is_top_level);
        let (mut token, mut has_changed, mut is_first) = (None, None, !is_top_level);
        for (index, (step, site)) in std::mem::take(&mut routine.steps).into_iter().enumerate() {
            let place = routine.sites[site as usize].place;
            let is_new =
                is_work(&step) && place.line > 0 && token != Some(place) && !definitions.contains(&index);
            let stays_on_line = is_work(&step) && (line == Some(line_of(place)) || place.line == 0);
            if let Some(changer) = has_changed.take().filter(|_| !stays_on_line) {
                self.add_probe(routine, changer, Role::After);
            }
            if is_new {
                let starts_line = line.replace(line_of(place)) != Some(line_of(place));
                let role = if starts_line { Role::Line } else { Role::Word };
                self.add_probe(routine, site, if std::mem::take(&mut is_first) { Role::Entry } else { role });
                token = Some(place);
            }
            if loop_starts.contains(&index) {
                (token, line) = (None, None);
            }
            if matches!(step, Step::Apply(native) if !native.is_pure && native.gives.is_empty()) {
                has_changed = token.filter(|_| !definitions.contains(&index)).map(|_| site);
            }
            routine.steps.push((step, site));
        }
        if let Some(changer) = has_changed {
            self.add_probe(routine, changer, Role::After);
        }
        if is_top_level {
            self.state.position.top_level_line = line;
        }
    }

    /// The steps of each `name: [ ... ] con`. A breakpoint on that line is meant for the word's own code.
    fn definitions_in(&self, routine: &Routine) -> Vec<usize> {
        let is_con = |&(_, site): &(Step, u32)| {
            routine.sites[site as usize].word == Some(self.program.known.definers[0])
        };
        let mut indexes = Vec::new();
        for (index, pair) in routine.steps.windows(2).enumerate() {
            let length = routine.steps[index + 2..].iter().take_while(|step| is_con(step)).count();
            if length > 0 && matches!(pair, [(Step::Push(_), _), (Step::MakeBlock(..), _)]) {
                indexes.extend(index..index + 2 + length);
            }
        }
        indexes
    }

    /// One wherever the line may have changed.
    fn add_marks(&mut self, routine: &mut Routine) {
        let mut marked = None;
        for (step, site) in std::mem::take(&mut routine.steps) {
            let Site { place, caller, .. } = routine.sites[site as usize];
            let is_free = matches!(step, Step::Push(_) | Step::Get(_) | Step::Bind(_) | Step::Shuffle(..));
            let here = Some((line_of(place), caller));
            if is_work(&step) && !is_free && place.line > 0 && std::mem::replace(&mut marked, here) != here {
                self.add_probe(routine, site, Role::Line);
            }
            let runs_other_code = match step {
                Step::Apply(native) => native.is_open,
                _ => matches!(
                    step,
                    Step::Call(_) | Step::CallBlock { .. } | Step::CallFunction | Step::CallName(_)
                ),
            };
            if runs_other_code || matches!(step, Step::Label(_)) {
                marked = None;
            }
            routine.steps.push((step, site));
        }
    }
}
