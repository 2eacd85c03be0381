//! What a sweep's runs say: means, paired differences, `G_W` and the trade-off.

use serde::{Deserialize, Serialize};

use super::measures::{
    G_W, HANDOFF_RATE, MEASURES, PAIRED, RATE, UTILITY, columns_of, operator_names,
};
use super::plan::{Plan, Setting};
use crate::error::{Error, Result};
use crate::measure::Summary;
use crate::optimum::CeilingLine;
use crate::results::statistics::Estimate;
use crate::results::{FOLDER_VERSION, policy_title};

/// What is asked of the runs. None of it changes a run, so it may differ each time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Questions {
    /// Varied keys and values. A setting's baseline has these, and its own other values.
    /// With none, the first setting is the baseline of all.
    pub baseline: Vec<(String, String)>,
    /// In handoffs per user and second.
    pub budget: Option<f64>,
}

/// The contents of `sweep.json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Findings {
    version: u32,
    /// The policy that the varied keys start from, in words.
    pub base_policy: String,
    pub keys: Vec<String>,
    pub first_seed: u64,
    pub seeds: u64,
    /// Of each run, if they all have one length.
    pub duration_s: Option<f64>,
    /// What the differences are taken from, in words.
    pub baseline: String,
    pub budget_handoffs_per_user_second: Option<f64>,
    /// The names of each setting's estimates.
    pub columns: Vec<String>,
    pub settings: Vec<SettingFindings>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SettingFindings {
    /// By key.
    pub values: Vec<String>,
    /// Such as `m=3, slicing=static`.
    pub label: String,
    /// By column.
    pub estimates: Vec<Option<Estimate>>,
    /// No other setting is as good in both utility and handoffs, and better in one.
    pub is_unbeaten: bool,
    pub is_best_within_budget: bool,
    /// Each line's mean over the seeds.
    pub ceiling: Vec<CeilingLine>,
}

impl Findings {
    pub fn estimate(&self, setting: &SettingFindings, column: &str) -> Option<Estimate> {
        *setting.estimates.get(self.columns.iter().position(|name| name == column)?)?
    }

    pub fn has(&self, column: &str) -> bool {
        self.settings.iter().any(|setting| self.estimate(setting, column).is_some())
    }

    /// The widest half-width of a handoff rate or a geometric mean rate, as a part of its mean.
    pub(super) fn widest_interval(&self) -> f64 {
        let estimates = self
            .settings
            .iter()
            .flat_map(|setting| [HANDOFF_RATE, RATE].map(|column| self.estimate(setting, column)));
        let width = |estimate: Estimate| {
            estimate
                .ci95
                .map_or(f64::INFINITY, |ci95| if ci95 > 0.0 { ci95 / estimate.mean } else { 0.0 })
        };
        estimates.flatten().map(width).fold(0.0, f64::max)
    }

    fn mark_trade_off(&mut self) {
        let point = |setting| {
            Some((
                self.estimate(setting, UTILITY)?.mean,
                self.estimate(setting, HANDOFF_RATE)?.mean,
            ))
        };
        let points: Vec<_> = self.settings.iter().map(point).collect();
        let beats = |one: (f64, f64), other: (f64, f64)| {
            one.0 >= other.0 && one.1 <= other.1 && one != other
        };
        let mut best: Option<(usize, f64)> = None;
        for (index, point) in points.iter().enumerate() {
            let Some(point) =
                point.filter(|&point| !points.iter().flatten().any(|&other| beats(other, point)))
            else {
                continue;
            };
            self.settings[index].is_unbeaten = true;
            let is_affordable =
                self.budget_handoffs_per_user_second.is_some_and(|budget| point.1 <= budget);
            if is_affordable && best.is_none_or(|(_, utility)| point.0 > utility) {
                best = Some((index, point.0));
            }
        }
        best.into_iter().for_each(|(index, _)| self.settings[index].is_best_within_budget = true);
    }
}

