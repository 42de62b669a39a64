//! The built-in words that came after the first release, which must not get in an older program's way.
//!
//! They are in a word list of their own. The text interpreter looks there only when a name is neither in the
//! search order nor a number. And a program that asks, as in `[undefined] wait [if] : wait ms ; [then]`, is
//! not told of one that it defines itself.

use super::dictionary::{ListId, Word, WordId};
use super::{dictionary, forth, scanner};
use crate::cart::{AssetKind, Place};
use crate::vm::Vm;
use crate::vm::compile::program::Lines;
use crate::vm::data::fault::Outcome;

/// The console's words in the first release, besides its buttons and keys. This list never grows.
const FIRST_CONSOLE_WORDS: &str = "rnd random seed screen pads data peek16 poke16 memcpy memset data-peek frame \
    time flip cls wipe pset pget paint line rect rectfill oval ovalfill circle circlefill tri trifill print \
    print-number text-width text-scale font font-reset camera clip noclip pal screen-pal pal-reset dither target \
    target-screen blit blit-part blit-stretch spr spr-flip spr-turn line-texture tri-texture image art canvas \
    free-handle width height sget sheet sprite-count tilemap new-map draw-map layer mget mset map-size tile-size \
    objects object-count object-get object-text tile-get tile-text map-get map-text overlap? map-move solid \
    file-bytes file-text btn btnp btnr key-down? key-pressed? key-released? mouse wheel tone sfx sfx-on music \
    music-on music-pause music-resume sample play-sample silence playing? save-cell save-bytes load-cell load-bytes";

/// Sorts the console's words, which are all those from `first` on.
pub fn sort_console_words(vm: &mut Vm, first: WordId) {
    let old: rustc_hash::FxHashSet<&[u8]> = FIRST_CONSOLE_WORDS.split(' ').map(str::as_bytes).collect();
    let is_button =
        |name: &[u8]| name.starts_with(b"key-") || (name.starts_with(b"btn-") && name != b"btn-repeat");
    let is_later =
        |(id, word): &(WordId, &Word)| *id >= first && !old.contains(&*word.name) && !is_button(&word.name);
    let words = dictionary(vm);
    let later: Vec<WordId> = words.all().filter(is_later).map(|(id, _)| id).collect();
    later.into_iter().for_each(|word| words.make_later(word));
}

/// Adds the names in `prelude/later.fs`, each with the text that is to be compiled for it.
pub fn declare_pending(vm: &mut Vm) -> Outcome {
    let here = forth(vm).space.here;
    let words = dictionary(vm);
    for definition in include_str!("prelude/later.fs").split("\n: ").skip(1) {
        let (name, body) = definition.split_once(char::is_whitespace).unwrap_or_default();
        let mut word = Word::new(name.as_bytes(), &[], Place::default(), here);
        word.pending = Some(body);
        let word = words.add(word)?;
        words.reveal(word, ListId::LATER);
    }
    Ok(())
}

/// Whether any of the program's source defines the name.
pub fn is_own_name(vm: &Vm, name: &[u8]) -> bool {
    let read = vm.program.files.iter().filter_map(|(_, file)| match &file.lines {
        Lines::Text(text) => Some(&**text),
        Lines::Rebuilt(..) => None,
    });
    let packed = vm.program.assets().filter(|asset| asset.kind == AssetKind::Source);
    let mut texts = read.chain(packed.filter_map(|asset| str::from_utf8(&asset.bytes).ok()));
    texts.any(|text| scanner::defines(text, name))
}
