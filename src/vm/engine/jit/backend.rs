//! Cranelift, on a thread that the host lends, so that compiling never pauses a game.

use std::mem::ManuallyDrop;

use cranelift_codegen::Context;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::Module;
use crossbeam_channel::{Receiver, Sender, unbounded};

use super::request::Request;
use super::{Entry, translate};
use crate::limits;
use crate::vm::compile::functions::BodyRef;
use crate::vm::runtime::host::Threads;

type Finished = (BodyRef, usize, Entry);

/// What a compiled body takes at the least, since each gets its own pages.
const PAGE_BYTES: usize = 4_096;

const PADDING_STEP: usize = 13 * 16;

enum Worker {
    /// For `--engine jit`, which waits for its code.
    Here(Option<Box<Compiler>>, Sender<Finished>),
    /// Each start is requested once at a time, which bounds the queue.
    Thread(Sender<Request>),
}

/// Dropping this frees all the code that it compiled.
pub struct Backend {
    worker: Worker,
    finished: Receiver<Finished>,
}

impl Backend {
    /// With no threads, each request is compiled as it is made.
    pub fn new(threads: Option<Threads>) -> Self {
        let (results, finished) = unbounded();
        let Some(threads) = threads else {
            return Self { worker: Worker::Here(Compiler::new().map(Box::new), results), finished };
        };
        let (sender, requests) = unbounded();
        let compile_all = move || {
            let Some(mut compiler) = Compiler::new() else { return };
            for request in &requests {
                // A panic must not free code that is running, so it only loses this one body.
                let compile = std::panic::AssertUnwindSafe(|| compiler.compile(&request));
                if let Ok(Some(finished)) = std::panic::catch_unwind(compile)
                    && results.send(finished).is_err()
                {
                    return;
                }
            }
        };
        // Without the thread nothing is ever compiled, and the interpreter runs everything.
        let _ = (threads.start)("compiler", Box::new(compile_all));
        Self { worker: Worker::Thread(sender), finished }
    }

    pub fn submit(&mut self, request: Request) {
        match &mut self.worker {
            Worker::Here(compiler, results) => {
                if let Some(finished) = compiler.as_mut().and_then(|compiler| compiler.compile(&request)) {
                    let _ = results.send(finished);
                }
            }
            Worker::Thread(requests) => drop(requests.send(request)),
        }
    }

    pub fn finished(&self) -> Option<Finished> {
        self.finished.try_recv().ok()
    }
}

struct Compiler {
    module: ManuallyDrop<JITModule>,
    context: Context,
    code_bytes: usize,
    padding: usize,
}

impl Compiler {
    /// `None` on a processor that Cranelift lacks, or whose pointers are not 64 bits.
    fn new() -> Option<Self> {
        let mut flags = settings::builder();
        let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", verifies),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("is_pic", "false"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).ok()?;
        }
        let processor = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        if processor.pointer_bits() != 64 || cfg!(target_endian = "big") {
            return None;
        }
        let module =
            JITModule::new(JITBuilder::with_isa(processor, cranelift_module::default_libcall_names()));
        Some(Self {
            context: module.make_context(),
            module: ManuallyDrop::new(module),
            code_bytes: 0,
            padding: 0,
        })
    }

    /// Has each body start at another place in its page, and gives how far in. A processor's caches and branch
    /// predictor go by the low bits of an address, and would mix up bodies that all started alike.
    fn pad(&mut self) -> Option<usize> {
        self.padding = (self.padding + PADDING_STEP) % (PAGE_BYTES / 2);
        let filler = self.module.declare_anonymous_function(&self.context.func.signature).ok()?;
        self.module.define_function_bytes(filler, 1, &vec![0; self.padding.max(1)], &[]).ok()?;
        Some(self.padding)
    }

    fn compile(&mut self, request: &Request) -> Option<Finished> {
        if self.code_bytes > limits::COMPILED_BYTES {
            return None;
        }
        self.module.clear_context(&mut self.context);
        self.context.func = translate::translate(request, self.module.target_config());
        let padding = self.pad()?;
        let function = self.module.declare_anonymous_function(&self.context.func.signature).ok()?;
        let defined = self.module.define_function(function, &mut self.context);
        debug_assert!(defined.is_ok(), "{defined:?}\n{}", self.context.func);
        defined.ok()?;
        self.code_bytes +=
            (padding + self.context.compiled_code()?.code_buffer().len()).next_multiple_of(PAGE_BYTES);
        self.module.finalize_definitions().ok()?;
        // SAFETY: `translate` gives the function the signature of `Entry`, in the platform's C convention.
        // Every such convention passes the third argument in a register, which the function may ignore.
        let entry =
            unsafe { std::mem::transmute::<*const u8, Entry>(self.module.get_finalized_function(function)) };
        Some((request.body, request.start, entry))
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        // SAFETY: this happens only after the `Backend` is dropped, when none of the code can run again.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() };
    }
}
