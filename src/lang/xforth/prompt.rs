//! X-Forth at the prompt.

use std::ops::Range;

use super::lexer::{Lexer, Token};
use crate::lang::build::Built;
use crate::lang::prompt::{Colour, Prompt};
use crate::vm::Vm;
use crate::vm::data::fault::Outcome;
use crate::vm::engine::flow::Flow;

pub struct XForth;

impl Prompt for XForth {
    fn evaluate(&self, vm: &mut Vm, entry: &Built) -> Outcome<Flow> {
        let file = vm.program.files.count() as u32;
        let tokens = vm.program.load(&entry.contents, &entry.sources)?;
        vm.run_entry(file, tokens)
    }

    fn reply(&self, vm: &mut Vm) -> Outcome<String> {
        vm.spell_stack()
    }

    fn is_incomplete(&self, entry: &str) -> bool {
        let mut open = 0_usize;
        for lexeme in Lexer::new(entry, 0) {
            match lexeme.map(|lexeme| lexeme.token) {
                Ok(Token::Open) => open += 1,
                Ok(Token::Close) if open == 0 => return false,
                Ok(Token::Close) => open -= 1,
                Ok(_) => {}
                Err(mistake) => return mistake.is_unfinished,
            }
        }
        open > 0
    }

    fn names(&self, vm: &Vm) -> Vec<String> {
        let own = vm.dictionary.entries().into_iter().map(|(name, _)| name);
        let names = own.chain(vm.program.builtins.iter().map(|&(name, _)| name));
        names.map(|name| vm.program.name(name).to_owned()).collect()
    }

    fn separates(&self, letter: char) -> bool {
        letter.is_whitespace() || matches!(letter, '[' | ']' | '"')
    }

    fn colours(&self, entry: &str) -> Vec<(Range<usize>, Colour)> {
        let (mut colours, mut end) = (Vec::new(), 0);
        for lexeme in Lexer::new(entry, 0) {
            let Ok(lexeme) = lexeme else {
                let is_note = entry[end..].trim_start().starts_with('(');
                colours.push((end..entry.len(), if is_note { Colour::Comment } else { Colour::Text }));
                break;
            };
            end = lexeme.span.end;
            let colour = match lexeme.token {
                Token::Open | Token::Close => continue,
                Token::Number(_) | Token::Word("True" | "False" | "Undefined") => Colour::Number,
                Token::Text(_) => Colour::Text,
                Token::Symbol(_) => Colour::Symbol,
                Token::Note(_) | Token::Comment => Colour::Comment,
                Token::Word(_) => Colour::Word,
            };
            colours.push((lexeme.span, colour));
        }
        colours
    }
}
