//! `xfvm run`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::file::{list_of_games, protect_inputs};
use super::run_sources::RunSources;
use super::{EngineOptions, Failure, Outcome, SourceOptions};
use crate::platform::run::{Plan, PromptKind};
use crate::platform::{self, headless};
use crate::player::script::Script;
use crate::{Cart, Error, limits};

#[derive(clap::Args)]
#[command(after_help = format!("Wherever you are, {}.", list_of_games()))]
pub struct Options {
    #[command(flatten)]
    sources: RunSources,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    play: PlayOptions,
}

/// How to play a cart. `xfvm eval` has these too.
#[derive(clap::Args)]
pub struct PlayOptions {
    /// Play with no window and no sound device, at full speed
    #[arg(long)]
    headless: bool,
    /// Open the window at once, whether or not the program draws
    #[arg(long)]
    window: bool,
    /// Fill the screen. Alt+Enter goes to a window and back
    #[arg(long)]
    fullscreen: bool,
    /// Stop after this many frames
    #[arg(long, value_name = "N", value_parser = frame_number)]
    frames: Option<u64>,
    /// Save the last frame
    #[arg(long, value_name = "PNG")]
    screenshot: Option<PathBuf>,
    /// Save the sound
    #[arg(long, value_name = "FILE")]
    wav: Option<PathBuf>,
    /// Save the frames as an animation
    #[arg(long, value_name = "FILE")]
    gif: Option<PathBuf>,
    /// Write a recording that --input replays exactly
    #[arg(long, value_name = "SCRIPT")]
    record: Option<PathBuf>,
    /// Play no sound
    #[arg(long)]
    mute: bool,
    /// Give a prompt into the running program, between its frames
    #[arg(long)]
    repl: bool,
    /// Make it an error for one frame to take longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    frame_options: FrameOptions,
}

/// What decides the frames and their size. `xfvm shot` has these too.
#[derive(clap::Args)]
pub struct FrameOptions {
    /// Take input from a script or a recording
    #[arg(long, value_name = "SCRIPT")]
    input: Option<PathBuf>,
    /// The seed of the random generator [default: the script's, or else fresh in a window and 0 without]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Show and save each pixel as a square of this size
    #[arg(long, value_name = "N")]
    scale: Option<usize>,
    /// Keep saves in this folder [default: the user's data folder in a window, and none without]
    #[arg(long, value_name = "DIR")]
    save_dir: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineOptions,
}

impl FrameOptions {
    pub(super) fn check_capture(&self, cart: &Cart, capture: &Path) -> Outcome {
        protect_inputs(cart.built.inputs.iter().chain(&self.input), capture)
    }

    pub(super) fn plan(&self, cart: &Cart, timeout: Option<Duration>) -> Result<Plan, Failure> {
        let largest = limits::IMAGE_SIDE / cart.profile().budget().screen_width;
        if let Some(scale) = self.scale.filter(|scale| !(1..=largest).contains(scale)) {
            return Err(Failure::Usage(Error::new(format!(
                "--scale must be from 1 to {largest}, not {scale}"
            ))));
        }
        Ok(Plan {
            engine: self.engine.engine,
            seed: self.seed,
            script: self.input.as_deref().map(Script::load).transpose().map_err(Error::new)?,
            timeout: timeout.filter(|timeout| !timeout.is_zero()),
            scale: self.scale,
            save_folder: self.save_dir.clone(),
            ..Plan::default()
        })
    }
}

impl Options {
    /// For a run that neither waits for a fix nor follows edits.
    pub(super) fn open(&self) -> Result<(Cart, Plan), Failure> {
        let choices = self.source.choices();
        let cart = self.sources.file(choices)?.open(choices)?;
        let plan = self.play.plan(&cart)?;
        Ok((cart, plan))
    }
}

pub(super) fn run(options: &Options) -> Outcome {
    let choices = options.source.choices();
    let file = options.sources.file(choices)?;
    let (cart, mistake) = match file.open(choices) {
        Ok(cart) => (cart, None),
        Err(mistake) => (file.stand_in(choices).ok_or_else(|| mistake.clone())?, Some(mistake)),
    };
    super::build::warn_of_misread_text(&cart);
    let (rebuild, launcher) = (file.rebuild(&cart, choices), file.start_launcher()?);
    let plan = Plan { rebuild, launcher, mistake, ..options.play.plan(&cart)? };
    let can_wait = || !options.play.headless && platform::has_display() && plan.waits_for_fix();
    match &plan.mistake {
        Some(mistake) if !can_wait() => Err(mistake.clone().into()),
        _ => options.play.carry_out(&cart, &plan),
    }
}

pub(super) fn play(cart: &Cart, options: &PlayOptions) -> Outcome {
    options.carry_out(cart, &options.plan(cart)?)
}

impl PlayOptions {
    pub(super) fn plan(&self, cart: &Cart) -> Result<Plan, Failure> {
        for capture in [&self.screenshot, &self.wav, &self.gif].into_iter().flatten() {
            self.frame_options.check_capture(cart, capture)?;
        }
        // A recording may replace the script that it replays, and so carry on from it.
        if let Some(recording) = &self.record {
            protect_inputs(&cart.built.inputs, recording)?;
        }
        Ok(Plan {
            frames: self.frames,
            starts_shown: self.window,
            mute: self.mute,
            is_full_screen: self.fullscreen,
            screenshot: self.screenshot.clone(),
            wav: self.wav.clone(),
            gif: self.gif.clone(),
            record: self.record.clone(),
            prompt: self.repl.then_some(PromptKind::BesideProgram),
            ..self.frame_options.plan(cart, self.timeout)?
        })
    }

    /// The files that the run will write.
    pub(super) fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.screenshot, &self.wav, &self.gif, &self.record].into_iter().flatten()
    }

    pub(super) fn carry_out(&self, cart: &Cart, plan: &Plan) -> Outcome {
        Ok(if self.headless { headless::play(cart, plan) } else { platform::play(cart, plan) }?)
    }
}

pub(super) fn frame_number(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|&frame| frame > 0).ok_or("frames are whole numbers, and count from 1")
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("it takes a number of seconds, such as 2.5, or 0 for no limit")
}

impl From<platform::run::Failure> for Failure {
    fn from(failure: platform::run::Failure) -> Self {
        match failure {
            platform::run::Failure::Error(error) => Self::Program(error),
            platform::run::Failure::NoDisplay(error) => Self::Usage(error),
            platform::run::Failure::Reported => Self::Reported,
        }
    }
}
