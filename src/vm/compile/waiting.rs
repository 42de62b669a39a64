//! Which code a task may be in the middle of when the program is reloaded.
//!
//! Such code can't be replaced, but it should call the new version of each word. So while a program may be
//! reloaded, a block that waits looks the program's names up as it reaches them, and has none built in.

use rustc_hash::FxHashSet;

use super::dictionary::Binding;
use super::program::Name;
use super::template::{Element, TemplateId, Token};
use super::word::{Action, Rule};
use crate::vm::Vm;

impl Vm {
    /// The names that a block has to look up as it runs.
    pub(super) fn names_to_follow(&self, template: TemplateId) -> Vec<Name> {
        if !self.state.record.may_be_reloaded() || !self.may_wait(template) {
            return Vec::new();
        }
        let is_followed = |name: &Name| match self.dictionary.get(*name) {
            Binding::Word(_) | Binding::Block(_) => true,
            // Looking a constant up is a call, and these profiles count calls exactly.
            Binding::Constant(_) => !self.is_16_bit,
            Binding::Unbound | Binding::Builtin(_) | Binding::Variable(_) => false,
        };
        self.program.template(template).free.iter().copied().filter(is_followed).collect()
    }

    /// Whether a block, or a word that it names, uses a word that waits.
    fn may_wait(&self, template: TemplateId) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![template]);
        while let Some(template) = pending.pop() {
            let tokens = &self.program.template(template).tokens;
            for (index, token) in tokens.iter().enumerate() {
                let inner = match token.element {
                    Element::Nested(inner) if !self.runs_block_later(tokens.get(index + 1)) => inner,
                    Element::Word(name, _) => match self.dictionary.get(name) {
                        Binding::Word(definition) => self.program.closure(definition.closure).template,
                        Binding::Builtin(word) if matches!(word.action, Action::Native(it) if it.waits) => {
                            return true;
                        }
                        _ => continue,
                    },
                    Element::Nested(_) | Element::Constant(_) => continue,
                };
                pending.extend(seen.insert(inner).then_some(inner));
            }
        }
        false
    }

    fn runs_block_later(&self, token: Option<&Token>) -> bool {
        let Some(Element::Word(name, _)) = token.map(|token| token.element) else { return false };
        matches!(self.dictionary.get(name), Binding::Builtin(word) if matches!(word.rule, Rule::RunsLater))
    }
}
