//! `spinal serve`.

use std::io::Write;
use std::process::{Command, Stdio};

use clap::Args;
use spinal::Example;
use spinal::render::{Format, Hint};
use spinal::serve::{Unserved, Workbench};

use crate::arguments::{GrammarArgs, offer_if_missing};
use crate::failure::{Result, hint, usage};
use crate::guard;
use crate::shared::{Shared, with};

/// SPIN on a telephone.
const USUAL_PORT: u16 = 7746;

/// Open the workbench in a browser: edit a grammar, and watch its tables change
#[derive(Args)]
#[command(
    mut_arg("grammar", |grammar| grammar.required(false)),
    after_help = "The first line printed is the address. Only this machine can reach it, and the file is written only
when you save. Here --timeout (default: 10) is for each request, and --max-memory is 1G by default.

Examples:
  spinal serve
  spinal serve dutch.tag --port 0 --no-open"
)]
pub(crate) struct Serve {
    #[command(flatten)]
    grammar: Option<GrammarArgs>,
    /// The port; 0 takes a free one [default: 7746, or a free one if that is taken]
    #[arg(long, value_name = "N", help_heading = None)]
    port: Option<u16>,
    /// Only print the address, and start no browser
    #[arg(long, help_heading = None)]
    no_open: bool,
}

impl Serve {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        if shared.recognize || shared.output.is_some() || shared.format != Format::Text {
            return usage(
                "the page shows and downloads all results, so --recognize, --format and -o do not apply",
            );
        }
        let workbench = self.workbench(shared);
        if Workbench::is_worker() {
            workbench.work();
        }
        let listen = || match workbench.listen(self.port.unwrap_or(USUAL_PORT)) {
            Err(Unserved::Port(..)) if self.port.is_none() => workbench.listen(0),
            listening => listening,
        };
        let listening = match &self.grammar {
            Some(GrammarArgs { grammar, .. }) => {
                offer_if_missing(grammar)?;
                guard::loading(grammar, shared.timeout, listen)
            }
            None => listen(),
        };
        let server = match listening {
            Ok(server) => server,
            Err(Unserved::Grammar(error)) => return Err(error.into()),
            Err(taken @ Unserved::Port(..)) => {
                return usage(format!("{taken} (--port 0 takes a free one)"));
            }
            Err(other) => return usage(other.to_string()),
        };
        let (address, mut output) = (server.address(), std::io::stdout());
        writeln!(output, "{address}").and_then(|()| output.flush())?;
        shared.tell(&"The workbench is at that address until Ctrl+C.");
        if !self.no_open {
            open(address);
        }
        server.run()
    }

    fn workbench(&self, shared: &Shared) -> Workbench {
        // Other hints name flags and commands that are no use in the page.
        let of_limits = |about: Hint| match about {
            Hint::Error(error) if error.is_limit() => hint(about),
            _ => None,
        };
        let workbench = Example::all()
            .fold(Workbench::new(), |workbench, file| workbench.example(file.name, file.text))
            .options(&shared.options())
            .style(&shared.style(Format::Html).hints(of_limits))
            .reduce(shared.reduce)
            .restrict(shared.restrict)
            .no_features(shared.no_features);
        let workbench = with(workbench, shared.timeout, Workbench::timeout);
        let workbench = with(workbench, shared.max_memory, Workbench::max_memory);
        with(workbench, self.grammar.as_ref(), |workbench, given| {
            workbench.grammar(&given.grammar, &given.options())
        })
    }
}

/// If no browser starts, the address is there to be copied.
fn open(address: String) {
    let system = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let mut browser = Command::new(std::env::var_os("BROWSER").unwrap_or(system.into()));
    browser.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Ctrl+C must not reach a browser that this starts.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut browser, 0);
    let _ = std::thread::Builder::new().spawn(move || browser.status());
}
