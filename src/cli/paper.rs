//! `morasim paper`.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::options::{SetOptions, ThreadOptions};
use super::progress::TerminalProgress;
use super::terminal;
use crate::error::Result;
use crate::results::to_json;
use crate::scenario::Scenario;
use crate::study::MAX_SEEDS;
use crate::study::paper::{Claim, Exhibit, Lab, Reproduction};
use crate::text::counted;

/// Seeds, and the measured seconds of each run.
const WHOLE: (u64, f64) = (60, 80.0);
const QUICK: (u64, f64) = (6, 30.0);

#[derive(Debug, Args)]
pub(super) struct PaperArguments {
    /// The folder for the figures' data; run again, the command does only what is missing in it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Fewer and shorter runs, with wider intervals
    #[arg(long)]
    quick: bool,

    /// How many seeds each setting is run on [default: 60, or 6 with --quick]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MAX_SEEDS))]
    seeds: Option<u64>,

    /// Print the figures and the claims as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    set: SetOptions,

    #[command(flatten)]
    threads: ThreadOptions,
}

impl PaperArguments {
    pub fn execute(self) -> Result<()> {
        let (seeds, duration_s) = if self.quick { QUICK } else { WHOLE };
        let mut base = Scenario::named("paper")?;
        base.duration_s = duration_s;
        self.set.apply(&mut base)?;
        let reproduction = Lab {
            base,
            seeds: self.seeds.unwrap_or(seeds),
            is_quick: self.quick,
            folder: &self.out,
            threads: self.threads.count(),
            progress: &TerminalProgress::default(),
        }
        .reproduce()?;
        terminal::print(&if self.json {
            to_json(&reproduction)
        } else {
            claims_text(&reproduction)
        })?;
        terminal::hint_at_report(&self.out);
        Ok(())
    }
}

fn claims_text(reproduction: &Reproduction) -> String {
    let claim_text = |claim: &Claim| {
        let Claim { paper, measured, test, .. } = claim;
        let verdict = claim.verdict();
        format!(
            "  paper:    {paper}\n  measured: {measured}\n  verdict:  {verdict} (the test: {test})\n"
        )
    };
    let exhibit_text = |Exhibit { figure, claims, .. }: &Exhibit| {
        format!(
            "\n{} ({}.csv)\n{}",
            figure.title,
            figure.name,
            claims.iter().map(claim_text).collect::<Vec<_>>().join("\n")
        )
    };
    let exhibits: String = reproduction.exhibits.iter().map(exhibit_text).collect();
    let seeds = counted(reproduction.seeds, "seed");
    format!(
        "The paper's claims, against {seeds} of {} s for each setting. SS is static slicing.\n{exhibits}",
        reproduction.duration_s
    )
}
