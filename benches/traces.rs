//! How fast each kind of trace is read and surveyed, in bytes of text a second, and what a replay
//! costs beside a generated run.

mod common;

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use common::{brisk, scenario};
use criterion::{BenchmarkId, Criterion, Throughput};
use flate2::{Compression, write::GzEncoder};
use morasim::Simulation;

const USERS: u32 = 200;
const SECONDS: u32 = 300;

/// Writes a line for each user and second, given the time, the user and her x and y.
fn rows(write: impl Fn(u32, u32, f64, f64) -> String) -> String {
    let row = |index| {
        let (time_s, user) = (index / USERS, index % USERS);
        write(time_s, user, f64::from(time_s) * 7.31, f64::from(user) * 11.17)
    };
    (0..USERS * SECONDS).map(row).collect()
}

/// With the attributes that SUMO writes by default.
fn fcd() -> String {
    let timesteps = rows(|time_s, user, x, y| {
        let open = if user == 0 {
            format!("    <timestep time=\"{time_s}.00\">\n")
        } else {
            String::new()
        };
        let close = if user == USERS - 1 { "    </timestep>\n" } else { "" };
        format!(
            "{open}        <vehicle id=\"veh{user}\" x=\"{x:.2}\" y=\"{y:.2}\" angle=\"90.00\" \
             type=\"DEFAULT_VEHTYPE\" speed=\"7.31\" pos=\"42.00\" lane=\"A3B3_1\" slope=\"0.00\"/>\n{close}"
        )
    });
    format!("<fcd-export>\n{timesteps}</fcd-export>\n")
}

fn gpx() -> String {
    let mut text = "<gpx><trk><trkseg>\n".to_owned();
    for second in 0..USERS * SECONDS {
        let (latitude, clock) = (52.0 + f64::from(second) * 1e-5, clock(second));
        let time = format!("<time>2024-01-31T{clock}Z</time>");
        writeln!(text, "<trkpt lat=\"{latitude:.6}\" lon=\"13.400000\">{time}</trkpt>").unwrap();
    }
    text + "</trkseg></trk></gpx>\n"
}

fn clock(seconds: u32) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn ns2(time_s: u32, user: u32, x: f64, y: f64) -> String {
    if time_s == 0 {
        return format!("$node_({user}) set X_ {x:.2}\n$node_({user}) set Y_ {y:.2}\n");
    }
    format!("$ns_ at {time_s}.0 \"$node_({user}) setdest {x:.2} {y:.2} 7.31\"\n")
}

fn ns3(time_s: u32, user: u32, x: f64, y: f64) -> String {
    format!("now=+{time_s}e+09ns node={user} pos={x:.3}:{y:.3}:0.000 vel=7.310:0.000:0.000\n")
}

fn nmea() -> String {
    let sentence = |second: u32| {
        let (clock, latitude) = (clock(second).replace(':', ""), 5200.0 + f64::from(second) * 6e-4);
        let body = format!("GPRMC,{clock}.00,A,{latitude:.5},N,01324.00000,E,2.2,0.0,310124,,,A");
        format!("${body}*{:02X}\n", body.bytes().fold(0, |sum, byte| sum ^ byte))
    };
    (0..USERS * SECONDS).map(sentence).collect()
}

fn geojson(time_s: u32, user: u32, x: f64, y: f64) -> String {
    format!(
        "{{\"type\":\"Feature\",\"properties\":{{\"id\":{user},\"time\":{time_s}}},\"geometry\":\
         {{\"type\":\"Point\",\"coordinates\":[{:.6},{:.6}]}}}}\n",
        116.0 + x / 1e5,
        39.0 + y / 1e5
    )
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn reading(criterion: &mut Criterion, folder: &Path) {
    let plain = |gap: char| rows(|t, user, x, y| format!("{t}{gap}{user}{gap}{x:.2}{gap}{y:.2}\n"));
    let dated = rows(|time_s, user, x, y| {
        format!(
            "{user},2024-01-31 {},{:.6},{:.6}\n",
            clock(time_s),
            116.0 + x / 1e5,
            39.0 + y / 1e5
        )
    });
    let traces = [
        ("fcd", fcd()),
        ("fcd_gzip", fcd()),
        ("gpx", gpx()),
        ("ns2", rows(ns2)),
        ("ns3", rows(ns3)),
        ("nmea", nmea()),
        ("geojson", rows(geojson)),
        ("one", format!("0 {SECONDS} 0 3000 0 3000\n{}", plain(' '))),
        ("table_metres", format!("time,id,x,y\n{}", plain(','))),
        ("table_dates_degrees", format!("id,time,lon,lat\n{dated}")),
    ];

    let mut group = criterion.benchmark_group("traces");
    for (name, text) in traces {
        let path = folder.join(name);
        let bytes = if name.ends_with("gzip") { gzip(&text) } else { text.clone().into_bytes() };
        std::fs::write(&path, bytes).unwrap();
        let mut scenario = scenario("default", "");
        scenario.trace.files = vec![path];
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        // Making a simulation surveys its trace, and replays none of it.
        group.bench_function(name, |bencher| bencher.iter(|| Simulation::new(&scenario).unwrap()));
    }
}

/// In events a second, of which both have nearly as many.
fn replaying(criterion: &mut Criterion, folder: &Path) {
    let mut replayed = scenario("default", "");
    replayed.trace.files = vec![folder.join("replayed")];
    std::fs::write(&replayed.trace.files[0], fcd()).unwrap();
    let users_per_cell = f64::from(USERS) / 57.0;
    let generated = scenario(
        "default",
        &format!("warmup=0 duration={SECONDS} users_per_cell={users_per_cell}"),
    );
    let mut group = criterion.benchmark_group("replay");
    for threads in [1, 2] {
        for (name, scenario) in [("generated", &generated), ("fcd", &replayed)] {
            let run = || Simulation::new(scenario).unwrap().with_threads(threads).run().unwrap();
            group.throughput(Throughput::Elements(run().events));
            group.bench_function(BenchmarkId::new(name, threads), |bencher| bencher.iter(run));
        }
    }
}

fn main() {
    let (mut criterion, folder) = (brisk().configure_from_args(), tempfile::tempdir().unwrap());
    reading(&mut criterion, folder.path());
    replaying(&mut criterion, folder.path());
    criterion.final_summary();
}
