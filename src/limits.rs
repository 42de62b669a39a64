//! Every limit, each with its reason. A test checks that `docs/reference/limits.md` gives each one's value.
//! The 16-bit profiles have less of some things, by design: see `machine::profile`.

const MB: usize = 1 << 20;

/// All the source files of one program. The largest games are a few hundred kilobytes.
pub const SOURCE_BYTES: usize = 16 * MB;
/// Blocks inside blocks in source or code. The compiler recurses once a level.
pub const NESTING: usize = 200;
/// Source files in one program.
pub const INCLUDES: usize = 1_000;
/// A cart of the largest profile. Carts are not compressed, so this is also its unpacked size.
pub const CART_BYTES: usize = 16 * MB;
/// The data stack. Collecting a screen's worth of values fits.
pub const STACK_VALUES: usize = 65_536;
/// Calls in progress. A recursive flood fill of the whole screen fits.
pub const CALL_DEPTH: usize = 100_000;
/// Variables and reserved bytes, all of which a job copies.
pub const MEMORY_BYTES: usize = 16 * MB;
/// All of a console: the heaps, code, tasks and variables of every context, and what jobs hold.
/// A game with a full heap can still start a job, and with the allocator's own use it is about 1 GB.
pub const CONSOLE_BYTES: usize = 640 * MB;
/// The blocks, strings, images and maps of one context.
pub const HEAP_BYTES: usize = 256 * MB;
/// An asset file before it is decoded.
pub const ASSET_FILE_BYTES: usize = 64 * MB;
/// An input script or a config file. A day of frantic play is about half of this.
pub const SCRIPT_BYTES: usize = 64 * MB;
/// Either side of an image or a canvas, so that the largest takes 16 MB.
pub const IMAGE_SIDE: usize = 4_096;
/// The frames of one animated image, and its tags. Finding the frame to show goes through them.
pub const IMAGE_FRAMES: usize = 4_096;
/// The characters of one font: nearly all that Unicode has.
pub const FONT_GLYPHS: usize = 131_072;
/// The cells of a map, over all its layers.
pub const MAP_CELLS: usize = 4 * MB;
/// The objects, properties and layers of a map. A byte or two in a cart can take 640 in memory.
pub const MAP_ITEMS: usize = 250_000;
/// How many cells from its origin an infinite map reaches, so that its places in cells fit 32 bits.
pub const MAP_REACH: i64 = 1 << 24;
/// Elements inside elements in a Tiled file. Reading them recurses, and real maps are under ten deep.
pub const TILED_NESTING: usize = 48;
/// A recording's rate: the highest that audio hardware records at.
pub const SAMPLE_HERTZ: u32 = 768_000;
/// One recording of sound: nearly three minutes at 48 kHz, which fills a cart.
pub const SAMPLE_FRAMES: usize = 8 * MB;
/// The notes and commands of one MML string.
pub const MML_EVENTS: usize = 65_536;
/// Repeats inside repeats in MML.
pub const MML_NESTING: usize = 16;
/// All that one cart has saved.
pub const SAVE_BYTES: usize = MB;
/// A save file: room for the lengths of tiny entries, and for the keys of two copies of a game together.
pub const SAVE_FILE_BYTES: usize = 8 * SAVE_BYTES;
/// What `--wav` writes. A WAV file counts its bytes in 32 bits, which is a little over this.
pub const WAV_HOURS: usize = 12;
/// Jobs that have been spawned and have not finished. Each holds a copy of the variables.
pub const QUEUED_JOBS: usize = 10_000;
/// Distinct names, symbols and literal strings, which are never collected.
pub const NAMES: usize = 1 << 21;
/// The text of those names.
pub const NAME_BYTES: usize = 64 * MB;
/// The values that one block holds in its own variables at once.
pub const REGISTERS: usize = 8_192;
/// Tokens in one program. Each takes about a hundred bytes once it is lowered.
pub const TOKENS: usize = 2 * MB;
/// Files packed into one cart.
pub const ASSETS: usize = 10_000;
/// Lowered code, and blocks that were put together at run time and then called.
pub const CODE_BYTES: usize = 256 * MB;
/// The text of one printed value. Blocks that share blocks can be far longer printed than stored.
pub const PRINTED_BYTES: usize = 64 * MB;
/// The copies of variables that queued jobs hold.
pub const QUEUED_JOB_BYTES: usize = 256 * MB;
/// What a job may print, which is kept until the job is delivered.
pub const JOB_OUTPUT_BYTES: usize = 16 * MB;
/// What finished jobs have given and printed, until it is delivered. From then on the heap counts it.
pub const JOB_RESULT_BYTES: usize = 256 * MB;
/// The strings of one sort, which can't be interrupted. Only a list that repeats long strings has so much.
pub const SORTED_BYTES: usize = 512 * MB;
/// The names of all the blocks of a program, each counted for every block that it is inside.
pub const NAMES_IN_BLOCKS: usize = 4 * TOKENS;
/// The message of an error at run time. A longer one is cut, since it may quote a string of any length.
pub const MESSAGE_BYTES: usize = 4_096;
/// A name or a string where a message or a listing shows it. A longer one is cut.
pub const QUOTED_CHARACTERS: usize = 1_000;
/// Typed characters that the program has not read yet. More are dropped.
pub const TYPED_CHARACTERS: usize = 4_096;
/// The registers of all the calls in progress: forty each for the deepest chain of calls.
pub const REGISTER_FILE: usize = 4 * MB;
/// The host's stack that compiled calls may take. Deeper ones move to the heap, so any thread will do.
pub const COMPILED_STACK_BYTES: usize = 524_288;
/// Tasks that have been started and have not ended. All of them waking fits in a frame.
pub const TASKS: usize = 100_000;
/// The stacks and calls of all the tasks that are waiting.
pub const TASK_BYTES: usize = 128 * MB;
/// Tasks that are each starting the next. Every one takes some of the host's stack.
pub const TASK_NESTING: usize = 64;
/// Background contexts, however many cores there are. Each has its own stacks and heap.
pub const BACKGROUND_CONTEXTS: usize = 8;
/// A cart's assets once they are decoded. A few bytes can stand for a large image or map.
pub const UNPACKED_BYTES: usize = 128 * MB;
/// The frames of one game test, over four hours of play, so that a bot that never wins still ends.
pub const TEST_FRAMES: u64 = 1_000_000;
/// The moments that rewinding keeps. With the frames kept for a GIF, the past takes under 100 MB.
pub const REWIND_BYTES: usize = 48 * MB;
/// The snapshots that the debugger goes back from.
pub const DEBUGGER_BYTES: usize = 128 * MB;
/// A game's own entries in the players' menu. More would bury the console's own.
pub const MENU_ITEMS: usize = 12;
/// The text of one. That is more than the menu has room to show.
pub const MENU_ITEM_CHARACTERS: usize = 100;
/// The carts of one folder that the launcher shows. It keeps about 100 KB of pictures for each.
pub const LAUNCHER_CARTS: usize = 500;
/// The pixels of a picture in the editors, or the cells in all of a map's layers. Each takes 8 bytes of the heap.
pub const EDITED_CELLS: usize = 1 << 22;
/// The same, over all the files that they have open. It leaves most of the heap for the history.
pub const OPEN_CELLS: usize = 3 << 22;
/// The files and folders that the editors look through for a game's own. They look again every two seconds.
pub const LISTED_FILES: usize = 2_000;
/// A line of standard input. A longer one comes in parts.
pub const LINE_BYTES: usize = MB;
/// Machine code from the JIT. Past it, what is not compiled yet stays interpreted.
pub const COMPILED_BYTES: usize = 64 * MB;
/// Standard Forth's data space: as much as X-Forth's variables and bytes.
pub const FORTH_DATA_BYTES: usize = 16 * MB;
/// What `allocate` has to give: as much as X-Forth's heap.
pub const FORTH_HEAP_BYTES: usize = 256 * MB;
/// Standard Forth's words and word lists. The largest systems have some tens of thousands.
pub const FORTH_WORDS: usize = 500_000;
/// The return stack of the Forth words that play with it. Other words keep theirs in registers.
pub const FORTH_RETURN_CELLS: usize = 65_536;
/// A Forth string that is given to a word as a name or as text, of which the host makes copies.
pub const FORTH_TEXT_BYTES: usize = MB;
/// The files that a Forth program has open, well under what systems allow a process.
pub const FORTH_OPEN_FILES: usize = 200;
