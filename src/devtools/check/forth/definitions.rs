//! Colon definitions: their start and end, their locals, and the words that act as they are compiled.

use rustc_hash::FxHashMap;

use super::body::{Body, Outcome};
use super::comment::Promise;
use super::glossary::{Meaning, Numbers, Reading};
use super::reader::{Last, Reader, Step};
use super::source::Token;
use crate::Error;

/// Once they are postponed, a word of the program's own has their syntax.
const TAKE_SOURCE: &str = "[ ; does> ['] [char] to is action-of postpone [compile] ]] .\" c\" s\\\" .\\\" abort\" .( \
    [defined] [undefined]";

pub struct Definition<'a> {
    pub name: Option<Token<'a>>,
    comment: Option<&'a str>,
    pub body: Body<'a>,
    pub locals: FxHashMap<String, Meaning>,
    /// What the part before `does>` takes of the source, once that part has ended.
    before_does: Option<Reading>,
}

impl<'a> Reader<'a> {
    /// Follows a built-in word that starts or changes a definition, and says whether it was one.
    pub fn defining_syntax(&mut self, word: &str) -> Option<bool> {
        match word {
            ":" | ":noname" if self.definition.is_none() => {
                let name = if word == ":" { Some(self.source()?.name()?) } else { None };
                let (comment, body) = (self.stack_comment()?, Body::starting_with(0));
                self.flush();
                self.definition =
                    Some(Definition { name, comment, body, locals: FxHashMap::default(), before_does: None });
                self.is_compiling = true;
            }
            "]" => {
                let next = self.source()?.clone().token()?.name();
                let body = &mut self.definition.as_mut()?.body;
                // Anything else between the brackets may have compiled code.
                if !next.ends_with("literal") {
                    body.lose();
                }
                self.is_compiling = true;
            }
            "immediate" => {
                // Its comment may be about the code that it compiles.
                self.pending = None;
                self.own.get_mut(&self.latest)?.is_immediate = true;
            }
            "synonym" => {
                let name = self.source()?.name()?.name();
                let old = self.source()?.clone().name()?.name();
                let meaning = self.named().filter(|it| it.effect.is_some() || !self.is_built_in(&old))?;
                self.define(name, meaning);
            }
            _ => return Some(false),
        }
        Some(true)
    }

