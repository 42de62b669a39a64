//! That code is really compiled, which no program can tell.

use std::sync::Arc;

use crate::cart::Language;
use crate::lang;
use crate::machine::profile::Profile;
use crate::vm::compile::program::Program;
use crate::vm::engine::Engine;
use crate::vm::engine::flow::Pause;
use crate::vm::engine::strand::Strand;
use crate::vm::runtime::host::Host;
use crate::vm::{Blueprint, Vm};
use crate::{Cart, words};

struct Silent;

impl Host for Silent {
    fn print(&mut self, _: &str) -> std::io::Result<()> {
        Ok(())
    }
}

/// How often the driver goes into compiled code in each of some frames.
fn entries(source: &str, language: Language, frames: usize) -> Vec<u64> {
    let (built, profile) = (Cart::from_source(source, language).unwrap().built, Profile::Standard);
    let (program, ram_bytes) = (Arc::new(Program::new(words::all())), lang::ram_bytes(language, profile));
    let blueprint = Blueprint {
        program,
        profile,
        language,
        engine: Engine::Jit,
        threads: None,
        ram_bytes,
        data: [].into(),
    };
    let mut vm = Vm::new(blueprint, Box::new(Silent));
    vm.state.main = Strand::new(move |vm| lang::run(vm, &built));
    let frame = |_| {
        vm.machine.begin_frame();
        assert_eq!(vm.run_main().unwrap(), Some(Pause::Host));
        std::mem::take(&mut vm.engines.jit.entries)
    };
    (0..frames).map(frame).collect()
}

/// The interpreter looks for compiled code every 499 turns, so a loop that fell out of it would give hundreds.
#[test]
fn a_hot_loop_that_flips_goes_back_into_compiled_code_in_every_frame_and_stays() {
    for (source, language) in [
        ("n: 0 var  [ 0 100000 [ n swap += ] loop  flip ] forever", Language::XForth),
        ("n: 0 var  [ [ 0 100000 [ n swap += ] loop  1 wait ] forever ] task await", Language::XForth),
        ("variable n  : go begin 100000 0 do i n +! loop flip again ;  go", Language::Forth),
    ] {
        let counts = entries(source, language, 6);
        assert!(counts[1..].iter().all(|count| (1..5).contains(count)), "{source}: {counts:?}");
    }
}
