//! Maps as grids: written as text, and walked a cell at a time.

use rustc_hash::FxHashMap;

use super::Cells;
use super::maps::{Stored, View, empty_map, store_map};
use crate::vm::compile::native::Argument;
use crate::words::prelude::*;

pub const TOPIC: Topic = Topic { title: "Grids", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "text-map ( sheet rows legend -- map )",
        "Makes a map from strings, a character a cell. The legend is a table from characters to the sheet's \
         cells. `.` and a space are empty, unless it has them.",
        (r##"16 8 canvas 8 8 sheet [ "#.~" ] [ "#" 0 "~" 1 ] text-map 2 0 mget ."##, "1.0"),
        native!(|vm, sheet: Cells, rows: BlockId, legend: BlockId| -> Handle<Stored> {
            text_map(vm, sheet, rows, legend)?
        }),
    ),
    word(
        "solid? ( map column row -- bool )",
        "Whether any layer has a tile there whose `solid` property is set. Off the map is open.",
        (r#""level.tmx" tilemap  dup 0 1 solid? .  0 0 solid? ."#, "True False"),
        native!(|vm, view: View, column: f64, row: f64| -> bool {
            view.map(&vm.heap)?.is_solid_at(view.layer, column, row)
        }),
    ),
    word(
        "map-path ( map column row column row -- list )",
        "A shortest four-way path inside the map and round its solid tiles, as `[ column row ]` steps \
         without the start. Undefined if there is none.",
        (r#""level.tmx" tilemap 0 0 2 0 map-path ."#, "[ [ 1.0 0.0 ] [ 2.0 0.0 ] ]"),
        native!(|vm, view: View, column: f64, row: f64, to_column: f64, to_row: f64| -> Option<Vec<Value>> {
            let path = view.map(&vm.heap)?.path(view.layer, (column, row), (to_column, to_row));
            path.map(|steps| step_lists(vm, &steps)).transpose()?
        }),
    ),
];

fn step_lists(vm: &mut Vm, steps: &[[i64; 2]]) -> Outcome<Vec<Value>> {
    let bytes = Heap::block_bytes(2).saturating_mul(steps.len());
    vm.heap.reserve(bytes.saturating_add(Heap::block_bytes(steps.len())))?;
    let list = |step: &[i64; 2]| {
        let step = step.map(|part| vm.number(part as f64));
        Value::block(vm.heap.new_block(&step))
    };
    Ok(steps.iter().map(list).collect())
}

/// The tile that each character stands for, where -1 is none.
fn read_legend(vm: &Vm, legend: BlockId) -> Outcome<FxHashMap<char, f64>> {
    let (pairs, []) = vm.heap.items(legend).as_chunks::<2>() else {
        return Err(Fault::argument("The legend is not a table, since its length is odd"));
    };
    let mut tiles = FxHashMap::from_iter([('.', -1.0), (' ', -1.0)]);
    // Backwards, since a table's first match wins.
    for &[mark, tile] in pairs.iter().rev() {
        let mark = vm.text(Str::take(vm, mark)?);
        let not_one = |_| Fault::argument(format!("The legend has {mark:?}, which is not one character"));
        tiles.insert(mark.parse().map_err(not_one)?, f64::take(vm, tile)?);
    }
    Ok(tiles)
}

fn text_map(vm: &mut Vm, sheet: Cells, rows: BlockId, legend: BlockId) -> Outcome<Handle<Stored>> {
    let (tiles, rows) = (read_legend(vm, legend)?, vm.heap.items(rows));
    let text_of = |&row: &Value| Str::take(vm, row).map(|row| vm.text(row));
    let width = rows.first().map(text_of).transpose()?.map_or(0, |first| first.chars().count());
    let mut map = empty_map(&vm.heap, sheet, width as f64, rows.len() as f64)?;
    for (row, text) in rows.iter().map(text_of).enumerate() {
        let (text, number) = (text?, row + 1);
        let length = text.chars().count();
        if length != width {
            return Err(Fault::argument(format!("Row {number} is {length} wide, but the first is {width}")));
        }
        for (column, mark) in text.chars().enumerate() {
            let unknown = || Fault::argument(format!("Row {number} has {mark:?}, which the legend lacks"));
            let tile = *tiles.get(&mark).ok_or_else(unknown)?;
            let at_mark = |why| Fault::argument(format!("Row {number} has {mark:?}, but {why}"));
            map.mset(None, column as f64, row as f64, tile).map_err(at_mark)?;
        }
    }
    store_map(&mut vm.heap, map, sheet)
}
