//! What an event costs on a radio map, beside one under the formulas, and how fast a map loads.

mod common;
#[path = "common/npz.rs"]
mod npz;

use std::path::{Path, PathBuf};

use common::{brisk, scenario};
use criterion::{BenchmarkId, Criterion, Throughput};
use morasim::{Events, Simulation};

/// A square map with the cells spread evenly over it. With `has_holes`, a quarter is buildings.
fn write_map(folder: &Path, cells: usize, side: usize, has_holes: bool) -> PathBuf {
    let gain = |cell: usize, x: f64, y: f64| {
        let [mast_x, mast_y] = [0.754_877_7, 0.569_840_3]
            .map(|step| (cell as f64 * step).fract() * 10.0 * side as f64);
        let distance_m2 = (x - mast_x) * (x - mast_x) + (y - mast_y) * (y - mast_y) + 900.0;
        let is_indoors = has_holes && x % 100.0 < 50.0 && y % 100.0 < 50.0;
        if is_indoors { 0.0 } else { 0.01 / (distance_m2 * distance_m2) }
    };
    let path = folder.join(format!("{cells}-{side}-{has_holes}.npz"));
    std::fs::write(&path, npz::npz(&npz::radio_map([cells, side, side], gain), false)).unwrap();
    path
}

/// Whole runs of `urban`'s 570 users, the reading of the map included.
fn events(criterion: &mut Criterion, folder: &Path) {
    let mut group = criterion.benchmark_group("map_event");
    for (name, has_holes) in
        [("formulas", None), ("map", Some(false)), ("map with holes", Some(true))]
    {
        let mut scenario = scenario("urban", "warmup=0 duration=20");
        scenario.radio_map.file = has_holes.map(|has_holes| write_map(folder, 57, 100, has_holes));
        let run = || Simulation::new(&scenario).unwrap().run().unwrap();
        group.throughput(Throughput::Elements(run().events));
        group.bench_function(name, |bencher| bencher.iter(run));
    }
}

/// The rate in bytes stays level if loading is in proportion to the file.
fn loading(criterion: &mut Criterion, folder: &Path) {
    let mut group = criterion.benchmark_group("map_load");
    group.sample_size(10);
    for side in [100, 300, 1000] {
        let mut file = None;
        group.throughput(Throughput::BytesDecimal(4 * (200 + 3) * (side * side) as u64));
        group.bench_function(BenchmarkId::new("200 cells", side), |bencher| {
            let mut scenario = scenario("default", "");
            scenario.radio_map.file =
                Some(file.get_or_insert_with(|| write_map(folder, 200, side, false)).clone());
            bencher.iter(|| Events::of(&scenario).unwrap());
        });
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let mut criterion = brisk().configure_from_args();
    events(&mut criterion, folder.path());
    loading(&mut criterion, folder.path());
    criterion.final_summary();
}
