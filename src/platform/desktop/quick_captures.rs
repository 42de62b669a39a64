//! Screenshots and GIFs that the player asks for while playing.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crate::machine::FRAMES_A_SECOND;
use crate::platform::run::captures::cannot_write;
use crate::platform::storage::{GifWriter, write_png};
use crate::platform::threads;
use crate::{Cart, Error, Picture};

const GIF_FRAMES: usize = 10 * FRAMES_A_SECOND as usize;

pub struct QuickCaptures {
    /// What their files' names start with.
    name: String,
    scale: usize,
    /// A picture for each recent frame. Frames that are alike share one.
    recent: VecDeque<Arc<Picture>>,
    /// Files are written on threads, so that the game doesn't stutter.
    writers: Vec<JoinHandle<Result<PathBuf, Error>>>,
}

impl QuickCaptures {
    pub fn new(cart: &Cart, scale: usize) -> Self {
        Self { name: cart.plain_name(), scale, recent: VecDeque::new(), writers: Vec::new() }
    }

    pub fn note(&mut self, picture: &Picture) {
        let last = self.recent.iter().rev().take(2).find(|last| ***last == *picture).cloned();
        if self.recent.len() == GIF_FRAMES {
            self.recent.pop_front();
        }
        self.recent.push_back(last.unwrap_or_else(|| Arc::new(picture.clone())));
    }

    pub fn save_screenshot(&mut self, picture: Picture) -> Result<(), Error> {
        let scale = self.scale;
        self.save("png", move |path| write_png(path, &picture, scale))
    }

    pub fn save_gif(&mut self, width: usize, height: usize) -> Result<(), Error> {
        let (pictures, scale) = (self.recent.clone(), self.scale);
        self.save("gif", move |path| {
            let mut gif = GifWriter::create(path, width, height, scale)?;
            pictures.iter().try_for_each(|picture| gif.add_frame(picture))?;
            gif.finish()
        })
    }

    fn save(
        &mut self,
        extension: &str,
        write: impl FnOnce(&Path) -> io::Result<()> + Send + 'static,
    ) -> Result<(), Error> {
        let path = self.claim(extension)?;
        let work = move || match write(&path) {
            Ok(()) => Ok(path),
            Err(cause) => {
                let _ = fs::remove_file(&path);
                Err(cannot_write(&path)(cause))
            }
        };
        let writer = thread::Builder::new().name("capture".into()).spawn(work);
        self.writers.push(writer.map_err(threads::refused)?);
        Ok(())
    }

    /// Makes the first numbered file that the working directory doesn't have yet.
    fn claim(&self, extension: &str) -> Result<PathBuf, Error> {
        let mut number = 0_u64;
        loop {
            number += 1;
            let path = PathBuf::from(format!("{}-{number}.{extension}", self.name));
            match File::create_new(&path) {
                Ok(_) => return Ok(path),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(cannot_write(&path)(error)),
            }
        }
    }

    /// The files that have been written or have failed. With `waits`, that is all of them.
    pub fn take_finished(&mut self, waits: bool) -> Vec<Result<PathBuf, Error>> {
        let finished = self.writers.extract_if(.., |writer| waits || writer.is_finished());
        finished
            .map(|writer| writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    }
}
