//! The screenshot, WAV and GIF of a run.

use std::io;
use std::path::Path;

use super::Plan;
use crate::platform::files::Draft;
use crate::platform::storage::{GifWriter, WavWriter, write_png};
use crate::{Console, Error, Profile};

pub struct Captures<'a> {
    screenshot: Option<&'a Path>,
    scale: usize,
    wav: Option<(&'a Path, WavWriter)>,
    gif: Option<(&'a Path, GifWriter)>,
}

impl<'a> Captures<'a> {
    /// A file that can't be made is refused now, and not after an hour's play.
    pub fn start(plan: &'a Plan, profile: Profile) -> Result<Self, Error> {
        for path in [&plan.screenshot, &plan.record].into_iter().flatten() {
            let is_device = path.exists() && !path.is_file() && !path.is_dir();
            if !is_device {
                Draft::create(path).map_err(cannot_write(path))?;
            }
        }
        let (screen, scale) = (profile.budget(), plan.scale.unwrap_or(1));
        let mut captures = Self { screenshot: plan.screenshot.as_deref(), scale, wav: None, gif: None };
        if let Some(path) = &plan.wav {
            captures.wav = Some((path, WavWriter::create(path).map_err(cannot_write(path))?));
        }
        if let Some(path) = &plan.gif {
            let gif = GifWriter::create(path, screen.screen_width, screen.screen_height, scale);
            captures.gif = Some((path, gif.map_err(cannot_write(path))?));
        }
        Ok(captures)
    }

    /// Adds the console's last frame. A capture that fails is given up, and the others carry on.
    pub fn add_frame(&mut self, console: &Console) -> impl Iterator<Item = Error> + use<> {
        let wav = attempt(&mut self.wav, |wav| wav.add_samples(console.samples()));
        wav.into_iter().chain(attempt(&mut self.gif, |gif| gif.add_frame(console.picture())))
    }

    /// A run that failed never reached the frame that its screenshot was to show.
    pub fn cancel_screenshot(&mut self) {
        self.screenshot = None;
    }

    pub fn finish(self, console: &Console) -> impl Iterator<Item = Error> + use<> {
        let outcomes = [
            self.screenshot.map(|path| (path, write_png(path, console.picture(), self.scale))),
            self.wav.map(|(path, wav)| (path, wav.finish())),
            self.gif.map(|(path, gif)| (path, gif.finish())),
        ];
        outcomes
            .map(|it| it.and_then(|(path, outcome)| outcome.err().map(cannot_write(path))))
            .into_iter()
            .flatten()
    }
}

fn attempt<T>(capture: &mut Option<(&Path, T)>, add: impl FnOnce(&mut T) -> io::Result<()>) -> Option<Error> {
    let cause = add(&mut capture.as_mut()?.1).err()?;
    capture.take().map(|(path, _)| cannot_write(path)(cause))
}

pub fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::new(format!("{}: Can't write: {cause}", path.display()))
}
