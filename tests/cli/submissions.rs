//! What `--slurm` hands to `sbatch`, with a script in its place that runs each job at once.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::{Sandbox, texts_of};
use crate::sweeps::tables;

const SBATCH: &str = r#"#!/bin/sh
echo "$*${SBATCH_ARRAY_INX:+ --array=$SBATCH_ARRAY_INX}" >> submitted.txt
for script; do :; done
case $script in
*shard.sh) for task in 0 1; do SLURM_ARRAY_TASK_ID=$task /bin/sh "$script" >&2 || exit; done; echo '41;north' ;;
*) /bin/sh "$script" >&2 && echo '42;north' ;;
esac
"#;

/// What morasim printed, and the arguments for the array and for the merge.
fn submit(sandbox: &Sandbox, arguments: &str) -> [String; 3] {
    sandbox.write("bin/sbatch", SBATCH);
    fs::set_permissions(sandbox.path("bin/sbatch"), Permissions::from_mode(0o755)).unwrap();
    sandbox.write("submitted.txt", "");
    let mut command = sandbox.command(arguments);
    let (out, _) =
        texts_of(0, command.env("PATH", sandbox.path("bin")).env("SBATCH_ARRAY_INX", "0-9"));
    let submitted = sandbox.read("submitted.txt");
    let (array, merge) = submitted.split_once('\n').unwrap();
    [out, array.to_owned(), merge.to_owned()]
}

#[test]
fn a_throttle_holds_for_the_shards_and_the_merge_is_one_job_on_their_cluster() {
    let sandbox = Sandbox::holding("traces");
    for throttle in ["--array=0-3%2", "-a0-1%2", "--array --sbatch=%2"] {
        let options = format!("--slurm 2 --sbatch={throttle} --sbatch=--time=5");
        let [out, array, merge] =
            submit(&sandbox, &format!("sweep --trace walks.csv --seeds 2 --out study {options}"));
        assert!(array.contains("--time=5 --array=0-1%2 "), "{array}");
        assert!(merge.contains("--time=5 --dependency=afterany:41 --clusters=north"), "{merge}");
        assert!(!merge.contains("--array") && !merge.contains("%2"), "{merge}");
        assert!(out.contains("job 42 to merge them, on the cluster north"), "{out}");
    }
}

#[test]
fn the_jobs_make_the_sweep_that_was_typed_wherever_its_scenario_stands() {
    let sandbox = Sandbox::holding("traces");
    sandbox.run("sweep vehicles --trace walks.csv --seeds 2 --out local");
    for (folder, words) in [
        ("a", "--trace walks.csv --slurm 2 vehicles"),
        ("b", "--slurm=2 --trace walks.csv --sbatch --time=5 vehicles"),
        ("c", "--slurm 2 --trace walks.csv -- vehicles"),
    ] {
        submit(&sandbox, &format!("-q sweep --seeds 2 --out {folder} {words}"));
        assert!(tables(&sandbox, folder) == tables(&sandbox, "local"), "{words}");
    }
}
