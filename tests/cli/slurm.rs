//! A sweep on a real Slurm of one node, on loopback. `.ci/run` installs Slurm and runs this as root.

use std::fs::{self, Permissions};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};

use crate::sandbox::{SMALL, Sandbox, texts_of, wait_until};
use crate::sweeps::tables;

/// Its daemons keep everything in a folder of their own, and end with it.
struct Cluster {
    folder: Sandbox,
    daemons: Vec<Child>,
}

impl Cluster {
    fn start() -> Self {
        let mut cluster = Self { folder: Sandbox::new(), daemons: Vec::new() };
        let (folder, home) = (&cluster.folder, cluster.folder.path("").display().to_string());
        let ports = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let [controller_port, node_port] =
            ports.map(|listener| listener.local_addr().unwrap().port());
        let host = texts_of(0, Command::new("hostname").arg("-s")).0.trim().to_owned();
        folder.write("munge.key", home.repeat(4));
        fs::set_permissions(folder.path("munge.key"), Permissions::from_mode(0o600)).unwrap();
        folder.write(
            "slurm.conf",
            format!(
                "ClusterName=test\nSlurmctldHost={host}(127.0.0.1)\nSlurmctldPort={controller_port}\nSlurmdPort={node_port}\n\
                 SlurmUser=root\nAuthInfo=socket={home}munge.socket\nProctrackType=proctrack/linuxproc\n\
                 CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\nMaxArraySize=3\n\
                 SchedulerParameters=sched_interval=1,batch_sched_delay=0\n\
                 StateSaveLocation={home}state\nSlurmdSpoolDir={home}spool\n\
                 SlurmctldPidFile={home}slurmctld.pid\nSlurmdPidFile={home}slurmd.pid\n\
                 NodeName={host} NodeAddr=127.0.0.1 CPUs=1\nPartitionName=small Nodes={host} State=UP\n"
            ),
        );
        let munge = [
            "socket=munge.socket",
            "key-file=munge.key",
            "pid-file=munge.pid",
            "seed-file=munge.seed",
        ];
        let munge = munge.map(|option| format!("--{}", option.replace('=', &format!("={home}"))));
        cluster.spawn("munged", &[&["--foreground".into(), "--force".into()], &munge[..]].concat());
        assert!(wait_until(|| cluster.folder.path("munge.socket").exists()));
        cluster.spawn("slurmctld", &["-D".into()]);
        cluster.spawn("slurmd", &["-D".into()]);
        assert!(
            wait_until(|| cluster.ask("sinfo", "%t") == Some("idle".into())),
            "the node did not come up"
        );
        cluster
    }

    fn spawn(&mut self, daemon: &str, arguments: &[String]) {
        let mut command = Command::new(format!("/usr/sbin/{daemon}"));
        self.daemons
            .push(self.aim(&mut command).args(arguments).stdin(Stdio::null()).spawn().unwrap());
    }

    fn aim<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("SLURM_CONF", self.folder.path("slurm.conf"))
    }

    fn ask(&self, program: &str, format: &str) -> Option<String> {
        let output = self
            .aim(&mut Command::new(program))
            .args(["--noheader", "--format", format])
            .output()
            .unwrap();
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for daemon in self.daemons.iter_mut().rev() {
            let _ = daemon.kill().and_then(|()| daemon.wait());
        }
    }
}

#[test]
#[ignore = "needs Slurm, and root"]
fn a_sweep_on_slurm_gives_the_local_bytes() {
    let (cluster, sandbox) = (Cluster::start(), Sandbox::new());
    let (sweep, folder) =
        (format!("sweep {SMALL} --vary m=0..2 --seeds 7"), "my study's 100% $HOME");
    sandbox.run(&format!("{sweep} --out local"));
    let submission = |options: &str| {
        let mut command = sandbox.command(&format!("{sweep} --slurm 5 {options}"));
        cluster.aim(&mut command).args(["--out", folder]);
        command
    };

    // No partition is the default, so nothing runs unless the user's option is passed on.
    let (_, refusal) = texts_of(1, &mut submission(""));
    assert!(refusal.contains("sbatch refused"), "{refusal}");
    let (jobs, warning) = texts_of(0, &mut submission("--sbatch=--partition=small"));
    assert!(
        jobs.contains("Submitted 3 shards") && warning.contains("MaxArraySize"),
        "{jobs}{warning}"
    );
    assert!(
        wait_until(|| cluster.ask("squeue", "%i") == Some(String::new())),
        "the jobs did not end"
    );

    assert!(tables(&sandbox, folder) == tables(&sandbox, "local"));
    let logs = sandbox.files(&format!("{folder}/slurm"));
    let merge_log =
        logs.iter().find(|(name, _)| name.to_string_lossy().starts_with("merge-")).unwrap().1;
    assert!(String::from_utf8_lossy(merge_log).contains("28 runs stored, 0 runs to make"));
}
