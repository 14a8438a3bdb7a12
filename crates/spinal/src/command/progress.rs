//! A bar on a terminal's standard error, once a command has shown itself to be long.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use spinal::Monitor;

#[derive(Clone)]
pub(crate) struct Progress {
    pub(crate) monitor: Monitor,
    bar: ProgressBar,
}

impl Default for Progress {
    fn default() -> Self {
        Self { monitor: Monitor::default(), bar: ProgressBar::hidden() }
    }
}

impl Progress {
    /// Shows what the monitor says for as long as `work` lasts.
    pub(crate) fn showing<T>(&self, work: impl FnOnce() -> T) -> T {
        std::thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            let follow = move || {
                let mut before = 0;
                while ended.recv_timeout(Duration::from_millis(500))
                    == Err(RecvTimeoutError::Timeout)
                {
                    before = self.draw(before);
                }
                self.bar.finish_and_clear();
            };
            // A bar that cannot be had is no loss.
            let _ = io::stderr()
                .is_terminal()
                .then(|| std::thread::Builder::new().spawn_scoped(scope, follow));
            work()
        })
    }

    /// With no total there is a count, and only while it rises: a pipe may just be waiting.
    fn draw(&self, before: u64) -> u64 {
        let spinal::Progress { done, total, .. } = self.monitor.progress();
        let template = match total {
            Some(total) if done < total && total > 1 => "[{bar:40}] {pos}/{len}, {eta} left",
            None if done > before + 1 => "{spinner} {human_pos} done, {elapsed}",
            _ => "",
        };
        if self.bar.is_hidden() && !template.is_empty() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        ProgressStyle::with_template(template)
            .into_iter()
            .for_each(|style| self.bar.set_style(style.progress_chars("=> ")));
        self.bar.set_length(total.unwrap_or(0));
        self.bar.set_position(done);
        done
    }

    /// `writer`, with the bar taken away while it writes.
    pub(crate) fn clearing<W: Write>(&self, writer: W) -> impl Write + use<W> {
        io::LineWriter::new(Clearing(self.bar.clone(), writer))
    }
}

struct Clearing<W>(ProgressBar, W);

impl<W: Write> Write for Clearing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.suspend(|| self.1.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
