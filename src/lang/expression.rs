//! Code that a debugger runs where a program has stopped, with the local names that are there.

use std::rc::Rc;

use super::build::Files;
use super::diagnostic::Error;
use super::explain::explain;
use super::{forth, prompt};
use crate::cart::Language;
use crate::vm::Vm;
use crate::vm::compile::template::TemplateId;
use crate::vm::data::fault::Outcome;
use crate::vm::data::value::Value;
use crate::vm::engine::flow::Flow;

/// It is built once, since a breakpoint's condition may run very often.
#[derive(Clone)]
pub enum Expression {
    XForth(TemplateId),
    Forth(Rc<str>),
}

impl Expression {
    pub fn build(vm: &Vm, text: &str, files: &dyn Files) -> Result<Self, Error> {
        match vm.blueprint.language {
            Language::XForth => {
                let built = prompt::build(vm, text, files)?;
                let tokens =
                    vm.program.load(&built.contents, &built.sources).map_err(|fault| explain(vm, &fault))?;
                Ok(Self::XForth(vm.program.add_template(tokens)))
            }
            Language::Forth => Ok(Self::Forth(text.into())),
            Language::Goforth | Language::Draft => {
                Err(Error::new("Only X-Forth and standard Forth can be evaluated"))
            }
        }
    }

    pub fn run(&self, vm: &mut Vm, locals: &[(String, Value)]) -> Outcome<Flow> {
        let local = |name: &str| locals.iter().find(|(own, _)| own == name).map(|&(_, value)| value);
        match self {
            &Self::XForth(template) => vm.call_template(template, |vm, name| local(vm.program.name(name))),
            Self::Forth(text) => {
                let spelled = |word: &str| {
                    local(word).map_or(word.to_owned(), |cell| format!("#{}", cell.bits().cast_signed()))
                };
                forth::query(vm, &text.split(' ').map(spelled).collect::<Vec<String>>().join(" "))
            }
        }
    }
}
