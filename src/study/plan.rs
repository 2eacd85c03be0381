//! What a sweep must run: every combination of the varied values, grouped by the world that it needs.

use std::collections::BTreeMap;

use super::axis::{Axis, MAX_SETTINGS};
use crate::error::{Error, Result};
use crate::scenario::{PolicyKind, Scenario};

pub(crate) const MAX_SEEDS: u64 = 100_000;
const MAX_RUNS: u64 = 1_000_000;
/// More policies than this on one world would save little time, and take much memory.
const MAX_TRIALS_PER_WORLD: usize = 32;

/// One combination of values.
#[derive(Debug)]
pub(super) struct Setting {
    /// By axis.
    pub values: Vec<String>,
    pub trial: usize,
    /// The trials with `m = 0` and under `glg`, between which `G_W` is measured.
    pub references: Option<[usize; 2]>,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) base: Scenario,
    pub(super) axes: Vec<Axis>,
    /// By axis: the scenario key that it sets.
    pub(super) paths: Vec<String>,
    /// The first axis changes slowest.
    pub(super) settings: Vec<Setting>,
    /// Each scenario that is run on every seed: the settings, then the references that are none of them.
    pub(super) trials: Vec<Scenario>,
    /// The trials that can be fed from one world.
    pub(super) worlds: Vec<Vec<usize>>,
}

impl Plan {
    pub fn new(base: Scenario, axes: Vec<Axis>) -> Result<Self> {
        let paths =
            axes.iter().map(|axis| base.full_path(&axis.name)).collect::<Result<Vec<_>>>()?;
        check_axes(&axes, &paths)?;
        let mut plan = Self {
            base,
            axes,
            paths,
            settings: Vec::new(),
            trials: Vec::new(),
            worlds: Vec::new(),
        };
        let mut known = BTreeMap::new();
        for values in combinations(&plan.axes) {
            let mut scenario = plan.base.clone();
            plan.axes
                .iter()
                .zip(&values)
                .try_for_each(|(axis, value)| scenario.set(&axis.name, value))?;
            if scenario.replays_trace() != plan.base.replays_trace() {
                return Err(Error::input("a sweep cannot mix traces with generated users")
                    .remedy("make a study of each"));
            }
            // The ceiling costs little beside the bound, and a sweep is where it is of use.
            scenario.measures.ceiling |= scenario.measures.bound;
            scenario.check()?;
            let trial = plan.add_trial(scenario, &mut known)?;
            if trial < plan.settings.len() {
                return Err(Error::input(format!(
                    "the setting {} comes up twice",
                    plan.label(&values)
                ))
                .remedy("give each value once, and vary a whole section before a key in it"));
            }
            plan.settings.push(Setting { values, trial, references: None });
        }
        if plan.paths.iter().any(|path| path == "m") {
            plan.add_references(&mut known)?;
        }
        plan.group_worlds()?;
        Ok(plan)
    }

    /// Refuses a number of seeds that the sweep could not hold.
    pub fn check_seeds(&self, seeds: u64) -> Result<()> {
        let runs = seeds * self.settings.len() as u64;
        if runs > MAX_RUNS {
            return Err(Error::input(format!(
                "the sweep has {runs} runs, but may have at most {MAX_RUNS}"
            ))
            .remedy("use fewer seeds or values"));
        }
        if self.base.seed.checked_add(seeds).is_none() {
            return Err(
                Error::input("the seeds would pass the largest there is").remedy("lower --seed")
            );
        }
        Ok(())
    }

    /// The scenario keys that are varied.
    pub fn paths(&self) -> &[String] {
        &self.paths
    }

    /// The scenario of each setting.
    pub fn scenarios(&self) -> &[Scenario] {
        &self.trials[..self.settings.len()]
    }

    pub fn most_seeds(&self) -> u64 {
        MAX_RUNS / self.settings.len() as u64
    }

    /// Such as `m=3, slicing=static`.
    pub(super) fn label(&self, values: &[String]) -> String {
        let pairs: Vec<_> = self
            .axes
            .iter()
            .zip(values)
            .map(|(axis, value)| format!("{}={value}", axis.name))
            .collect();
        if pairs.is_empty() { "the scenario".to_owned() } else { pairs.join(", ") }
    }

    fn add_trial(
        &mut self,
        scenario: Scenario,
        known: &mut BTreeMap<String, usize>,
    ) -> Result<usize> {
        Ok(*known.entry(scenario.to_ron()?).or_insert_with(|| {
            self.trials.push(scenario);
            self.trials.len() - 1
        }))
    }

    fn add_references(&mut self, known: &mut BTreeMap<String, usize>) -> Result<()> {
        for index in 0..self.settings.len() {
            let mut without_chains = self.trials[self.settings[index].trial].clone();
            if without_chains.policy == PolicyKind::Gllg {
                without_chains.m = 0;
                let mut unlimited = without_chains.clone();
                unlimited.policy = PolicyKind::Glg;
                self.settings[index].references = Some([
                    self.add_trial(without_chains, known)?,
                    self.add_trial(unlimited, known)?,
                ]);
            }
        }
        Ok(())
    }

    fn group_worlds(&mut self) -> Result<()> {
        let mut open_groups = BTreeMap::new();
        for (trial, scenario) in self.trials.iter().enumerate() {
            let group =
                open_groups.entry(scenario.world_only().to_ron()?).or_insert(self.worlds.len());
            if self.worlds.get(*group).is_none_or(|trials| trials.len() == MAX_TRIALS_PER_WORLD) {
                *group = self.worlds.len();
                self.worlds.push(Vec::new());
            }
            self.worlds[*group].push(trial);
        }
        Ok(())
    }
}

fn check_axes(axes: &[Axis], paths: &[String]) -> Result<()> {
    for (index, path) in paths.iter().enumerate() {
        if path == "seed" {
            return Err(Error::input(
                "every setting sees the same seeds, so `seed` cannot be varied",
            )
            .remedy("--seeds says how many there are, and --seed which is the first"));
        }
        if paths[..index].contains(path) {
            return Err(Error::input(format!("`{path}` is varied twice"))
                .remedy("give all its values in one --vary"));
        }
    }
    let settings =
        axes.iter().fold(1_usize, |settings, axis| settings.saturating_mul(axis.values.len()));
    if settings > MAX_SETTINGS {
        return Err(Error::input(format!(
            "the sweep has {settings} settings, but may have at most {MAX_SETTINGS}"
        ))
        .remedy("use fewer values"));
    }
    Ok(())
}

fn combinations(axes: &[Axis]) -> Vec<Vec<String>> {
    axes.iter().fold(vec![Vec::new()], |heads, axis| {
        let extended = |head: &Vec<String>, value: &String| {
            [head.as_slice(), std::slice::from_ref(value)].concat()
        };
        heads
            .iter()
            .flat_map(|head| axis.values.iter().map(move |value| extended(head, value)))
            .collect()
    })
}
