//! What `xfvm run` is to run: a file, or for standard Forth any files and `-e` code, in their order.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::Failure;
use super::file::File;
use crate::lang;
use crate::lang::build::Choices;
use crate::lang::forth::Piece;
use crate::{Error, Language};

pub struct RunSources(Vec<Piece>);

impl RunSources {
    /// Only standard Forth takes more than a file.
    pub fn file(&self, choices: Choices) -> Result<File, Failure> {
        let is_other = |piece: &Piece| match piece {
            Piece::File(path) => choices.language.or(lang::of_path(path)) != Some(Language::Forth),
            Piece::Code(_) => choices.language.is_some_and(|language| language != Language::Forth),
        };
        match &self.0[..] {
            [] => return Ok(File::launcher()),
            [Piece::File(path)] => return Ok(File::named(path)),
            pieces if !pieces.iter().any(is_other) => {
                return Ok(File::CommandLine(pieces.to_vec()));
            }
            _ => {}
        }
        let error = Error::new("Several files, and -e, are only for standard Forth source");
        Err(Failure::Usage(
            error.hint("`--lang forth` chooses it, and `xfvm eval` runs code in any language"),
        ))
    }
}

impl clap::Args for RunSources {
    fn augment_args(command: Command) -> Command {
        let files = Arg::new("FILE")
            .help(
                "A cart, a source file, a folder that holds a main.xf, a bundled game's name, \
                 or any number of standard Forth files [default: the launcher]",
            )
            .value_parser(value_parser!(PathBuf));
        let code = Arg::new("CODE")
            .short('e')
            .long("evaluate")
            .help("Standard Forth to run after the files that come before it")
            .allow_hyphen_values(true);
        command.args([files, code].map(|argument| argument.action(ArgAction::Append)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for RunSources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let positions = |name| matches.indices_of(name).into_iter().flatten();
        let files = matches.get_many("FILE").into_iter().flatten().cloned().map(Piece::File);
        let code = matches.get_many("CODE").into_iter().flatten().cloned().map(Piece::Code);
        let mut pieces: Vec<_> = positions("FILE").zip(files).chain(positions("CODE").zip(code)).collect();
        pieces.sort_by_key(|&(position, _)| position);
        Ok(Self(pieces.into_iter().map(|(_, piece)| piece).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|pieces| *self = pieces)
    }
}
