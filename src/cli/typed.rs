//! Which keys the user typed. Values cannot tell, as she may have typed a default.

use clap::ArgMatches;
use clap::parser::ValueSource;

use crate::scenario::Scenario;

/// The keys of a command's options and of its `--set`. An option is named as its key is.
pub(super) fn typed_keys(matches: &ArgMatches, scenario: &Scenario) -> Vec<String> {
    let is_typed = |name: &&str| matches.value_source(name) == Some(ValueSource::CommandLine);
    let options = matches.ids().map(clap::Id::as_str).filter(is_typed);
    let assignments = matches.try_get_many::<String>("set").ok().flatten().into_iter().flatten();
    let assigned = assignments.filter_map(|assignment| Some(assignment.split_once('=')?.0));
    options.chain(assigned).filter_map(|name| scenario.full_path(name).ok()).collect()
}
