//! The flags that give lattices or patterns in place of sentences.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use spinal::{Error, Grammar, Lattice, Sentence, SentenceStream};

use crate::arguments::RunArgs;
use crate::failure::{Failure, Result, Status, usage};
use crate::output::protect_standard_input;
use crate::shared::Shared;

#[derive(Args)]
pub(crate) struct LatticeArgs {
    /// In place of sentences, the lattices of this file and of any further arguments, in OpenFst
    /// text, HTK SLF or PLF; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["input", "tagged"])]
    lattice: Vec<PathBuf>,
    /// In place of sentences, all that match a regular expression such as 'the _ (and _)* sleep',
    /// where _ is any word
    #[arg(long, value_name = "WORDS", conflicts_with_all = ["input", "tagged", "lattice"], allow_hyphen_values = true)]
    pattern: Vec<String>,
    #[arg(skip)]
    is_damaged: Arc<AtomicBool>,
}

impl LatticeArgs {
    pub(crate) fn are_given(&self) -> bool {
        !self.lattice.is_empty() || self.are_patterns()
    }

    pub(crate) fn are_patterns(&self) -> bool {
        !self.pattern.is_empty()
    }

    /// The files of lattices, where the first `skipped` arguments are none.
    fn own_files<'a>(&'a self, run: &'a RunArgs, skipped: usize) -> Vec<&'a Path> {
        let further =
            run.sentences.sentences[skipped..].iter().filter(|_| !self.lattice.is_empty());
        self.lattice.iter().map(PathBuf::as_path).chain(further.map(Path::new)).collect()
    }

    /// Every file that is read.
    pub(crate) fn files<'a>(&'a self, run: &'a RunArgs) -> Vec<&'a Path> {
        [run.files(), self.own_files(run, 0)].concat()
    }

    /// The lattices or else the sentences, where the first `skipped` arguments are neither. A
    /// damaged lattice is an error among them, which is to be given to [`Self::tell`].
    pub(crate) fn read_all(
        &self,
        run: &RunArgs,
        skipped: usize,
        grammar: &Grammar,
        shared: &Shared,
    ) -> Result<SentenceStream> {
        if !self.are_given() {
            return run.sentences.read_after(skipped, grammar, shared);
        }
        let is_sentence = |text: &String| {
            self.are_patterns() || (text.contains(' ') && !Path::new(text).exists())
        };
        if run.sentences.sentences[skipped..].iter().any(is_sentence) {
            return usage(
                "give sentences, or --lattice FILE, or --pattern with its words in quotes, but only one of them",
            );
        }
        let stream = match &self.own_files(run, skipped)[..] {
            [] => {
                let numbered = |(line, text): (_, &String)| {
                    Ok(Sentence::from(Lattice::from_pattern(text)?).with_line(line))
                };
                (1..).zip(&self.pattern).map(numbered).collect::<Result<Vec<_>>>()?.into()
            }
            [only] if *only == "-" => {
                protect_standard_input(shared.output.as_deref())?;
                SentenceStream::lattices_from("standard input", std::io::stdin())
            }
            files => SentenceStream::lattices(files),
        };
        Ok(run.sentences.reading.watched(stream, grammar, shared))
    }

    /// The same without the damaged lattices, which are told of as they are met.
    pub(crate) fn read(
        &self,
        run: &RunArgs,
        skipped: usize,
        grammar: &Grammar,
        shared: &Shared,
    ) -> Result<SentenceStream> {
        let all = self.read_all(run, skipped, grammar, shared)?;
        let (shared, is_damaged) = (shared.clone(), self.is_damaged.clone());
        Ok(if self.are_given() {
            all.on_fault(move |fault| tell(fault, &is_damaged, &shared))
        } else {
            all
        })
    }

    /// Tells of a damaged lattice.
    pub(crate) fn tell(&self, fault: Error, shared: &Shared) {
        tell(fault, &self.is_damaged, shared);
    }

    /// `status`, unless a lattice was damaged.
    pub(crate) fn status(&self, status: Status) -> Status {
        if self.is_damaged.load(Ordering::Relaxed) { Status::Faulty } else { status }
    }
}

fn tell(fault: Error, is_damaged: &AtomicBool, shared: &Shared) {
    is_damaged.store(true, Ordering::Relaxed);
    shared.tell(&Failure::from(fault));
}
