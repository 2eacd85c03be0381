//! What a run is worth. Measures observe the network, and never steer it.

mod bound;
mod distribution;
mod handoffs;
mod latency;
mod presence;
mod rates;
mod summary;

use crate::event::{Header, Kind, Link, RATE_FLOOR_MBPS, Record};
use crate::network::Network;
use crate::scenario::Scenario;
use crate::time::Time;
use bound::BoundMeter;
use distribution::Distribution;
use handoffs::HandoffMeter;
use presence::Presence;
use rates::RateMeter;

pub(crate) use latency::LatencyMeter;
pub use latency::{Clock, Latency, LatencyByKind, Tail};
pub(crate) use summary::FOLDER_VERSION;
pub use summary::{HandoffCounts, OperatorSummary, Spread, Summary};

/// The network at one sampling instant.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Sample {
    pub time: Time,
    pub users: u64,
    /// `None` while nobody is present.
    pub utility: Option<f64>,
    pub utility_bound: Option<f64>,
    /// Since the warm-up.
    pub handoffs: u64,
    pub operator_utilities: Vec<Option<f64>>,
}

/// All the measures of one run.
#[derive(Debug)]
pub(crate) struct Meter {
    scenario: Scenario,
    header: Header,
    events: u64,
    reports_at_rate_floor: u64,
    best_sinr: Distribution,
    presence: Presence,
    handoffs: HandoffMeter,
    rates: RateMeter,
    bound: Option<BoundMeter>,
    sample: Sample,
}

impl Meter {
    pub fn new(scenario: &Scenario, header: &Header) -> Self {
        let (operators, settings) = (header.operators.len(), &scenario.measures);
        Self {
            events: 0,
            reports_at_rate_floor: 0,
            best_sinr: Distribution::new(),
            presence: Presence::new(operators, header.measured_from()),
            handoffs: HandoffMeter::new(operators, settings),
            rates: RateMeter::new(operators, settings),
            bound: (settings.bound || settings.ceiling).then(|| BoundMeter::new(settings.ceiling)),
            sample: Sample::default(),
            scenario: scenario.clone(),
            header: header.clone(),
        }
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Comes before the network handles the event.
    #[inline(always)]
    pub fn see_event(
        &mut self,
        record: &Record,
        links: &[Link],
        network: &Network,
        is_measured: bool,
    ) {
        if record.kind != Kind::Move {
            self.see_join_or_leave(record, network);
        }
        self.events += u64::from(is_measured);
        if is_measured && !links.is_empty() {
            let best = |(sinr, rate): (f32, f32), link: &Link| {
                (greater(sinr, link.sinr), greater(rate, link.rate_mbps))
            };
            let (sinr, rate_mbps) = links.iter().fold((0.0, 0.0), best);
            self.best_sinr.add(sinr.into(), 1);
            self.reports_at_rate_floor += u64::from(rate_mbps == RATE_FLOOR_MBPS);
        }
    }

    fn see_join_or_leave(&mut self, record: &Record, network: &Network) {
        let user = record.user;
        self.presence.advance(record.time, network.population());
        if record.kind == Kind::Join {
            self.handoffs.user_joined(user, record.time);
            self.rates.user_joined(user);
        } else if let Some(bound) = &mut self.bound {
            bound.user_left(user);
        }
    }

    /// Counts what the network's journal holds.
    #[inline(always)]
    pub fn see_journal(&mut self, network: &Network, is_measured: bool) {
        self.handoffs.see(&network.journal, is_measured);
    }

    pub fn take_sample(&mut self, network: &Network) -> &Sample {
        let sample = &mut self.sample;
        sample.time = network.now();
        sample.users = network.head_count();
        sample.handoffs = self.handoffs.total();
        sample.utility = self.rates.sample(network, &mut sample.operator_utilities);
        let bound = self.bound.as_mut().filter(|_| sample.users > 0);
        sample.utility_bound = bound.map(|bound| bound.sample(network));
        sample
    }

    pub fn summary(&mut self, policy: &str, network: &Network, end: Time) -> Summary {
        self.presence.advance(end, network.population());
        let duration_s = (end - self.header.measured_from()).seconds();
        let user_seconds = self.presence.user_seconds().iter().sum();
        let operators = self.operator_summaries(network, duration_s);
        let utility = self.rates.utility();
        let in_db = |sinr: f64| 10.0 * libm::log10(sinr);
        let longest_chain = if policy == "gllg" { self.scenario.m } else { 0 };
        Summary {
            version: FOLDER_VERSION,
            policy: policy.to_owned(),
            slicing: network.slicing(),
            cells: self.header.cells,
            duration_s,
            warmup_s: self.header.warmup.seconds(),
            events: self.events,
            samples: self.rates.instants(),
            mean_users: ratio(user_seconds, duration_s).unwrap_or(0.0),
            utility,
            geometric_mean_rate_mbps: utility.map(libm::exp),
            net_utility: utility.zip(self.interruption_cost(&operators)).map(|(w, cost)| w + cost),
            rate_mbps: self.rates.rate_mbps().spread(),
            rate_percentiles_mbps: self.rates.rate_mbps().percentiles(),
            download_s: self.rates.download_s(),
            handoffs: self.handoffs.counts(user_seconds),
            chain_lengths: self.handoffs.chain_lengths(longest_chain),
            capped_chains: self.handoffs.capped_chains(),
            stay_s: self.handoffs.stay_s(),
            operators,
            best_sinr_db: Spread { mean: None, ..self.best_sinr.spread().map(in_db) },
            reports_at_rate_floor: self.reports_at_rate_floor,
            utility_bound: self.bound.as_ref().and_then(BoundMeter::mean),
            ceiling: self.bound.as_ref().map_or_else(Vec::new, |bound| bound.ceiling(user_seconds)),
            latency_ns: None,
        }
    }

    fn operator_summaries(&self, network: &Network, duration_s: f64) -> Vec<OperatorSummary> {
        let summarise = |(index, &user_seconds): (usize, &f64)| {
            let [direct, forced, chain] = self.handoffs.of_operator(index);
            let (handoffs, utility) = (direct + forced + chain, self.rates.operator_utility(index));
            OperatorSummary {
                name: self.header.operators[index].name.clone(),
                share: network.shares()[index],
                mean_users: ratio(user_seconds, duration_s).unwrap_or(0.0),
                utility,
                geometric_mean_rate_mbps: utility.map(libm::exp),
                resource_part: self.rates.resource_part(index),
                handoffs,
                direct_handoffs: direct,
                forced_handoffs: forced,
                chain_handoffs: chain,
                handoffs_per_user_second: ratio(handoffs as f64, user_seconds),
            }
        };
        self.presence.user_seconds().iter().enumerate().map(summarise).collect()
    }

    /// What the silence after handoffs takes from `W`. `None` if it takes all of an operator's time.
    fn interruption_cost(&self, operators: &[OperatorSummary]) -> Option<f64> {
        let (mut cost, mut shares) = (0.0, 0.0);
        for operator in operators {
            if let Some(handoff_rate) = operator.handoffs_per_user_second {
                let silent_part = handoff_rate * self.scenario.measures.interruption_s;
                cost += operator.share * libm::log1p(-silent_part);
                shares += operator.share;
            }
        }
        ratio(cost, shares).filter(|cost| cost.is_finite())
    }
}

/// One instruction, where `f32::max` takes several for the sake of NaN.
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// A mean of nothing is `None`.
fn ratio(sum: f64, count: f64) -> Option<f64> {
    (count > 0.0).then(|| sum / count)
}
