use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use libm::{exp, exp10, log10};

use super::kernel::{Channel, ShadeStep, Workspace};
use super::*;
use crate::event::{CellId, Record, User, UserPosition};
use crate::geometry::Point;
use crate::scenario::{PathLoss, RadioSettings, RateModel};
use crate::time::Time;
use crate::world::layout::{LANES, View, ring_positions};
use crate::world::random::{Purpose, Stream};

const MODELS: [PathLoss; 4] =
    [PathLoss::Paper, PathLoss::ItuUmi, PathLoss::Tr38901Umi, PathLoss::Tr38901Uma];
const AZIMUTHS_DEG: [f64; 3] = [90.0, 330.0, 210.0];

fn scenario(settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::default();
    settings.iter().for_each(|(key, value)| scenario.set(key, value).unwrap());
    scenario
}

fn kernel(scenario: &Scenario) -> Kernel {
    Kernel::new(&scenario.radio, Propagation::new(&scenario.radio, &scenario.shadowing))
}

/// What one site sends to one user, written straight from the standards' formulas.
fn plain_power_dbm(
    radio: &RadioSettings,
    (east_m, north_m): (f64, f64),
    azimuth_deg: f64,
    (shadow, sight_lot, depth_m): (f64, f64, Option<f64>),
) -> f64 {
    let is_macro = radio.path_loss == PathLoss::Tr38901Uma;
    let (mast, least, decay) = if is_macro { (25.0, 35.0, 63.0) } else { (10.0, 10.0, 36.0) };
    let (d, f) = (libm::hypot(east_m, north_m).max(least), radio.frequency_ghz);
    let (height, breakpoint) = (mast - 1.5, 4.0 * (mast - 1.0) * 0.5 * f / 0.3);
    let (slant, knee) =
        (log10(libm::hypot(d, height)), log10(breakpoint * breakpoint + height * height));
    let itu_blocked = 36.7 * log10(d) + 22.7 + 26.0 * log10(f);
    let (near, far, blocked, sigmas) = match radio.path_loss {
        PathLoss::Paper | PathLoss::LogDistance => (0.0, 0.0, itu_blocked, (0.0, 8.0)),
        PathLoss::ItuUmi => (
            22.0 * log10(d) + 28.0 + 20.0 * log10(f),
            40.0 * log10(d) + 7.8 - 18.0 * log10(9.0) - 18.0 * log10(0.5) + 2.0 * log10(f),
            itu_blocked,
            (3.0, 4.0),
        ),
        PathLoss::Tr38901Umi => (
            32.4 + 21.0 * slant + 20.0 * log10(f),
            32.4 + 40.0 * slant + 20.0 * log10(f) - 9.5 * knee,
            22.4 + 35.3 * slant + 21.3 * log10(f),
            (4.0, 7.82),
        ),
        PathLoss::Tr38901Uma => (
            28.0 + 22.0 * slant + 20.0 * log10(f),
            28.0 + 40.0 * slant + 20.0 * log10(f) - 9.0 * knee,
            13.54 + 39.08 * slant + 20.0 * log10(f),
            (4.0, 6.0),
        ),
    };
    let in_sight = if d <= breakpoint { near } else { far };
    let chance = if d <= 18.0 { 1.0 } else { 18.0 / d + exp(-d / decay) * (1.0 - 18.0 / d) };
    let (loss, sigma) = match radio.path_loss {
        PathLoss::Paper => (blocked, sigmas.1),
        _ if sight_lot < chance => (in_sight, sigmas.0),
        PathLoss::ItuUmi => (blocked, sigmas.1),
        _ => (blocked.max(in_sight), sigmas.1),
    };
    let (wall, sigma) = depth_m.map_or((0.0, sigma), |x| (20.0 + 0.5 * x.min(d), 7.0));

    let parabola =
        |off_deg: f64, width_deg: f64| 12.0 * off_deg * off_deg / (width_deg * width_deg);
    let off_deg = libm::remainder(libm::atan2(east_m, north_m).to_degrees() - azimuth_deg, 360.0);
    let below_deg = libm::atan2(height, d).to_degrees() - radio.downtilt_deg;
    let vertical = if radio.vertical_pattern { parabola(below_deg, 15.0) } else { 0.0 };
    let pattern = (parabola(off_deg, 70.0) + vertical).min(radio.front_to_back_db);
    41.0 + 17.0 - pattern - loss - wall + sigma * shadow
}

