//! The console's words, from the one table. Each is its native, with conversions before and after it.

mod conversion;
mod lists;
mod menu;
pub mod reference;
mod saves;
mod tween;

use super::compiler;
use super::op::Op;
use super::tasks;
use crate::lang::build::FileWord;
use crate::machine::input::Button;
use crate::vm::Vm;
use crate::vm::compile::native::{Kind, Native};
use crate::vm::compile::word::{Action, Word};
use crate::vm::data::fault::Outcome;
use crate::words::{self, Topic};
use conversion::Conversion;

/// One of the console's words as Forth has it.
struct Form {
    name: &'static str,
    /// Its stack effect and text, where they don't follow from the table's.
    documentation: Option<(&'static str, &'static str)>,
    /// It has none if the prelude defines it.
    ops: Option<Vec<Op>>,
}

fn table_native(word: &'static Word) -> Option<&'static Native> {
    if let Action::Native(native) = &word.action { Some(native) } else { None }
}

fn native_named(name: &str) -> &'static Native {
    words::named(name).and_then(table_native).expect("Forth's forms are of natives in the table")
}

/// How each argument and result of a word is converted. `any` is for those that may be of any type.
fn conversions(word: &Word, native: &Native, any: [Conversion; 2]) -> [Vec<Conversion>; 2] {
    let names_file = FileWord::named(word.name()).is_some();
    let convert = |kinds: &[Kind], any, string| {
        let conversion = |kind: &Kind| match kind {
            Kind::Number => Conversion::Number,
            Kind::Fraction => Conversion::Float,
            Kind::Bool => Conversion::Flag,
            Kind::Handle(_) | Kind::Block => Conversion::Handle,
            Kind::String => string,
            Kind::Any | Kind::Symbol | Kind::Cell => any,
        };
        kinds.iter().map(conversion).collect()
    };
    let string = if names_file { Conversion::FileName } else { Conversion::Text };
    [convert(native.takes, any[0], string), convert(native.gives, any[1], Conversion::LastingText)]
}

/// What a word's arguments and results of any type are in Forth, unless another form says otherwise.
fn usual_for_any(word: &Word) -> [Conversion; 2] {
    let numbered = [words::input::TOPIC, words::motion::TOPIC];
    let takes_constant = numbered.iter().flat_map(|it| it.words).any(|it| it.name() == word.name());
    [if takes_constant { Conversion::Number } else { Conversion::Text }, Conversion::Number]
}

