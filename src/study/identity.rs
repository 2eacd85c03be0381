//! What makes two runs the same run: their settings, and the contents of the files that they read.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::scenario::{Scenario, pointer};
use crate::simulation::Inputs;

/// The digests of the files that some inputs were read from.
#[derive(Debug)]
pub(super) struct Digests {
    trace: Vec<PathBuf>,
    activity: Option<PathBuf>,
    sites: Option<PathBuf>,
}

impl Digests {
    pub fn of(scenario: &Scenario, inputs: &Inputs) -> Result<Self> {
        Ok(Self {
            trace: inputs
                .trace_files()
                .iter()
                .map(|file| digest_of_file(file))
                .collect::<Result<_>>()?,
            activity: scenario.trace.activity_file.as_deref().map(digest_of_file).transpose()?,
            sites: scenario.sites.file.as_deref().map(digest_of_file).transpose()?,
        })
    }

    /// The scenario with each file's digest for its path. A study then survives
    /// a move of its trace, and notices a change to it.
    pub fn put_in(&self, scenario: &Scenario) -> Scenario {
        let mut scenario = scenario.clone();
        scenario.trace.files.clone_from(&self.trace);
        scenario.trace.activity_file.clone_from(&self.activity);
        scenario.sites.file.clone_from(&self.sites);
        // In a sweep the bound brings the ceiling with it, so that says nothing more.
        scenario.measures.ceiling &= !scenario.measures.bound;
        scenario
    }
}

fn digest_of_file(path: &Path) -> Result<PathBuf> {
    let read = || -> std::io::Result<_> {
        let (mut file, mut hasher) =
            (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
        while let chunk @ [_, ..] = file.fill_buf()? {
            hasher.update(chunk);
            let length = chunk.len();
            file.consume(length);
        }
        Ok(hasher.finalize())
    };
    let digest = read().map_err(|error| Error::reading(path, &error))?;
    Ok(format!("sha256:{}", hex(&digest)).into())
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// What sets one trial apart from the others of its study.
#[derive(Debug)]
pub(super) struct TrialKey {
    /// By path, in the order of the alphabet. Only these keys are in it, so a
    /// release that adds a key to the scenario still finds the stored runs.
    pub values: Map<String, Value>,
    /// Fit for a file name.
    pub name: String,
}

impl TrialKey {
    /// The policy and `m` always count, as the references for `G_W` differ in them.
    pub fn new(scenario: &Scenario, varied_paths: &[String]) -> Result<Self> {
        let tree = scenario.to_tree()?;
        let paths = varied_paths.iter().map(String::as_str).chain(["policy", "m"]);
        let value = |path: &str| tree.pointer(&pointer(path)).cloned().unwrap_or_default();
        let mut values: Map<_, _> = paths.map(|path| (path.to_owned(), value(path))).collect();
        values.sort_keys();
        let name = hex(&Sha256::digest(Value::from(values.clone()).to_string())[..8]);
        Ok(Self { values, name })
    }
}

/// Each key outside `varied_paths` in which two scenarios differ, in words.
pub(super) fn differences(
    stored: &Scenario,
    asked: &Scenario,
    varied_paths: &[String],
) -> Result<Vec<String>> {
    let mut found = Vec::new();
    compare("", &stored.to_tree()?, &asked.to_tree()?, varied_paths, &mut found);
    Ok(found)
}

fn compare(
    path: &str,
    stored: &Value,
    asked: &Value,
    varied_paths: &[String],
    found: &mut Vec<String>,
) {
    if stored == asked || varied_paths.iter().any(|varied| varied == path) {
        return;
    }
    let mut descend = |part: &dyn std::fmt::Display, stored: &Value, asked: &Value| {
        compare(
            format!("{path}.{part}").trim_start_matches('.'),
            stored,
            asked,
            varied_paths,
            found,
        );
    };
    match (path, stored, asked) {
        ("trace.files", ..) => {
            found.push("the trace is another, or its contents have changed".into());
        }
        ("trace.activity_file" | "sites.file", ..) => {
            found.push(format!("`{path}` is another file, or its contents have changed"));
        }
        (_, Value::Object(stored), Value::Object(asked)) => {
            stored.iter().for_each(|(key, value)| descend(key, value, &asked[key]));
        }
        (_, Value::Array(stored), Value::Array(asked)) if stored.len() == asked.len() => {
            stored
                .iter()
                .zip(asked)
                .enumerate()
                .for_each(|(place, (stored, asked))| descend(&place, stored, asked));
        }
        (_, Value::Array(stored), Value::Array(asked)) => {
            found.push(format!("`{path}` had {} items, and now has {}", stored.len(), asked.len()));
        }
        _ => found.push(format!("`{path}` was {stored}, and is now {asked}")),
    }
}