/// The greatest error in dB among one user's links. Fails if a link is missing or too weak.
fn worst_error_db(
    scenario: &Scenario,
    user: Point,
    depth_m: Option<f32>,
    random: &mut Stream,
) -> f64 {
    let (kernel, sites) = (kernel(scenario), ring_positions(&scenario.layout));
    let mut view = View::new(sites.len());
    for (lane, &site) in sites.iter().enumerate() {
        view.set_offset(lane, site, user);
        view.set_cells(lane, &AZIMUTHS_DEG);
    }
    let mut shadowing = vec![[0.0; LANES]; view.blocks()];
    let lots: Vec<_> =
        shadowing.iter().map(|block| block.map(|_| random.uniform() as f32)).collect();
    let Propagation { shade, sight, indoor_shade, .. } = kernel.propagation;
    let step = |shade| ShadeStep::new(depth_m.map_or(shade, |_| indoor_shade), 1e6);
    let mut channel = Channel {
        shadowing: &mut shadowing,
        random,
        blocked_step: step(shade),
        sight_step: step(sight.map_or(shade, |sight| sight.shade)),
        sight_lots: &lots,
        indoor_depth_m: depth_m,
        fading: &[],
    };
    let (mut heard, row_length) = (Vec::new(), view.blocks() * LANES);
    kernel.links(&view, &mut channel, &mut Workspace::default(), |place, sinr, _| {
        let cell = place as usize % row_length * 3 + place as usize / row_length;
        heard.push((cell, 10.0 * log10(sinr.into())));
    });

    let power_mw = |cell: usize| {
        let (lane, site) = (cell / 3, sites[cell / 3]);
        let [shadow, lot] = [&shadowing, &lots].map(|row| f64::from(row.as_flattened()[lane]));
        let (offset, state) =
            ((user.x_m - site.x_m, user.y_m - site.y_m), (shadow, lot, depth_m.map(f64::from)));
        exp10(plain_power_dbm(&scenario.radio, offset, AZIMUTHS_DEG[cell % 3], state) / 10.0)
    };
    let powers: Vec<_> = (0..3 * sites.len()).map(power_mw).collect();
    let sinr_db = |cell: usize| {
        let others: f64 = powers[..cell].iter().chain(&powers[cell + 1..]).sum();
        10.0 * log10(powers[cell] / (others + exp10(-10.4)))
    };
    let least_db = (0..powers.len()).map(sinr_db).fold(f64::MIN, f64::max).min(-10.0);
    let is_heard = |cell| heard.iter().any(|link| link.0 == cell);
    assert!((0..powers.len()).all(|cell| is_heard(cell) || sinr_db(cell) < least_db + 0.02));
    assert!(!heard.is_empty() && heard.iter().all(|link| link.1 > least_db - 0.02));
    heard.iter().map(|&(cell, found_db)| (found_db - sinr_db(cell)).abs()).fold(0.0, f64::max)
}

#[test]
fn the_kernel_is_within_two_hundredths_of_a_decibel_of_the_plain_formula() {
    let mut random = Stream::new(1, Purpose::Path, 0);
    // With a deep pattern, a cell next to its mast has nearly all the power, and `total − own` fails.
    let patterns = [("false", "20"), ("true", "20"), ("false", "60")];
    for (model, (vertical, depth_db)) in
        MODELS.iter().flat_map(|&model| patterns.map(|pattern| (model, pattern)))
    {
        let mut scenario =
            scenario(&[("vertical_pattern", vertical), ("front_to_back_db", depth_db)]);
        scenario.radio.path_loss = model;
        // Next to a mast, all over the network, and far outside it.
        for reach_m in [15.0, 550.0, 20_000.0] {
            for _ in 0..150 {
                let user = Point::new(
                    random.between(-reach_m, reach_m),
                    random.between(-reach_m, reach_m),
                );
                let depth_m = random.chance(0.3).then(|| random.between(0.0, 25.0) as f32);
                let error_db = worst_error_db(&scenario, user, depth_m, &mut random);
                assert!(error_db < 0.02, "{error_db} dB under {model:?} at {user:?}");
            }
        }
    }
}

