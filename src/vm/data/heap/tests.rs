//! The heap against a plain model of it, with a collection always part-way done.

use std::collections::HashMap;
use std::sync::Arc;

use fastrand::Rng;

use super::Heap;
use crate::limits::HEAP_BYTES;
use crate::vm::compile::program::Program;
use crate::vm::data::value::{BlockId, Value, tag};

const ROOTS: usize = 6;

struct World {
    heap: Heap,
    random: Rng,
    roots: [BlockId; ROOTS],
    blocks: HashMap<BlockId, Vec<Value>>,
    strings: HashMap<Value, String>,
    /// How many different keys of each kind there are, and which kinds. These decide the forms that tables take.
    variety: usize,
    kinds: std::ops::Range<u8>,
}

impl World {
    fn new(seed: u64) -> Self {
        let mut heap = Heap::new(Arc::new(Program::new(std::iter::empty())), HEAP_BYTES);
        heap.collect_restlessly();
        heap.allow_all();
        let (roots, mut random) = ([(); ROOTS].map(|()| heap.new_block(&[])), Rng::with_seed(seed));
        let blocks = roots.iter().map(|&root| (root, Vec::new())).collect();
        let variety = [4, 12, 90][random.usize(..3)];
        let kinds = [0..1, 0..2, 1..3, 2..3, 3..4, 3..5, 0..7][random.usize(..7)].clone();
        Self { heap, random, roots, blocks, strings: HashMap::new(), variety, kinds }
    }

    fn string(&mut self, text: String) -> Value {
        let string = self.heap.new_string(text.clone());
        self.strings.insert(string, text);
        string
    }

    fn key(&mut self) -> Value {
        let number = self.random.usize(..self.variety);
        let name = self.heap.program.intern(&format!("key {number}")).unwrap();
        match self.random.u8(self.kinds.clone()) {
            0 => Value::symbol(name),
            1 => Value::literal(name),
            2 => self.string(format!("key {number}")),
            3 => Value::number(number as f64),
            4 => Value::number(number as f64 * -1000.5),
            5 => [Value::TRUE, Value::FALSE, Value::number(f64::NAN), Value::UNDEFINED][number % 4],
            _ => Value::block(self.roots[number % ROOTS]),
        }
    }

    /// Often one that is taken from a block, which is how an object could get away from the collector.
    fn value(&mut self) -> Value {
        let elements = &self.blocks[&self.roots[self.random.usize(..ROOTS)]];
        match self.random.u8(..4) {
            0 | 1 if !elements.is_empty() => elements[self.random.usize(..elements.len())],
            2 => {
                let inside = [self.key(), Value::number(self.random.f64())];
                let block = self.heap.new_block(&inside);
                self.blocks.insert(block, inside.into());
                Value::block(block)
            }
            _ => Value::number(self.random.f64()),
        }
    }

    fn position(&self, table: BlockId, key: Value) -> Option<usize> {
        let text = |value: Value| match value.as_literal() {
            Some(name) => Some(self.heap.program.name(name)),
            None => self.strings.get(&value).map(String::as_str),
        };
        let is_key = |other: Value| match (key.as_number(), other.as_number()) {
            (Some(key), Some(other)) => key == other,
            _ => key == other || (key.is_string() && text(key) == text(other)),
        };
        self.blocks[&table].chunks_exact(2).position(|pair| is_key(pair[0])).map(|pair| 2 * pair)
    }

    fn change(&mut self) {
        let root = self.random.usize(..ROOTS);
        let (block, key, value) = (self.roots[root], self.key(), self.value());
        let (found, mut model) = (self.position(block, key), self.blocks[&block].clone());
        assert_eq!(self.heap.get(block, key), found.map(|pair| model[pair + 1]));
        let index = self.random.usize(..model.len().max(1));
        match (self.random.u8(..200), found) {
            (..110, _) => {
                assert_eq!(self.heap.set(block, key, value).is_ok(), found.is_some() || model.len() % 2 == 0);
                match found {
                    Some(pair) => model[pair + 1] = value,
                    None if model.len() % 2 == 0 => model.extend([key, value]),
                    None => assert_eq!(self.heap.pop(block), model.pop()),
                }
            }
            (..185, _) => {
                self.heap.delete(block, key).unwrap();
                found.into_iter().for_each(|pair| drop(model.drain(pair..pair + 2)));
            }
            (185, _) => {
                self.heap.push(block, key).unwrap();
                model.push(key);
            }
            (186, _) => assert_eq!(self.heap.pop(block), model.pop()),
            (187, _) if !model.is_empty() => {
                self.heap.put(block, index, key);
                model[index] = key;
            }
            (188, _) if !model.is_empty() => {
                self.heap.rearrange(block, 0, |values| values.rotate_left(index & !1)).unwrap();
                model.rotate_left(index & !1);
            }
            (189, _) => {
                self.roots[root] = self.heap.copy_block(block).unwrap();
                self.blocks.insert(self.roots[root], model.clone());
            }
            (190, _) if let Some(inner) = value.as_block() => self.roots[root] = inner,
            (191, _) => {
                let copy = self.heap.lend_copy(block).unwrap();
                assert_eq!(self.heap.items(copy), model);
                self.heap.take_back_copy(copy);
            }
            (192..195, _) => assert_eq!(self.heap.items(block), model),
            _ => {}
        }
        assert_eq!(self.heap.block(block).length(), model.len());
        self.blocks.insert(block, model);
    }

    /// All that the model can reach is in the heap, and is as the model has it.
    fn check(&mut self) {
        let objects = self.heap.reachable(&[&self.roots.map(Value::block)]);
        for &object in &objects {
            let Some(block) = object.as_block() else {
                assert_eq!(self.heap.text(object).unwrap().as_str(), self.strings[&object]);
                continue;
            };
            assert_eq!(self.heap.block(block).clone().items[..], self.blocks[&block]);
            let is_lost =
                |value: &Value| matches!(value.tag(), tag::BLOCK | tag::STRING) && !objects.contains(value);
            assert!(!self.blocks[&block].iter().any(is_lost));
        }
    }
}

#[test]
fn blocks_are_as_a_plain_model_has_them_whatever_the_collector_is_doing() {
    let mut collections = 0;
    for seed in 0..40 {
        let mut world = World::new(seed);
        for turn in 0..2_500 {
            if !world.heap.is_collecting() {
                world.heap.begin_collection(&[&world.roots.map(Value::block)]);
                collections += 1;
            }
            world.change();
            if turn % 50 == 0 {
                world.check();
            }
        }
    }
    assert!((400..50_000).contains(&collections), "{collections} would leave a part of it untested");
}

#[test]
fn a_long_list_that_is_half_scanned_loses_nothing_when_its_elements_move() {
    let mut world = World::new(0);
    let strings: Vec<Value> = (0..3_000).map(|number| world.string(format!("number {number}"))).collect();
    let (heap, list) = (&mut world.heap, world.roots[0]);
    heap.rearrange(list, strings.len(), |values| values.extend(&strings)).unwrap();
    heap.begin_collection(&[&[Value::block(list)]]);
    assert!(heap.is_marking());
    heap.rearrange(list, 0, |values| values.reverse()).unwrap();
    heap.finish_collection();
    assert_eq!(heap.reachable(&[&[Value::block(list)]]).len(), 1 + strings.len());
}
