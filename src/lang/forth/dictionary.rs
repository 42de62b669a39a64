//! Words and word lists. They are outside the console's memory, so nothing that a program stores can spoil them.

use std::cell::Cell;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::exception::{self, throw};
use super::op::Op;
use crate::cart::Place;
use crate::limits;
use crate::vm::compile::routine::FunctionId;
use crate::vm::compile::shortcuts::FIRST_TOKEN;
use crate::vm::data::fault::{Cause, Fault, Outcome};

pub const LONGEST_NAME: usize = 255;
pub const LONGEST_ORDER: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(u32);

impl WordId {
    /// Its execution token, which is also its name token.
    pub fn token(self) -> i64 {
        FIRST_TOKEN + i64::from(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListId(u32);

impl ListId {
    pub const FORTH: Self = Self(0);
    /// The built-in words that only the prelude uses. Their names are in brackets.
    const HELPERS: Self = Self(1);
    /// The built-in words that came after the first release. See [`super::later`].
    pub const LATER: Self = Self(2);
    /// It is searched last wherever `FORTH` is searched.
    pub const ROOT: Self = Self(3);

    pub const fn cell(self) -> i64 {
        self.0 as i64 + 1
    }
}

/// What a word keeps at its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    Created,
    Value,
    DoubleValue,
    FloatValue,
    Deferred,
}

#[derive(Clone)]
pub struct Word {
    pub name: Rc<[u8]>,
    /// What compiling it adds to a definition.
    pub ops: Rc<[Op]>,
    pub body: Option<(Body, i64)>,
    pub is_immediate: bool,
    pub is_compile_only: bool,
    /// What `execute` calls, and what `catch` does, each made when it is first needed.
    pub functions: [Cell<Option<FunctionId>>; 2],
    /// Where its definition starts, and the line that it ends on.
    pub place: Place,
    pub last_line: u32,
    /// Where data space ended before it was defined.
    pub here: i64,
    /// The Forth that defines it, if it is a built-in word that has not been compiled yet.
    pub pending: Option<&'static str>,
    /// Its word list once it can be found, and the word of the same name that it hides there.
    entry: Option<(ListId, Option<WordId>)>,
}

impl Word {
    pub fn new(name: &[u8], ops: &[Op], place: Place, here: i64) -> Self {
        Self {
            name: name.into(),
            ops: ops.into(),
            body: None,
            is_immediate: false,
            is_compile_only: false,
            functions: functions_of(ops),
            place,
            last_line: place.line,
            here,
            pending: None,
            entry: None,
        }
    }

    pub fn set_ops(&mut self, ops: &[Op]) {
        (self.ops, self.functions) = (ops.into(), functions_of(ops));
    }

    /// The function of a colon definition, or another that has been made for the word.
    #[inline]
    pub fn own_function(&self) -> Option<FunctionId> {
        self.functions[0].get()
    }

    pub fn text(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.name)
    }
}

fn functions_of(ops: &[Op]) -> [Cell<Option<FunctionId>>; 2] {
    [if let [Op::Call(function)] = *ops { Some(function) } else { None }, None].map(Cell::new)
}

fn is_helper(name: &[u8]) -> bool {
    matches!(name, [b'(', .., b')']) && name != b"(local)"
}

#[cold]
fn invalid_token(token: i64) -> Fault {
    let fault =
        Fault::new(Cause::Exception(exception::INVALID_ADDRESS), format!("Invalid execution token {token}"));
    if token == 0 { fault.hint("a deferred word has none until `is` gives it one") } else { fault }
}

#[derive(Clone, Default)]
struct List {
    name: Option<Rc<[u8]>>,
    is_case_sensitive: bool,
    /// By name, which is in lower case unless the list is case-sensitive.
    words: FxHashMap<Rc<[u8]>, WordId>,
}

impl List {
    fn named(name: &[u8]) -> Self {
        Self { name: Some(name.into()), ..Self::default() }
    }

