//! The text interpreter's walk over the source, with nothing run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::definitions::Definition;
use super::glossary::{BUILT_IN, Meaning, Numbers, Reading};
use super::source::{File, Source, Token};
use crate::Error;
use crate::devtools::check::walk::MOST_FINDINGS;
use crate::lang::forth::library;
use crate::lang::forth::numbers::{self, Number};
use crate::lang::xforth::hints;

/// What a step gives: `None` if the rest of the source can't be understood, or is never read.
pub type Step = Option<()>;

/// After one of these, a name may not mean its newest definition.
const REORDERING: [&str; 7] =
    ["definitions", "set-current", "set-order", "marker", "forget", "previous", ">order"];

/// What the token before has left, where that is plain.
#[derive(Clone, Copy, PartialEq)]
pub enum Last<'a> {
    Other,
    Number(i64),
    Text(&'a str),
}

pub struct Reader<'a> {
    files: Vec<File<'a>>,
    /// Each file's name as it is written, and as it is in the cart.
    found: &'a [[String; 2]],
    included: FxHashSet<&'a str>,
    /// Innermost last.
    sources: Vec<Source<'a>>,
    pub own: FxHashMap<String, Meaning>,
    pub latest: String,
    pub definition: Option<Definition<'a>>,
    pub is_compiling: bool,
    pub last: Last<'a>,
    /// The highest that `base` may be.
    base: i64,
    reorders: bool,
    /// A warning about the latest word, which is dropped if that turns out to be immediate.
    pub pending: Option<Error>,
    warnings: Vec<Error>,
}

impl<'a> Reader<'a> {
    pub fn new(files: Vec<File<'a>>, found: &'a [[String; 2]]) -> Self {
        Self {
            included: files.first().map(|main| main.name).into_iter().collect(),
            sources: files.first().copied().map(Source::of).into_iter().collect(),
            files,
            found,
            own: FxHashMap::default(),
            latest: String::new(),
            definition: None,
            is_compiling: false,
            last: Last::Other,
            base: 10,
            reorders: false,
            pending: None,
            warnings: Vec::new(),
        }
    }

    pub fn read_program(mut self) -> Vec<Error> {
        while let Some(source) = self.sources.last_mut().filter(|_| self.warnings.len() < MOST_FINDINGS) {
            match source.token() {
                Some(token) if self.interpret(token).is_none() => break,
                Some(_) => {}
                None => _ = self.sources.pop(),
            }
        }
        self.flush();
        self.warnings
    }

    pub fn flush(&mut self) {
        self.warnings.extend(self.pending.take());
    }