    /// The comment that follows a name on its line.
    fn stack_comment(&mut self) -> Option<Option<&'a str>> {
        let mut ahead = *self.source()?;
        let is_comment = ahead.name().is_some_and(|token| token.text == "(") && self.is_built_in("(");
        Some(is_comment.then(|| ahead.comment()))
    }

    /// The same for a word that acts while a definition is being compiled.
    pub fn compiling_syntax(&mut self, name: &str, token: Token<'a>, last: Last<'a>) -> Option<bool> {
        match name {
            ";" => self.end(token)?,
            "[" => self.is_compiling = false,
            "]l" | "literal" => self.apply(0, 1),
            "does>" => {
                let definition = self.definition.as_mut()?;
                let first = std::mem::replace(&mut definition.body, Body::starting_with(1));
                if definition.before_does.is_some() {
                    definition.body.lose();
                }
                definition.before_does.get_or_insert(first.reading);
                definition.locals.clear();
            }
            "recursive" => {
                let name = self.definition.as_ref()?.name?.name();
                self.define(name, Meaning::default());
            }
            "recurse" => {
                let Definition { comment, body, .. } = self.definition.as_mut()?;
                let promise = comment.and_then(|comment| Promise::of(comment, body.numbers));
                body.call(Meaning { effect: promise.and_then(|it| it.exactly()), ..Meaning::default() });
            }
            "postpone" | "[compile]" => {
                let name = self.source()?.clone().name()?.name();
                self.named()?;
                self.postpone(&name)?;
            }
            "]]" => loop {
                match self.source()?.token()?.name().as_str() {
                    "[[" => break,
                    name => self.postpone(name)?,
                }
            },
            "{" | "{:" | "locals|" => self.locals(name)?,
            "?dup" | "?dup-if" => {
                let mut ahead = *self.source()?;
                let branch = if name == "?dup" { ahead.token()?.name() } else { "if".into() };
                if !matches!(branch.as_str(), "if" | "while") || !self.is_built_in(&branch) {
                    return Some(false);
                }
                *self.source()? = ahead;
                self.body()?.branch_on_copy(branch == "while");
            }
            _ => {
                if name == "abort\"" {
                    self.source()?.up_to('"', false);
                }
                let literal = if let Last::Number(number) = last { Some(number) } else { None };
                return Some(self.body()?.control(name, token, literal));
            }
        }
        Some(true)
    }

    fn postpone(&mut self, name: &str) -> Step {
        let reads = self.find(name).is_some_and(|meaning| meaning.reading != Reading::Nothing);
        let has_syntax = TAKE_SOURCE.split_whitespace().any(|it| it == name);
        let reading = if reads || has_syntax { Reading::Anything } else { Reading::Nothing };
        self.body()?.call(Meaning { reading, ..Meaning::default() });
        Some(())
    }

    fn locals(&mut self, opener: &str) -> Step {
        let (mut cells, mut is_taken, mut is_comment) = (1, true, false);
        loop {
            let name = self.source()?.token()?.name();
            match name.as_str() {
                "}" | ":}" => return Some(()),
                "|" if opener == "locals|" => return Some(()),
                _ if is_comment => {}
                "--" => is_comment = true,
                "|" => is_taken = false,
                "\\" => _ = self.source()?.up_to('\n', false),
                "(" => _ = self.source()?.comment(),
                "w:" | "c:" => cells = 1,
                "d:" => cells = 2,
                "f:" => cells = 0,
                "w^" | "c^" | "d^" | "f^" => self.body()?.lose(),
                _ => {
                    let cells = std::mem::replace(&mut cells, 1);
                    let numbers = Numbers { doubles: cells == 2, floats: cells == 0 };
                    let takes = if is_taken { cells } else { 0 };
                    self.body()?.call(Meaning { numbers, ..Meaning::counted(takes, 0) });
                    self.definition.as_mut()?.locals.insert(name, Meaning::counted(0, cells));
                }
            }
        }
    }

    fn end(&mut self, semicolon: Token<'a>) -> Step {
        let Definition { name, comment, mut body, before_does, .. } = self.definition.take()?;
        self.is_compiling = false;
        let (outcome, Body { reading, numbers, child, .. }) = (body.end(semicolon), body);
        let Some(name) = name else {
            return (reading == Reading::Nothing && before_does.is_none()).then_some(());
        };
        let effect = if let Outcome::Counted(effect) = outcome { Some(effect) } else { None };
        if let Some(first) = before_does {
            let child = Some((effect, reading));
            self.define(name.name(), Meaning { reading: first, numbers, child, ..Meaning::default() });
            return Some(());
        }
        let warning = comment.and_then(|comment| {
            let mismatch = mismatch(name, &outcome, &Promise::of(comment, numbers)?)?;
            let said: Vec<&str> = comment.split_whitespace().collect();
            Some(mismatch.hint(format!("the comment of `{}` says ( {} )", name.text, said.join(" "))))
        });
        // Its callers are not blamed for it, so that one mistake is reported once.
        let effect = effect.filter(|_| warning.is_none());
        self.define(name.name(), Meaning { effect, reading, numbers, is_immediate: false, child });
        // The comment of a word that takes source may name that too.
        self.pending = warning.filter(|_| reading == Reading::Nothing);
        Some(())
    }
}

fn mismatch(name: Token, outcome: &Outcome, promise: &Promise) -> Option<Error> {
    match *outcome {
        Outcome::Counted(effect) if !promise.allows(effect) => {
            let (takes, gives) = (effect.takes, effect.gives);
            let cells = if takes == 1 { "cell" } else { "cells" };
            let message = format!(
                "{}: It takes {takes} {cells} and leaves {gives}, which is not what its comment says",
                name.text
            );
            Some(Error::new(message).at(name.location()))
        }
        Outcome::Uneven(meeting) => {
            let message = format!("{}: The paths that meet here leave different depths", name.text);
            Some(Error::new(message).at(meeting.location()))
        }
        _ => None,
    }
}
