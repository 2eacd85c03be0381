//! One episode or many, with NumPy's arrays going in and out.

use std::sync::{Mutex, MutexGuard, TryLockError};

use morasim::Strongest;
use morasim::study::OwnPolicy;
use numpy::ndarray::{ArrayD, IxDyn};
use numpy::{Element, IntoPyArray, PyArrayDyn, PyReadonlyArray1};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{IntoPyObjectExt, intern};

use super::agent;
use super::episode::{Episode, Part};
use super::observation::FEATURES;
use super::pool::Pool;
use super::rules::Rules;
use crate::call::Call;
use crate::error::{Error, InputError, raised};
use crate::task::Task;

/// Links in the observations of all worlds together: 2 GB.
const MAX_OBSERVED_LINKS: usize = 100_000_000;

/// The observation, the reward, whether the episode has ended, and the `info`.
type Seen<'py> =
    (Bound<'py, PyArrayDyn<f32>>, Bound<'py, PyAny>, Bound<'py, PyAny>, Bound<'py, PyDict>);

/// The worlds of one environment.
#[pyclass(frozen, module = "morasim._native")]
pub struct Worlds {
    rules: Rules,
    /// `None` for a single world, whose arrays have no first axis.
    count: Option<usize>,
    state: Mutex<State>,
}

struct State {
    /// One that has not begun, or has failed, holds the reason.
    episodes: Vec<morasim::Result<Episode>>,
    pool: Pool,
}

#[pymethods]
impl Worlds {
    /// `shape` is the seats, the links and the toll.
    #[new]
    fn new(
        py: Python<'_>,
        task: &Task,
        watcher: Py<PyAny>,
        shape: (Option<usize>, usize, f64),
        count: Option<usize>,
        threads: usize,
    ) -> PyResult<Self> {
        let (call, worlds) = (Call::new(watcher), count.unwrap_or(1));
        // Under a policy of one's own, keys such as `m` draw no warning. They are the baselines'.
        let own = OwnPolicy::new(agent::NAME, |scenario| Ok(Strongest::new(scenario)));
        let run = task.take_run()?.policy(own).progress(&call);
        let rules = call.in_background(py, || {
            Rules::new(run.scenario().clone(), run.events(worlds)?, shape, &call)
        })?;
        let Rules { seats, links, .. } = rules;
        if !(1..=MAX_OBSERVED_LINKS).contains(&worlds.saturating_mul(seats).saturating_mul(links)) {
            return Err(InputError::new_err(format!(
                "num_envs={worlds}, max_users={seats} and links={links} must make \
                 from 1 to {MAX_OBSERVED_LINKS} links to observe"
            )));
        }
        let unbegun = |_| Err(morasim::Error::failure("call reset() before the first step"));
        let (episodes, pool) = ((0..worlds).map(unbegun).collect(), Pool::new(threads.min(worlds)));
        Ok(Self { rules, count, state: Mutex::new(State { episodes, pool }) })
    }

    #[getter]
    fn seats(&self) -> usize {
        self.rules.seats
    }

    #[getter]
    fn period_s(&self) -> f64 {
        self.rules.period.seconds()
    }

    /// Begins anew each world that has a seed here. The others take a step, if there are actions.
    fn advance<'py>(
        &self,
        py: Python<'py>,
        actions: Option<PyReadonlyArray1<'py, i64>>,
        seeds: Vec<Option<u64>>,
    ) -> PyResult<Seen<'py>> {
        let rules = &self.rules;
        // A copy, as another thread may write to the array once the GIL is released.
        let actions = actions.map(|actions| actions.as_array().to_vec());
        let mut state = self.state()?;
        let State { episodes, pool } = &mut *state;
        let seed_of = |world: usize| seeds.get(world).copied().flatten();
        if let Some(actions) = &actions {
            self.check_actions(actions)?;
            let mut going_on = episodes.iter().enumerate().filter(|(at, _)| seed_of(*at).is_none());
            going_on.try_for_each(|(_, episode)| check_running(episode))?;
        }
        let advance = |(world, episode): (usize, &mut morasim::Result<Episode>)| {
            if let Some(seed) = seed_of(world) {
                *episode = Episode::new(rules, seed);
            } else if let (Some(actions), Ok(running)) = (&actions, &mut *episode)
                && let Err(error) = running.step(rules, &actions[world * rules.seats..])
            {
                *episode = Err(error);
            }
        };
        py.detach(|| pool.for_each(episodes.iter_mut().enumerate(), advance)).map_err(raised)?;
        let episodes =
            episodes.iter().map(|episode| episode.as_ref().map_err(|error| raised(error.clone())));
        let episodes = episodes.collect::<PyResult<Vec<_>>>()?;
        Gathering { py, episodes: &episodes, count: self.count }.seen(rules)
    }

    /// As JSON, if that world's episode has ended.
    fn summary(&self, world: usize) -> PyResult<Option<String>> {
        let state = self.state()?;
        let episode = state.episodes.get(world).and_then(|episode| episode.as_ref().ok());
        let summary = episode.and_then(|episode| episode.outcome.summary.as_ref());
        let json = summary.map(serde_json::to_string).transpose();
        json.map_err(|error| Error::new_err(error.to_string()))
    }
}