#[test]
fn path_losses_at_5_ghz_are_those_of_ns_3() {
    let distances_m = [10.0_f32, 100.0, 1000.0, 5000.0];
    for (model, in_sight_db, blocked_db) in [
        (
            "tr38901_umi",
            [69.8591, 88.4122, 119.3114, 147.2696],
            [76.7563, 107.9432, 143.1886, 167.8617],
        ),
        (
            "tr38901_uma",
            [72.9380, 86.2362, 109.7252, 137.6794],
            [82.5131, 106.1356, 144.7641, 172.0753],
        ),
    ] {
        let kernel = kernel(&scenario(&[("path_loss", model), ("frequency_ghz", "5")]));
        let squares = std::array::from_fn(|lane| distances_m[lane % 4] * distances_m[lane % 4]);
        let found = dispatch!(kernel.level, simd => {
            let (blocked, in_sight) = kernel.path_losses_db(f32x8::load_array(simd, squares));
            [in_sight.to_array(), blocked.to_array()]
        });
        for (found, wanted) in found.iter().zip([in_sight_db, blocked_db]) {
            assert!(
                found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 0.01),
                "{model}: {found:?}"
            );
        }
    }
}

/// The links of each user at each of her reports, by report.
fn reports(
    scenario: &Scenario,
    level: Level,
    users: u32,
    way: &[UserPosition],
) -> Vec<Vec<Vec<Link>>> {
    let layout = Layout::rings(&scenario.layout);
    let mut radio = Radio::new(scenario, &layout);
    radio.model.kernel.level = level;
    let hear_everyone = |(index, &placed): (usize, &UserPosition)| {
        let kind = if index == 0 { Kind::Join } else { Kind::Move };
        let record = |user| Record::new(Time::ZERO, kind, User(user), user.into());
        let mut batch = Batch {
            records: (0..users).map(record).collect(),
            positions: vec![placed; users as usize],
            ..Batch::default()
        };
        radio.hear(&layout, &mut batch);
        batch.records.iter().map(|record| batch.links_of(record).to_vec()).collect()
    };
    way.iter().enumerate().map(hear_everyone).collect()
}

fn at(x_m: f64, walked_m: f64) -> UserPosition {
    UserPosition { position: Point::new(x_m, 0.0), walked_m, covered_m: 0.0 }
}

#[test]
fn every_vector_width_gives_the_same_bits() {
    let mut levels = vec![Level::baseline(), Level::new()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        [Level::new().as_sse4_2().map(Level::Sse4_2), Level::new().as_avx2().map(Level::Avx2)]
            .into_iter()
            .flatten(),
    );
    let way: Vec<_> = (0..40).map(|step| at(f64::from(step) * 13.0, 13.0)).collect();
    let everything = [
        ("path_loss", "tr38901_uma"),
        ("vertical_pattern", "true"),
        ("indoor_part", "0.5"),
        ("fading", "rayleigh"),
        ("rates", "cqi"),
    ];
    for scenario in [scenario(&[]), scenario(&everything)] {
        let scalar = reports(&scenario, Level::fallback(), 50, &way);
        for &level in &levels {
            assert!(reports(&scenario, level, 50, &way) == scalar, "{level:?}");
        }
    }
}