    fn key(&self, name: &Rc<[u8]>) -> Rc<[u8]> {
        let is_key = self.is_case_sensitive || !name.iter().any(u8::is_ascii_uppercase);
        if is_key { name.clone() } else { name.to_ascii_lowercase().into() }
    }
}

#[derive(Clone)]
pub struct Dictionary {
    words: Vec<Word>,
    lists: Vec<List>,
    /// The list that is searched first is last.
    pub order: Vec<ListId>,
    pub current: ListId,
    /// How many words are built in, once all of them are there.
    built_in: Option<usize>,
    /// A pending word is being compiled, so only built-in words can be found.
    pub is_in_prelude: bool,
}

impl Default for Dictionary {
    fn default() -> Self {
        let lists = vec![List::named(b"Forth"), List::default(), List::default(), List::named(b"Root")];
        let order = vec![ListId::HELPERS, ListId::FORTH];
        Self { words: Vec::new(), lists, order, current: ListId::FORTH, built_in: None, is_in_prelude: false }
    }
}

impl Index<WordId> for Dictionary {
    type Output = Word;

    fn index(&self, word: WordId) -> &Word {
        &self.words[word.0 as usize]
    }
}

impl IndexMut<WordId> for Dictionary {
    fn index_mut(&mut self, word: WordId) -> &mut Word {
        &mut self.words[word.0 as usize]
    }
}

impl Dictionary {
    /// Makes the words so far the built-in ones, and takes their helpers out of the search order.
    pub fn seal(&mut self) {
        (self.built_in, self.order) = (Some(self.words.len()), vec![ListId::FORTH; 2]);
    }

    pub fn is_built_in(&self, word: WordId) -> bool {
        self.is_in_prelude || self.built_in.is_none_or(|count| (word.0 as usize) < count)
    }

    /// The word that will be added next.
    pub fn next(&self) -> WordId {
        WordId(self.words.len() as u32)
    }

    /// The newest word, unless it is one that a program may not change.
    pub fn latest(&self) -> Outcome<WordId> {
        let newest = self.words.len().checked_sub(1).filter(|&index| index >= self.built_in.unwrap_or(0));
        let none = || Fault::new(Cause::Exception(exception::UNSUPPORTED), "No word has been defined yet");
        newest.map(|index| WordId(index as u32)).ok_or_else(none)
    }

    pub fn latest_mut(&mut self) -> Outcome<&mut Word> {
        self.latest().map(|word| &mut self[word])
    }

    /// Every word, oldest first.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = (WordId, &Word)> {
        self.words.iter().enumerate().map(|(index, word)| (WordId(index as u32), word))
    }

    #[inline]
    pub fn word_of(&self, token: i64) -> Option<WordId> {
        let index = token.wrapping_sub(FIRST_TOKEN) as u64;
        (index < self.words.len() as u64).then_some(WordId(index as u32))
    }

    #[inline]
    pub fn of_token(&self, token: i64) -> Outcome<WordId> {
        self.word_of(token).ok_or_else(|| invalid_token(token))
    }

    /// Adds a word that can't be found until it is revealed.
    pub fn add(&mut self, word: Word) -> Outcome<WordId> {
        self.check_room()?;
        if word.name.len() > LONGEST_NAME {
            return Err(throw(exception::NAME_TOO_LONG));
        }
        self.words.push(Word { entry: None, ..word });
        Ok(WordId(self.words.len() as u32 - 1))
    }

    pub fn reveal(&mut self, word: WordId, mut list: ListId) {
        let name = &self[word].name;
        if self.built_in.is_none() && list != ListId::LATER && is_helper(name) {
            list = ListId::HELPERS;
        }
        if !name.is_empty() && self[word].entry.is_none() {
            let key = self.lists[list.0 as usize].key(name);
            let hidden = self.lists[list.0 as usize].words.insert(key, word);
            self[word].entry = Some((list, hidden));
        }
    }

    /// Moves a built-in word out of `FORTH`.
    pub fn make_later(&mut self, word: WordId) {
        let name = self[word].name.clone();
        self.lists[ListId::FORTH.0 as usize].words.remove(&name);
        self[word].entry = None;
        self.reveal(word, ListId::LATER);
    }

    /// Gives a pending word the meaning of the newest, which is removed.
    pub fn fulfil(&mut self, pending: WordId) {
        if let Some(new) = self.words.pop() {
            let Word { name, here, entry, .. } = self[pending].clone();
            self[pending] = Word { name, here, entry, ..new };
        }
    }

    /// Removes a word and all that are newer.
    pub fn forget(&mut self, oldest: WordId) {
        for word in self.words.split_off(oldest.0 as usize).into_iter().rev() {
            let Some((list, _)) = word.entry else { continue };
            let list = &mut self.lists[list.0 as usize];
            let (key, words) = (list.key(&word.name), &mut list.words);
            words.remove(&key);
            if let Some((_, Some(hidden))) = word.entry.filter(|&(_, hidden)| hidden < Some(oldest)) {
                words.insert(key, hidden);
            }
        }
    }

