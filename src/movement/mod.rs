//! Mobility traces: from the files that people have, to who moves where and when.
//!
//! ```text
//! files ─► source ─► samples ─► survey ─► inspection
//!          (formats)    │         │ where stays end, and which steps are jumps
//!                       └─────────┴─► motions
//! ```
//!
//! A trace is read once to survey it, so that bad input fails before a replay starts. If its
//! samples come in time order, each replay then streams the files anew. If not, the samples are
//! sorted and kept in memory.

mod detect;
mod files;
mod footprint;
mod formats;
mod inspection;
mod motions;
mod plausibility;
mod roster;
mod sample;
mod source;
mod survey;
#[cfg(test)]
pub(crate) mod tests;
mod units;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use footprint::Footprint;
pub(crate) use inspection::Inspection;
pub(crate) use motions::{Change, Motion, Motions};

use crate::error::Result;
use crate::geometry::Point;
use crate::input::{Extent, Projection, Remarks};
use crate::scenario::TraceSettings;
use crate::time::Time;
use motions::Feed;
use sample::Sample;
use source::Source;
use survey::{Survey, Surveyor};

/// A surveyed trace, which any number of replays may share.
pub(crate) struct MobilityTrace {
    source: Arc<Source>,
    /// `None` if the files are in time order, and so are streamed.
    sorted: Option<Arc<Vec<Sample>>>,
    survey: Arc<Survey>,
    files: Vec<PathBuf>,
    inspection: Inspection,
}

impl MobilityTrace {
    /// Reads the whole trace, and logs its warnings. `progress` is told the part done.
    pub fn open(settings: &TraceSettings, progress: &(dyn Fn(f64) + Sync)) -> Result<Self> {
        let source = Arc::new(Source::identify(settings)?);
        let (survey, remarks, sorted) = match survey_in_stream(&source, progress)? {
            Some((survey, remarks)) => (survey, remarks, None),
            None => {
                let (survey, remarks, sorted) = survey_in_memory(&source, progress)?;
                (survey, remarks, Some(Arc::new(sorted)))
            }
        };
        progress(1.0);
        let inspection = Inspection::new(&source, &survey, remarks, sorted.is_none());
        for warning in &inspection.warnings {
            tracing::warn!("{warning}");
        }
        Ok(Self { files: source.paths(), source, sorted, survey: Arc::new(survey), inspection })
    }

    pub fn inspection(&self) -> &Inspection {
        &self.inspection
    }

    /// The first join.
    pub fn start(&self) -> Time {
        self.survey.first - self.survey.origin
    }

    /// The last leave.
    pub fn end(&self, report_period: Time) -> Time {
        let Survey { last, last_lone_sample, origin, .. } = *self.survey;
        last_lone_sample.map_or(last, |lone| last.max(lone + report_period)) - origin
    }

    /// The names in the operator column, in order of appearance. Empty if there is none.
    pub fn operators(&self) -> &[String] {
        &self.inspection.operators
    }

    /// Every file that was read, in a fixed order.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Latitude and longitude, if the trace is in degrees.
    pub fn degrees_of(&self, point: Point) -> Option<(f64, f64)> {
        self.projection().degrees_of(point)
    }

    pub fn projection(&self) -> Projection {
        self.survey.projection
    }

    pub fn extent(&self) -> Extent {
        self.survey.extent
    }

    pub fn footprint(&self) -> &Footprint {
        &self.survey.footprint
    }

    /// A replay from the start. Someone who is seen only once stays for one `report_period`.
    pub fn motions(&self, report_period: Time) -> Result<Motions> {
        let feed = match &self.sorted {
            Some(samples) => Feed::Memory(Arc::clone(samples)),
            None => Feed::Files(Box::new(self.source.samples()?)),
        };
        Ok(Motions::new(feed, Arc::clone(&self.survey), report_period))
    }
}

/// `None` as soon as the samples turn out not to be in time order.
fn survey_in_stream(
    source: &Arc<Source>,
    progress: &dyn Fn(f64),
) -> Result<Option<(Survey, Remarks)>> {
    if !source.may_be_in_time_order() {
        return Ok(None);
    }
    let (mut samples, mut surveyor) = (source.samples()?, Surveyor::new(source));
    while let Some(sample) = samples.next_with_progress(progress)? {
        if !surveyor.is_in_order(&sample) {
            return Ok(None);
        }
        surveyor.add(sample);
    }
    surveyor.finish(samples.into_ledger()).map(Some).map_err(|error| source.blame(error))
}

fn survey_in_memory(
    source: &Arc<Source>,
    progress: &dyn Fn(f64),
) -> Result<(Survey, Remarks, Vec<Sample>)> {
    let (mut samples, mut sorted) = (source.samples()?, Vec::new());
    while let Some(sample) = samples.next_with_progress(progress)? {
        sorted.push(sample);
    }
    sorted.shrink_to_fit();
    // Stable, so that at equal times the last line wins.
    sorted.sort_by_key(|sample| sample.time);
    let mut surveyor = Surveyor::new(source);
    sorted.iter().for_each(|&sample| surveyor.add(sample));
    let (survey, remarks) =
        surveyor.finish(samples.into_ledger()).map_err(|error| source.blame(error))?;
    Ok((survey, remarks, sorted))
}