    pub fn source(&mut self) -> Option<&mut Source<'a>> {
        self.sources.last_mut()
    }

    /// The open definition's code, if words are being added to it.
    pub fn body(&mut self) -> Option<&mut Body<'a>> {
        self.definition.as_mut().filter(|_| self.is_compiling).map(|definition| &mut definition.body)
    }

    pub fn apply(&mut self, takes: usize, gives: usize) {
        self.body().into_iter().for_each(|body| body.apply(takes, gives));
    }

    pub fn find(&self, name: &str) -> Option<Meaning> {
        let local = self.definition.as_ref().and_then(|definition| definition.locals.get(name));
        local.or_else(|| self.own.get(name)).or_else(|| BUILT_IN.get(name)).copied()
    }

    pub fn is_built_in(&self, name: &str) -> bool {
        let is_local =
            self.definition.as_ref().is_some_and(|definition| definition.locals.contains_key(name));
        !is_local && !self.own.contains_key(name) && BUILT_IN.contains_key(name)
    }

    pub fn define(&mut self, name: String, mut meaning: Meaning) {
        self.flush();
        if let Some(earlier) = self.find(&name).filter(|_| self.reorders) {
            let is_plain = |it: Meaning| it.reading == Reading::Nothing && !it.is_immediate;
            let is_syntax = self.is_built_in(&name) && earlier.effect.is_none();
            meaning = match is_plain(earlier) && is_plain(meaning) && !is_syntax {
                true => Meaning::default(),
                false => Meaning { reading: Reading::Anything, is_immediate: true, ..Meaning::default() },
            };
        }
        self.own.insert(name.clone(), meaning);
        self.latest = name;
    }

    fn interpret(&mut self, token: Token<'a>) -> Step {
        let (name, last) = (token.name(), std::mem::replace(&mut self.last, Last::Other));
        if self.is_built_in(&name) {
            self.reorders |= REORDERING.contains(&name.as_str());
            if self.syntax(&name, token, last)? {
                return Some(());
            }
        }
        let Some(mut meaning) = self.find(&name).or_else(|| self.number(token.text)) else {
            self.undefined(token);
            return self.run_or_compile(Meaning::default());
        };
        match (name.as_str(), last) {
            _ if !self.is_built_in(&name) => {}
            ("true", _) => self.last = Last::Number(-1),
            ("false", _) => self.last = Last::Number(0),
            ("bl", _) => self.last = Last::Number(32),
            ("word", Last::Number(32)) => meaning.reading = Reading::Names(1),
            ("0=", Last::Number(flag)) => self.last = Last::Number(-i64::from(flag == 0)),
            ("hex", _) => self.base = self.base.max(16),
            ("base", Last::Number(base)) => self.base = self.base.max(base.min(36)),
            ("base", _) if self.source()?.clone().token().is_some_and(|next| next.text == "!") => {
                self.base = self.base.max(if self.is_compiling { 16 } else { 36 });
            }
            _ => {}
        }
        self.run_or_compile(meaning)
    }

    fn run_or_compile(&mut self, meaning: Meaning) -> Step {
        if let Some(body) = self.body() {
            if !meaning.is_immediate {
                body.call(meaning);
                return Some(());
            }
            body.lose();
        }
        match meaning.reading {
            Reading::Anything => return None,
            // It gives the latest word its code, as one with `does>` and no `create` does.
            Reading::Nothing if meaning.child.is_some() => {
                _ = self.own.insert(self.latest.clone(), meaning.of_child())
            }
            Reading::Nothing => {}
            Reading::Names(count) => {
                for _ in 0..count {
                    let name = self.source()?.name()?.name();
                    match meaning.child {
                        Some((_, reading)) if count > 1 => {
                            self.define(name, Meaning { reading, ..Meaning::default() })
                        }
                        Some(_) => self.define(name, meaning.of_child()),
                        None => {}
                    }
                }
            }
        }
        Some(())
    }

    fn number(&mut self, text: &str) -> Option<Meaning> {
        let meaning = |number| {
            let (doubles, floats) =
                (matches!(number, Number::Double(..)), matches!(number, Number::Float(_)));
            let cells = 1 + usize::from(doubles) - usize::from(floats);
            Meaning { numbers: Numbers { doubles, floats }, ..Meaning::counted(0, cells) }
        };
        let [decimal, widest] = [10, self.base].map(|base| numbers::parse(text.as_bytes(), base));
        match (decimal, widest) {
            (Some(Number::Float(_)), Some(Number::Single(_) | Number::Double(..))) => {
                return Some(Meaning::default());
            }
            (Some(Number::Single(number)), _) => self.last = Last::Number(number),
            _ => {}
        }
        decimal.or(widest).map(meaning)
    }

    /// The word that another takes by its name, as `'` and `to` do.
    pub fn named(&mut self) -> Option<Meaning> {
        let token = self.source()?.name()?;
        let meaning = self.find(&token.name());
        if meaning.is_none() {
            self.undefined(token);
        }
        Some(meaning.unwrap_or_default())
    }

    fn undefined(&mut self, token: Token<'a>) {
        let name = token.name();
        let mut names: Vec<&str> = self.own.keys().map(String::as_str).collect();
        let own = names.len();
        names.extend(BUILT_IN.keys().map(String::as_str));
        names[..own].sort_unstable();
        names[own..].sort_unstable();
        let mut warning = Error::new(format!("Undefined word {}", token.text)).at(token.location());
        warning.0.hint = match self.definition.as_ref().and_then(|definition| definition.name) {
            Some(open) if open.name() == name => {
                Some("a word can't be found until its `;`: write `recurse`".into())
            }
            _ => hints::nearest(&name, names.into_iter()).map(|near| format!("did you mean `{near}`?")),
        };
        self.flush();
        self.warnings.push(warning);
        // So that it is reported once.
        self.own.insert(name, Meaning::default());
    }

    /// Follows a built-in word if it has a syntax of its own, and says whether it did.
    fn syntax(&mut self, name: &str, token: Token<'a>, last: Last<'a>) -> Option<bool> {
        match name {
            "\\" | "\\g" | "#!" => (_, self.last) = (self.source()?.up_to('\n', false), last),
            "(" => (_, self.last) = (self.source()?.comment(), last),
            ".(" => _ = self.source()?.up_to(')', false),
            ".\"" | ".\\\"" => _ = self.source()?.up_to('"', name.contains('\\')),
            ",\"" if !self.is_compiling => _ = self.source()?.up_to('"', false),
            "s\"" | "s\\\"" | "c\"" => {
                self.last = Last::Text(self.source()?.up_to('"', name.contains('\\')));
                self.apply(0, if name == "c\"" { 1 } else { 2 });
            }
            "[char]" | "ctrl" => {
                self.source()?.name()?;
                self.apply(0, 1);
            }
            "'" if self.is_compiling => return Some(false),
            "'" | "[']" | "action-of" | "what's" => {
                // There is no telling when a word that takes source will run, once it has a token.
                self.named().filter(|meaning| meaning.reading == Reading::Nothing)?;
                self.apply(0, 1);
            }
            "to" | "is" | "[is]" | "defers" | "[comp']" => {
                let cells = self.named()?.effect.map(|effect| effect.gives);
                match (name, cells) {
                    ("to", Some(cells)) => self.apply(cells, 0),
                    ("is" | "[is]", _) => self.apply(1, 0),
                    _ => self.body().into_iter().for_each(Body::lose),
                }
            }
            "[defined]" | "[undefined]" => {
                let is_defined = self.is_defined()?;
                self.body().into_iter().for_each(Body::lose);
                self.last = is_defined
                    .map_or(Last::Other, |it| Last::Number(-i64::from(it == (name == "[defined]"))));
            }
            "[ifdef]" | "[ifndef]" | "[ifundef]" => {
                let is_defined = self.is_defined()?;
                self.condition(is_defined.map(|it| it == (name == "[ifdef]")))?;
            }
            "[if]" => self.condition(if let Last::Number(flag) = last { Some(flag != 0) } else { None })?,
            "[else]" => _ = self.skip(false)?,
            "[then]" | "[endif]" => {}
            _ if self.is_compiling => return self.compiling_syntax(name, token, last),
            "include" | "require" | "needs" => {
                let file = self.source()?.name()?;
                self.include(file.text)?;
            }
            "included" | "required" if let Last::Text(file) = last => self.include(file)?,
            "bye" | "quit" | "abort" => return None,
            _ => return self.defining_syntax(name),
        }
        Some(true)
    }

    /// Whether the next name is defined, if that is sure.
    fn is_defined(&mut self) -> Option<Option<bool>> {
        let name = self.source()?.name()?.name();
        let is_unsure =
            self.own.get(&name).is_some_and(|it| self.reorders || it.reading == Reading::Anything);
        Some((!is_unsure).then(|| self.find(&name).is_some()))
    }

    fn condition(&mut self, is_true: Option<bool>) -> Step {
        match is_true {
            Some(true) => {}
            Some(false) => _ = self.skip(true)?,
            // Either part may be prose, or for another system. Any new name in them may have any meaning.
            None => {
                let skipped = self.skip(false)?;
                let is_wild = |name: &str| {
                    name == "immediate" || name.starts_with("include") || name.starts_with("require")
                };
                if self.definition.is_some() || skipped.iter().any(|name| is_wild(name)) {
                    return None;
                }
                let mut follows_definer = false;
                for name in skipped {
                    let known = self.find(&name).or_else(|| self.number(&name));
                    let is_defined = std::mem::replace(
                        &mut follows_definer,
                        name == ":" || known.is_some_and(|it| it.child.is_some()),
                    );
                    self.base = self.base.max(if name == "hex" || name == "base" { 16 } else { 10 });
                    self.reorders |= REORDERING.contains(&name.as_str());
                    if known.is_none() || is_defined {
                        self.own.insert(name, Meaning { reading: Reading::Anything, ..Meaning::default() });
                    }
                }
                self.last = Last::Other;
            }
        }
        Some(())
    }

    /// Passes over the rest of an `[if]`, or of its first part, and gives the names there.
    fn skip(&mut self, stops_at_else: bool) -> Option<Vec<String>> {
        let (mut depth, mut names) = (0, Vec::new());
        loop {
            let name = self.source()?.token()?.name();
            match name.as_str() {
                "[if]" | "[ifdef]" | "[ifndef]" | "[ifundef]" => depth += 1,
                "[else]" if depth == 0 && stops_at_else => return Some(names),
                "[then]" | "[endif]" if depth == 0 => return Some(names),
                "[then]" | "[endif]" => depth -= 1,
                _ => names.push(name),
            }
        }
    }

    /// Reads a file once, however often it is included. Twice would find nothing new.
    fn include(&mut self, written: &'a str) -> Step {
        let mut names = self.found.iter().filter(|[name, _]| name == written).map(|[_, in_cart]| in_cart);
        let file = match (names.next(), names.next()) {
            (Some(name), None) => *self.files.iter().find(|file| file.name == name)?,
            (None, _) => File { name: written, path: written, text: library::text(written)? },
            _ => return None,
        };
        if self.included.insert(file.name) {
            self.sources.push(Source::of(file));
        }
        Some(())
    }
}