    pub fn find(&self, name: &[u8]) -> Option<WordId> {
        if self.is_in_prelude {
            return self.find_built_in(name);
        }
        self.find_among(&self.order, name).or_else(|| self.find_behind_forth(ListId::ROOT, name))
    }

    pub fn find_later(&self, name: &[u8]) -> Option<WordId> {
        match self.is_in_prelude {
            true => self.find_among(&[ListId::LATER], name),
            false => self.find_behind_forth(ListId::LATER, name).filter(|_| !is_helper(name)),
        }
    }

    fn find_behind_forth(&self, list: ListId, name: &[u8]) -> Option<WordId> {
        self.order.contains(&ListId::FORTH).then(|| self.find_among(&[list], name))?
    }

    /// Those that a program can use, newest first.
    pub fn later_words(&self) -> impl Iterator<Item = &Word> {
        let is_later = |word: &&Word| word.entry.is_some_and(|(list, _)| list == ListId::LATER);
        self.words.iter().rev().filter(is_later).filter(|word| !is_helper(&word.name))
    }

    pub fn find_among(&self, lists: &[ListId], name: &[u8]) -> Option<WordId> {
        let mut buffer = [0; LONGEST_NAME];
        let key = buffer.get_mut(..name.len())?;
        key.copy_from_slice(name);
        key.make_ascii_lowercase();
        let mut lists = lists.iter().rev().map(|list| &self.lists[list.0 as usize]);
        lists.find_map(|list| list.words.get(if list.is_case_sensitive { name } else { key }).copied())
    }

    /// A built-in word, whatever has hidden it since.
    pub fn find_built_in(&self, name: &[u8]) -> Option<WordId> {
        let newest = self.find_among(&[ListId::HELPERS, ListId::FORTH], name);
        std::iter::successors(newest, |&word| self[word].entry?.1)
            .find(|&word| self.built_in.is_none_or(|count| (word.0 as usize) < count))
    }

    /// The newest word of a list that is older than `newer`. Hidden ones count.
    pub fn before(&self, list: ListId, newer: WordId) -> Option<WordId> {
        let older = &self.words[..self.words.len().min(newer.0 as usize)];
        let index = older.iter().rposition(|word| word.entry.is_some_and(|(own, _)| own == list))?;
        Some(WordId(index as u32))
    }

    /// The names in the search order, in no order.
    pub fn names(&self) -> Vec<String> {
        let is_first = |(index, list): &(usize, &ListId)| !self.order[..*index].contains(list);
        let lists = self.order.iter().enumerate().filter(is_first);
        let words = lists.flat_map(|(_, list)| self.lists[list.0 as usize].words.values());
        words
            .map(|&word| &self[word])
            .chain(self.later_words())
            .map(|word| word.text().into_owned())
            .collect()
    }

    pub fn add_list(&mut self, name: Option<Rc<[u8]>>, is_case_sensitive: bool) -> Outcome<ListId> {
        self.check_room()?;
        self.lists.push(List { name, is_case_sensitive, ..List::default() });
        Ok(ListId(self.lists.len() as u32 - 1))
    }

    pub fn list(&self, cell: i64) -> Outcome<ListId> {
        let index =
            u32::try_from(cell.wrapping_sub(1)).ok().filter(|&index| (index as usize) < self.lists.len());
        let invalid =
            || Fault::new(Cause::Exception(exception::INVALID_ADDRESS), format!("Invalid word list {cell}"));
        index.map(ListId).filter(|&list| list != ListId::LATER).ok_or_else(invalid)
    }

    pub fn list_name(&self, list: ListId) -> String {
        let name = self.lists[list.0 as usize].name.as_deref();
        name.map_or_else(|| format!("<{}>", list.cell()), |name| String::from_utf8_lossy(name).into_owned())
    }

    fn check_room(&self) -> Outcome {
        if self.words.len() + self.lists.len() < limits::FORTH_WORDS {
            return Ok(());
        }
        let hint = format!("it holds {} words and word lists", limits::FORTH_WORDS);
        Err(throw(exception::DICTIONARY_OVERFLOW).hint(hint))
    }
}