fn forms(word: &'static Word) -> Vec<Form> {
    use Conversion::{Float, Handle, Number, Text};
    let Some(native) = table_native(word) else { return Vec::new() };
    let converted = |any| Some(conversion::around(native, &conversions(word, native, any)));
    let usual = || Form { name: word.name(), documentation: None, ops: converted(usual_for_any(word)) };
    let other = |name, effect, text, ops| Form { name, documentation: Some((effect, text)), ops };
    let own = |name, effect, text, native| other(name, effect, text, Some(vec![Op::Apply(native)]));
    match word.name() {
        "quit" => Vec::new(),
        "task" => vec![own(
            "task",
            "( xt -- task )",
            "Runs a word on empty stacks of its own, until it first waits.",
            &tasks::TASK,
        )],
        "tween" => vec![own("tween", "( addr to frames curve -- task )", word.text, &tween::TWEEN)],
        "menu-item" => vec![own(
            "menu-item",
            "( c-addr u xt -- )",
            "Adds an entry to the players' menu, whose word runs between frames. An xt of 0 removes it.",
            &menu::MENU_ITEM,
        )],
        "wait" => vec![own("wait", "( frames -- )", word.text, &tasks::WAIT)],
        "wait-until" => vec![
            own(
                "wait-until",
                "( xt -- )",
                "Runs a word now and then once a frame, until it gives true.",
                &tasks::WAIT_UNTIL,
            ),
            own(
                "await",
                "( task -- i*x )",
                "Lets frames go by until a task ends, and gives what it left.",
                &tasks::AWAIT,
            ),
            own("done?", "( task -- flag )", "Whether a task has ended.", &tasks::IS_DONE),
            own("cancel", "( task -- )", "Stops a task.", &tasks::CANCEL),
        ],
        "peek" | "poke" | "bytes" => vec![Form { ops: None, ..usual() }],
        "print" => vec![
            other("print", "( c-addr u x y colour -- )", "Draws text from its top left corner.", usual().ops),
            other(
                "print-number",
                "( n x y colour -- )",
                "Draws a number, in decimal.",
                converted([Number; 2]),
            ),
        ],
        "tile-get" => vec![
            other(
                "tile-get",
                "( map tile c-addr u -- n )",
                "A tile's number or flag with this name, or 0.",
                usual().ops,
            ),
            other(
                "tile-text",
                "( map tile c-addr u -- c-addr u )",
                "A tile's property as text.",
                converted([Text; 2]),
            ),
        ],
        "map-get" => vec![
            other(
                "map-get",
                "( map c-addr u -- n )",
                "The map's own number or flag with this name, or 0.",
                usual().ops,
            ),
            other(
                "map-text",
                "( map c-addr u -- c-addr u )",
                "The map's own property as text.",
                converted([Text; 2]),
            ),
        ],
        "layer-get" => vec![
            other(
                "layer-get",
                "( map c-addr u -- n )",
                "A layer's number or flag with this name, or 0.",
                usual().ops,
            ),
            other(
                "layer-text",
                "( map c-addr u -- c-addr u )",
                "A layer's property as text.",
                converted([Text; 2]),
            ),
        ],
        "tileset-get" => vec![
            other(
                "tileset-get",
                "( map tile c-addr u -- n )",
                "The number or flag with this name of a tile's tileset, or 0.",
                usual().ops,
            ),
            other(
                "tileset-text",
                "( map tile c-addr u -- c-addr u )",
                "The same property as text.",
                converted([Text; 2]),
            ),
        ],
        "tile-shapes" => vec![other(
            "tile-shapes",
            "( map tile -- objects )",
            "A handle to a copy of a tile's collision shapes, measured from its top left corner.",
            usual().ops,
        )],
        "font" => vec![other(
            "font",
            "( sheet first-code | c-addr u -- )",
            word.text,
            Some(vec![Op::CurrentFile, Op::Apply(&conversion::FONT)]),
        )],
        "song" => vec![
            other(
                "song",
                "( c-addr u -- song )",
                "Packs the song file with this literal name into the cart.",
                usual().ops,
            ),
            own("play-song", "( song -- )", "Loops a song, in place of the music so far.", &lists::PLAY_SONG),
            own("play-song-once", "( song -- )", "Plays it only once.", &lists::PLAY_SONG_ONCE),
        ],
        "objects" => vec![
            other("objects", "( map -- objects )", "A handle to a copy of a map's objects.", usual().ops),
            own("object-count", "( objects -- n )", "How many there are.", &lists::LENGTH),
            other(
                "object-get",
                "( objects i c-addr u -- n )",
                "An object's `x`, `y`, `width`, `height`, or another number or flag, or 0.",
                Some(lists::object_property(Number)),
            ),
            other(
                "object-text",
                "( objects i c-addr u -- c-addr u )",
                "An object's `name`, `type` or other property, as text.",
                Some(lists::object_property(Text)),
            ),
        ],
        "art" => vec![own(
            "art",
            "( c-addr u ... rows colour ... colours -- image )",
            "Makes an image from a counted list of strings and one of colours. `0` to `9` and then `a` to `z` pick from the colours, and `.` is transparent.",
            &lists::ART,
        )],
        "canvas" => vec![
            usual(),
            own("free-handle", "( handle -- )", "Lets go of a handle of any kind.", &conversion::FREE_HANDLE),
        ],
        "music" => {
            let on_channel =
                words::named("music-on").into_iter().flat_map(forms).next().and_then(|form| form.ops);
            vec![other("music", "( c-addr u channel -- )", "The same as `music-on`.", on_channel)]
        }
        "music-once" => {
            let ops = conversion::around(&words::sound::MUSIC_ONCE_ON, &[vec![Text, Number], Vec::new()]);
            let text = "Like `music-on`, but the string is played only once.";
            vec![other("music-once", "( c-addr u channel -- )", text, Some(ops))]
        }
        "music-volume" | "sfx-volume" => {
            let ops = conversion::around(native, &[vec![Float], Vec::new()]);
            vec![other(word.name(), "( -- ) ( F: share -- )", word.text, Some(ops))]
        }
        "seed" => {
            vec![
                usual(),
                own("shuffle", "( addr n -- )", "Puts n cells in a random order.", &lists::SHUFFLE),
                other(
                    "min-by",
                    "( addr n xt -- addr' )",
                    "The first of n cells for which xt `( x -- key )` gives the least key, or 0.",
                    None,
                ),
            ]
        }
        "text-map" => vec![own(
            "text-map",
            "( sheet c-addr u ... rows char tile ... pairs -- map )",
            "Makes a map from a counted list of strings, and one of characters with their tiles. `.` and a \
             space are empty, unless they are listed.",
            &lists::TEXT_MAP,
        )],
        "map-path" => vec![
            other(
                "map-path",
                "( map column row column row -- path )",
                "A handle to a shortest four-way path inside the map and round its solid tiles, or 0.",
                converted([Handle; 2]),
            ),
            own("path-length", "( path -- n )", "Its steps, which leave out the start.", &lists::LENGTH),
            own("path-step", "( path i -- column row )", "One of them, from 0.", &lists::PATH_STEP),
        ],
        "save" => vec![
            own("save-cell", "( x c-addr u -- )", "Keeps a cell under a key.", &saves::SAVE_CELL),
            own("save-bytes", "( addr n c-addr u -- )", "Keeps n bytes under a key.", &saves::SAVE_BYTES),
        ],
        "load" => vec![
            own(
                "load-cell",
                "( c-addr u -- x flag )",
                "The cell under a key and true, or 0 and false.",
                &saves::LOAD_CELL,
            ),
            own(
                "load-bytes",
                "( addr n c-addr u -- n' flag )",
                "Copies up to n of the bytes under a key, and gives how many and true, or 0 and false.",
                &saves::LOAD_BYTES,
            ),
        ],
        _ => vec![usual()],
    }
}

fn topics() -> impl Iterator<Item = &'static Topic> {
    words::topics().filter(|topic| topic.is_console)
}

pub fn define_all(vm: &mut Vm) -> Outcome {
    conversion::start(vm);
    for Form { name, ops, .. } in topics().flat_map(|topic| topic.words).flat_map(forms) {
        ops.map(|ops| compiler::define(vm, name.as_bytes(), &ops)).transpose()?;
    }
    for (number, (name, _)) in (0..).zip(words::motion::CURVES) {
        compiler::define(vm, format!("ease-{name}").as_bytes(), &[Op::Literal(number)])?;
    }
    Button::all().try_for_each(|button| {
        let name = if button.key_name().is_some() { button.to_string() } else { format!("btn-{button}") };
        compiler::define(vm, name.as_bytes(), &[Op::Literal(button.offset() as i64)]).map(drop)
    })
}