impl Worlds {
    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        self.state.try_lock().map_err(|error| {
            PyRuntimeError::new_err(match error {
                TryLockError::WouldBlock => "another thread is using this environment",
                TryLockError::Poisoned(_) => "this environment has failed; make a new one",
            })
        })
    }

    fn check_actions(&self, actions: &[i64]) -> PyResult<()> {
        let Rules { seats, links, .. } = self.rules;
        if actions.len() != self.count.unwrap_or(1) * seats {
            return Err(InputError::new_err("there must be one action for each seat"));
        }
        let Some(place) = actions.iter().position(|action| !(0..links as i64).contains(action))
        else {
            return Ok(());
        };
        let world = self.count.map(|_| format!(" of environment {}", place / seats));
        Err(InputError::new_err(format!(
            "the action for row {}{} is {}, which is out of the range from 0 to {}",
            place % seats,
            world.unwrap_or_default(),
            actions[place],
            links - 1
        )))
    }
}

fn check_running(episode: &morasim::Result<Episode>) -> PyResult<()> {
    match episode {
        Ok(episode) if episode.has_ended() => {
            Err(Error::new_err("the episode has ended; call reset() before the next step"))
        }
        Ok(_) => Ok(()),
        Err(error) => Err(raised(error.clone())),
    }
}

/// Copies what the episodes hold into new arrays, which an agent may keep.
struct Gathering<'a, 'py> {
    py: Python<'py>,
    episodes: &'a [&'a Episode],
    count: Option<usize>,
}

impl<'a, 'py> Gathering<'a, 'py> {
    fn seen(&self, &Rules { seats, links, .. }: &Rules) -> PyResult<Seen<'py>> {
        let (py, info) = (self.py, PyDict::new(self.py));
        let by_link = [seats, links];
        let mask = self.array(&by_link, |episode| episode.observation.mask());
        info.set_item(intern!(py, "action_mask"), mask)?;
        let cells = self.array(&by_link, |episode| episode.observation.cells());
        info.set_item(intern!(py, "cells"), cells)?;
        let id = |holder: &Option<u64>| holder.map_or(-1, u64::cast_signed);
        let ids = self.array(&[seats], |episode| episode.holders.iter().map(id));
        info.set_item(intern!(py, "user_id"), ids)?;

        info.set_item(intern!(py, "seed"), self.each(|episode| episode.seed)?)?;
        info.set_item(intern!(py, "time_s"), self.each(|episode| episode.outcome.time_s)?)?;
        info.set_item(intern!(py, "is_warmup"), self.each(|episode| episode.outcome.is_warmup)?)?;
        info.set_item(intern!(py, "utility"), self.each(|episode| episode.outcome.utility)?)?;
        info.set_item(intern!(py, "handoffs"), self.each(|episode| episode.outcome.handoffs)?)?;
        info.set_item(intern!(py, "failures"), self.each(|episode| episode.outcome.failures)?)?;
        info.set_item(intern!(py, "users"), self.each(|episode| episode.outcome.users)?)?;
        info.set_item(intern!(py, "unseated"), self.each(|episode| episode.outcome.unseated)?)?;

        info.set_item(intern!(py, "user_utility"), self.by_seat(seats, |part| part.utility))?;
        info.set_item(intern!(py, "user_weight"), self.by_seat(seats, |part| part.weight))?;
        info.set_item(intern!(py, "user_rate_mbps"), self.by_seat(seats, |part| part.rate_mbps))?;
        info.set_item(intern!(py, "user_handoffs"), self.by_seat(seats, |part| part.handoffs))?;

        let observation = self.array(&[seats, links, FEATURES], |episode| {
            episode.observation.features.as_flattened().iter().copied()
        });
        let reward = self.each(|episode| episode.outcome.reward)?;
        Ok((observation, reward, self.each(Episode::has_ended)?, info))
    }

    /// `shape` is that of one episode's values.
    fn array<T: Element, I: Iterator<Item = T>>(
        &self,
        shape: &[usize],
        values_of: impl Fn(&'a Episode) -> I,
    ) -> Bound<'py, PyArrayDyn<T>> {
        let shape: Vec<_> = self.count.iter().chain(shape).copied().collect();
        let mut values = Vec::with_capacity(shape.iter().product());
        self.episodes.iter().for_each(|episode| values.extend(values_of(episode)));
        let array = ArrayD::from_shape_vec(IxDyn(&shape), values);
        array.expect("all episodes have the same seats and links").into_pyarray(self.py)
    }

    fn by_seat<T: Element>(
        &self,
        seats: usize,
        value_of: impl Fn(&Part) -> T + Copy,
    ) -> Bound<'py, PyArrayDyn<T>> {
        self.array(&[seats], |episode| episode.outcome.parts.iter().map(value_of))
    }

    /// A plain number for a single world, and else an array.
    fn each<T: Element + IntoPyObject<'py>>(
        &self,
        value_of: impl Fn(&Episode) -> T,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self.count {
            None => value_of(self.episodes[0]).into_bound_py_any(self.py),
            Some(_) => Ok(self.array(&[], |episode| std::iter::once(value_of(episode))).into_any()),
        }
    }
}