impl Questions {
    /// By setting: the trial that it is compared with.
    pub fn baselines(&self, plan: &Plan) -> Result<Vec<usize>> {
        if self.baseline.is_empty() {
            return Ok(vec![plan.settings[0].trial; plan.settings.len()]);
        }
        let pin = |(name, value): &(String, String)| {
            let path = plan.base.full_path(name)?;
            let is_same = |known: &&String| {
                known.eq_ignore_ascii_case(value)
                    || known.parse::<f64>().is_ok_and(|number| Ok(number) == value.parse())
            };
            let axis = plan.paths.iter().position(|varied| *varied == path);
            axis.and_then(|axis| Some((axis, plan.axes[axis].values.iter().find(is_same)?)))
                .ok_or_else(|| {
                    Error::input(format!("the baseline {name}={value} is not among the settings"))
                        .remedy("give a key and a value that --vary has")
                })
        };
        let pins = self.baseline.iter().map(pin).collect::<Result<Vec<_>>>()?;
        let baseline_of = |setting: &Setting| {
            let mut values = setting.values.clone();
            pins.iter().for_each(|&(axis, value)| values[axis].clone_from(value));
            plan.settings
                .iter()
                .find(|other| other.values == values)
                .expect("the plan has every combination")
                .trial
        };
        Ok(plan.settings.iter().map(baseline_of).collect())
    }

    fn baseline_in_words(&self, plan: &Plan) -> String {
        let pins: Vec<_> =
            self.baseline.iter().map(|(name, value)| format!("{name}={value}")).collect();
        if pins.is_empty() { plan.label(&plan.settings[0].values) } else { pins.join(", ") }
    }
}

/// `summaries` is by trial, then by seed.
pub(super) fn analyse(
    plan: &Plan,
    summaries: &[Vec<Summary>],
    questions: &Questions,
) -> Result<Findings> {
    let operators = operator_names(summaries);
    let plain_columns =
        columns_of(&summaries[0][0], &operators).into_iter().map(|(column, _)| column);
    let paired = || MEASURES.iter().filter(|measure| PAIRED.contains(&measure.column));
    let findings_of = |(setting, baseline): (&Setting, usize)| {
        let (runs, baseline_runs) = (&summaries[setting.trial], &summaries[baseline]);
        let rows: Vec<_> = runs.iter().map(|run| columns_of(run, &operators)).collect();
        let means =
            (0..rows[0].len()).map(|column| Estimate::of(rows.iter().map(|row| row[column].1)));
        let differences = paired().map(|measure| {
            Estimate::of(
                runs.iter()
                    .zip(baseline_runs)
                    .map(|(run, base)| Some((measure.of)(run)? - (measure.of)(base)?)),
            )
        });
        let g_w = setting.references.and_then(|[none, unlimited]| {
            normalised_gain(runs, &summaries[none], &summaries[unlimited])
        });
        SettingFindings {
            values: setting.values.clone(),
            label: plan.label(&setting.values),
            estimates: means.chain(differences).chain([g_w]).collect(),
            is_unbeaten: false,
            is_best_within_budget: false,
            ceiling: mean_ceiling(runs),
        }
    };
    let mut findings = Findings {
        version: FOLDER_VERSION,
        base_policy: policy_title(&plan.base),
        keys: plan.axes.iter().map(|axis| axis.name.clone()).collect(),
        first_seed: plan.base.seed,
        seeds: summaries[0].len() as u64,
        duration_s: Some(summaries[0][0].duration_s)
            .filter(|&first| summaries.iter().all(|runs| runs[0].duration_s == first)),
        baseline: questions.baseline_in_words(plan),
        budget_handoffs_per_user_second: questions.budget,
        columns: plain_columns
            .chain(paired().map(|measure| format!("{}_diff", measure.column)))
            .chain([G_W.into()])
            .collect(),
        settings: plan.settings.iter().zip(questions.baselines(plan)?).map(findings_of).collect(),
    };
    findings.mark_trade_off();
    Ok(findings)
}

/// The paper's `G_W`: the part of what unlimited chains gain over none that these runs get.
fn normalised_gain(runs: &[Summary], none: &[Summary], unlimited: &[Summary]) -> Option<Estimate> {
    let gains = |((run, none), unlimited): ((&Summary, &Summary), &Summary)| {
        Some((run.utility? - none.utility?, unlimited.utility? - none.utility?))
    };
    Estimate::of_ratio(runs.iter().zip(none).zip(unlimited).map(gains))
}

fn mean_ceiling(runs: &[Summary]) -> Vec<CeilingLine> {
    let mean_line = |toll: usize| {
        let mean = |part: fn(&CeilingLine) -> f64| {
            Estimate::of(runs.iter().map(|run| run.ceiling.get(toll).map(part)))
        };
        Some(CeilingLine {
            intercept: mean(|line| line.intercept)?.mean,
            slope: mean(|line| line.slope)?.mean,
        })
    };
    (0..).map_while(mean_line).collect()
}