/// Noise drowns all interference here, so the SINR of cell 0 follows its own channel alone.
fn sinrs_db(settings: &[(&str, &str)], way: &[UserPosition]) -> Vec<Vec<f64>> {
    let noisy = [("noise_dbm", "0"), ("min_sinr_db", "-100")];
    let scenario = scenario(&[&noisy, settings].concat());
    let of_cell_0 = |links: &Vec<Link>| {
        10.0 * log10(links.iter().find(|link| link.cell == CellId(0)).unwrap().sinr.into())
    };
    let reports = reports(&scenario, Level::new(), 8000, way);
    reports.iter().map(|users| users.iter().map(of_cell_0).collect()).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn covariance(one: &[f64], other: &[f64]) -> f64 {
    let products: Vec<_> = one.iter().zip(other).map(|(a, b)| a * b).collect();
    mean(&products) - mean(one) * mean(other)
}

fn correlation(one: &[f64], other: &[f64]) -> f64 {
    covariance(one, other) / (covariance(one, one) * covariance(other, other)).sqrt()
}

#[test]
fn shadowing_has_its_sigma_and_its_correlation() {
    let way = [at(80.0, 0.0), at(80.0, 13.0), at(80.0, 13.0), at(80.0, 0.0)];
    let sinrs = sinrs_db(&[("decorrelation_m", "13")], &way);
    assert!(sinrs.iter().all(|users| (covariance(users, users).sqrt() - 8.0).abs() < 0.2));
    assert!((correlation(&sinrs[0], &sinrs[1]) - exp(-1.0)).abs() < 0.03);
    assert!((correlation(&sinrs[0], &sinrs[2]) - exp(-2.0)).abs() < 0.03);
    assert!(sinrs[2] == sinrs[3], "standing still must change nothing");

    let drawn_anew = sinrs_db(&[], &way);
    assert!((covariance(&drawn_anew[3], &drawn_anew[3]).sqrt() - 8.0).abs() < 0.2);
    assert!(correlation(&drawn_anew[2], &drawn_anew[3]).abs() < 0.03);
}

#[test]
fn a_site_keeps_its_shadowing_when_another_becomes_the_nearest() {
    let sinrs = sinrs_db(&[("decorrelation_m", "13")], &[at(99.5, 0.0), at(100.5, 1.0)]);
    assert!((correlation(&sinrs[0], &sinrs[1]) - exp(-1.0 / 13.0)).abs() < 0.01);
}

#[test]
fn a_line_of_sight_has_its_chance_and_lasts_for_fifty_metres() {
    let way = [at(60.0, 0.0), at(60.0, 50.0)];
    let sinrs = sinrs_db(&[("path_loss", "itu_umi"), ("sigma_db", "0")], &way);
    let in_sight = |users: &[f64]| -> Vec<_> {
        let middle_db = mean(users);
        users.iter().map(|&sinr_db| f64::from(sinr_db > middle_db)).collect()
    };
    let (before, after) = (in_sight(&sinrs[0]), in_sight(&sinrs[1]));
    let chance = 0.3 + exp(-60.0 / 36.0) * 0.7;
    assert!((mean(&before) - chance).abs() < 0.02 && (mean(&after) - chance).abs() < 0.02);
    assert!((correlation(&before, &after) - exp(-1.0)).abs() < 0.03);
}

#[test]
fn fading_keeps_the_mean_power_and_averages_out_over_a_walk() {
    // A wavelength is 12 cm, so 54 cm are nine more fades.
    let way = [at(80.0, 0.0), at(80.0, 0.54)];
    let clear_db = sinrs_db(&[("sigma_db", "0")], &way[..1])[0][0];
    let faded = sinrs_db(&[("sigma_db", "0"), ("fading", "rayleigh")], &way);
    for (users, variance) in faded.iter().zip([1.0, 0.1]) {
        let factors: Vec<_> = users.iter().map(|db| exp10((db - clear_db) / 10.0)).collect();
        assert!((mean(&factors) - 1.0).abs() < 0.03);
        assert!((covariance(&factors, &factors) / variance - 1.0).abs() < 0.1);
    }
}

#[test]
fn the_kernels_normal_values_are_normal_and_independent() {
    let (mut random, mut lanes) = (Stream::new(1, Purpose::Shadowing, 0), vec![Vec::new(); LANES]);
    for _ in 0..50_000 {
        let words = [(); 4].map(|()| random.bits());
        let values = dispatch!(Level::new(), simd => lanes::normals(simd, words).to_array());
        lanes.iter_mut().zip(values).for_each(|(lane, value)| lane.push(f64::from(value)));
    }
    for (index, lane) in lanes.iter().enumerate() {
        assert!((covariance(lane, lane) - 1.0).abs() < 0.025);
        assert!(lanes[..index].iter().all(|other| correlation(lane, other).abs() < 0.018));
    }
    let all = lanes.concat();
    for z in [-3.0, -2.0, -1.0, -0.3, 0.0, 0.3, 1.0, 2.0, 3.0] {
        let part = all.iter().filter(|&&value| value < z).count() as f64 / all.len() as f64;
        let wanted = libm::erfc(-z / 2_f64.sqrt()) / 2.0;
        assert!(
            (part - wanted).abs() < 4.0 * (wanted * (1.0 - wanted) / all.len() as f64).sqrt(),
            "{z}"
        );
    }
}

#[test]
fn rates_follow_shannon_or_the_cqi_table_down_to_a_floor() {
    let rates_mbps = |rates| {
        let mut links = [-90.0, -30.0, -10.0, -6.6, 0.3, 10.2, 40.0]
            .map(|sinr_db| Link::new(CellId(0), 0.0, exp10(sinr_db / 10.0) as f32));
        RateCurve::new(&RadioSettings { rates, ..RadioSettings::default() })
            .fill_in(Level::new(), &mut links);
        links.map(|link| link.rate_mbps)
    };
    for (rates, wanted) in [
        (RateModel::Shannon, [0.001, 0.014_420, 1.3750, 2.8543, 10.507, 35.200, 132.88]),
        (RateModel::Cqi, [0.001, 0.014_420, 1.3750, 1.523, 6.016, 19.141, 55.547]),
    ] {
        let found = rates_mbps(rates);
        assert!(found.iter().zip(wanted).all(|(a, b)| (a / b - 1.0).abs() < 1e-4), "{found:?}");
    }
}
