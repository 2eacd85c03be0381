use super::*;
use crate::world::random::{Purpose, Stream};

fn settings(rings: u32, heard_sites: u32, wrap_around: bool) -> LayoutSettings {
    LayoutSettings { rings, heard_sites, wrap_around, ..LayoutSettings::default() }
}

/// Follows one user. Gives each site that she hears and its distance, by site.
fn follower(layout: &Layout) -> impl FnMut(Point) -> Vec<(u32, f64)> {
    let (mut anchor, mut view) = (Anchor::default(), layout.new_view());
    let mut sites = vec![0; layout.heard_sites()];
    move |position| {
        if layout.look(position, &mut anchor, &sites, &mut view) {
            sites.clone_from(&view.new_sites);
        }
        let offsets = view.offsets.iter().flat_map(|block| block.east_m.iter().zip(block.north_m));
        let distances_m = offsets.map(|(&east_m, north_m)| libm::hypotf(east_m, north_m).into());
        let mut heard: Vec<_> = sites.iter().copied().zip(distances_m).collect();
        heard.sort_by_key(|site| site.0);
        heard
    }
}

/// Each site at its nearest copy, by trying them all. The nearest `heard_sites` of them, by site.
fn nearest_sites(settings: &LayoutSettings, user: Point) -> Vec<(u32, f64)> {
    let (rings, reach) = (f64::from(settings.rings), if settings.wrap_around { 3 } else { 0 });
    let (east_m, north_m) = (200.0 * (1.5 * rings + 1.0), -100.0 * rings * 3_f64.sqrt());
    let turned =
        (east_m / 2.0 - north_m * 0.75_f64.sqrt(), east_m * 0.75_f64.sqrt() + north_m / 2.0);
    let copy = |site: Point, a: f64, b: f64| {
        Point::new(site.x_m + a * east_m + b * turned.0, site.y_m + a * north_m + b * turned.1)
    };
    let distance_m = |site: Point| {
        let copies = (-reach..=reach)
            .flat_map(|a| (-reach..=reach).map(move |b| copy(site, a.into(), b.into())));
        copies.map(|copy| copy.distance_m(user)).fold(f64::MAX, f64::min)
    };
    let mut sites: Vec<_> =
        (0..).zip(ring_positions(settings).into_iter().map(distance_m)).collect();
    sites.sort_by(|a, b| a.1.total_cmp(&b.1));
    sites.truncate(settings.heard_sites as usize);
    sites.sort_by_key(|site| site.0);
    sites
}

fn stroll(reach_m: f64) -> impl Iterator<Item = Point> {
    let mut random = Stream::new(1, Purpose::Path, 0);
    let legs = (0..20).map(move |_| {
        [(); 2].map(|()| {
            Point::new(random.between(-reach_m, reach_m), random.between(-reach_m, reach_m))
        })
    });
    legs.flat_map(|[from, to]| (0..30).map(move |step| from.towards(to, f64::from(step) / 30.0)))
}

fn is_close(one: (u32, f64), other: (u32, f64)) -> bool {
    one.0 == other.0 && (one.1 - other.1).abs() < 1e-3
}

#[test]
fn rings_make_the_known_numbers_of_cells() {
    let cells = |rings| Layout::rings(&settings(rings, 19, true)).cells_so_far();
    assert_eq!([0, 1, 2, 18, 105].map(cells), [3, 21, 57, 3081, 100_173]);
}

#[test]
fn each_boresight_points_at_a_neighbouring_site() {
    let places = Layout::rings(&settings(2, 19, true)).cell_places();
    for place in places.iter().filter(|place| place.site < 7) {
        let (east, north) = libm::sincos(place.azimuth_deg.to_radians());
        let ahead =
            Point::new(place.position.x_m + 200.0 * east, place.position.y_m + 200.0 * north);
        assert!(places.iter().any(|other| other.position.distance_m(ahead) < 1e-6), "{place:?}");
    }
}

#[test]
fn a_user_hears_the_nearest_sites_each_once_at_its_nearest_copy() {
    for (rings, heard_sites, wraps) in
        [(0, 19, true), (1, 19, true), (2, 30, true), (4, 12, true), (3, 19, false)]
    {
        let settings = settings(rings, heard_sites, wraps);
        let layout = Layout::rings(&settings);
        let mut follow = follower(&layout);
        for user in stroll(100.0 + 150.0 * f64::from(rings)) {
            let (heard, wanted) = (follow(user), nearest_sites(&settings, user));
            assert_eq!(heard.len(), wanted.len());
            assert!(
                heard.iter().zip(&wanted).all(|(&a, &b)| is_close(a, b)),
                "{settings:?} at {user:?}"
            );
        }
    }
}

#[test]
fn two_rings_round_her_nearest_site_hold_the_nearest_seven_and_no_site_twice() {
    for rings in [2, 5] {
        let layout = Layout::rings(&settings(rings, 19, true));
        let mut follow = follower(&layout);
        for user in stroll(200.0 * f64::from(rings)) {
            let heard = follow(user);
            assert!(heard.len() == 19 && heard.windows(2).all(|pair| pair[0].0 < pair[1].0));
            let nearest = nearest_sites(&settings(rings, 7, true), user);
            assert!(nearest.iter().all(|&site| heard.iter().any(|&other| is_close(site, other))));
        }
    }
}

#[test]
fn an_endless_grid_holds_only_the_sites_that_users_come_near() {
    let mut layout = Layout::endless(&LayoutSettings::default());
    let far_apart = [Point::new(0.0, 0.0), Point::new(9e7, -9e7)];
    layout
        .grow_round(&far_apart.map(|position| UserPosition { position, ..UserPosition::default() }))
        .unwrap();
    assert_eq!(layout.cells_so_far(), 2 * 57);
    assert!(follower(&layout)(far_apart[1]).iter().any(|site| site.1 <= 200.0 / 3_f64.sqrt()));
}
