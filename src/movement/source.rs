//! The files of a trace, each with its format, read one after another.

use std::path::PathBuf;
use std::sync::Arc;

use super::detect::detect;
use super::formats::{Format, Rules};
use super::sample::{Ledger, Reader, Sample};
use super::{files, units};
use crate::error::{Error, Result};
use crate::input::table::settle_date_order;
use crate::input::{Remarks, TextFile, Units};
use crate::scenario::TraceSettings;

const SAMPLES_PER_PROGRESS_REPORT: u64 = 8192;

#[derive(Clone)]
pub(super) struct Source {
    /// At least one, and all of one format.
    files: Vec<(TextFile, Format)>,
    settings: TraceSettings,
    /// `None` only while they are being settled.
    units: Option<Units>,
    remarks: Remarks,
}

impl Source {
    /// Settles all that must be known before the first sample can be read.
    pub fn identify(settings: &TraceSettings) -> Result<Self> {
        let mut remarks = Remarks::default();
        let files = identify_files(settings, &mut remarks)?;
        let mut settings = settings.clone();
        let tables = files.iter().filter_map(|(file, format)| match format {
            Format::Table(columns) => Some((file, columns.dialect, &columns.time)),
            _ => None,
        });
        settings.date_order = settle_date_order(tables, settings.date_order, &mut remarks)?;
        let mut source = Self { files, settings, units: None, remarks };
        source.check_files_agree()?;
        let (units, reason) = source.settle_units().map_err(|error| source.blame(error))?;
        source.remarks.note("units", format!("{units}, as {reason}"));
        Ok(Self { units: Some(units), ..source })
    }

    fn check_files_agree(&self) -> Result<()> {
        let (first_file, first) = &self.files[0];
        if self.settings.activity_file.is_some() && !matches!(first, Format::Ns2) {
            let cause = format!("is {}, and only ns-2 has activity files", first.name());
            return Err(Error::input(cause).in_file(&first_file.path).remedy("drop --activity"));
        }
        let describe = |format: &Format| match format.units() {
            Some(units) => format!("{} in {units}", format.name()),
            None => format.name().to_owned(),
        };
        let differs = |other: &Format| {
            other.name() != first.name()
                || other.units().zip(first.units()).is_some_and(|(a, b)| a != b)
        };
        let Some((file, other)) = self.files.iter().find(|(_, other)| differs(other)) else {
            return Ok(());
        };
        let first_path = first_file.path.display();
        let cause = format!("is {}, but {first_path} is {}", describe(other), describe(first));
        Err(Error::input(cause).in_file(&file.path).remedy("give files of one kind"))
    }

    fn settle_units(&self) -> Result<(Units, &'static str)> {
        if let Some(stated) = Units::stated(self.settings.coordinates) {
            return Ok((stated, "the settings say"));
        }
        match self.files.iter().find_map(|(_, format)| format.units()) {
            Some(units) => Ok((units, "the format or the header says")),
            None => units::infer(Arc::new(self.clone()).samples()?),
        }
    }

    pub fn format(&self) -> &Format {
        &self.files[0].1
    }

    pub fn units(&self) -> Units {
        self.units.unwrap_or(Units::Metres)
    }

    pub fn rules(&self) -> Rules {
        self.format().rules(&self.settings)
    }

    pub fn may_be_in_time_order(&self) -> bool {
        !matches!(self.format(), Format::Ns2 | Format::BonnMotion { .. })
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        let traces = self.files.iter().map(|(file, _)| file.path.clone());
        traces.chain(self.settings.activity_file.clone()).collect()
    }

    /// Names the trace as it was given, in an error that is no one file's fault.
    pub fn blame(&self, error: Error) -> Error {
        error.in_file(&self.settings.files[0])
    }

    /// Every sample, in the order of the files.
    pub fn samples(self: &Arc<Self>) -> Result<Samples> {
        let mut ledger = Ledger::new(self.units, self.remarks.clone());
        let reader = self.open_file(0, &mut ledger)?;
        Ok(Samples { source: Arc::clone(self), ledger, reader, file: 0, count: 0 })
    }

    fn open_file(&self, index: usize, ledger: &mut Ledger) -> Result<Box<dyn Reader>> {
        let (file, format) = &self.files[index];
        // A data set may have a file for each day, but each run of a simulator counts anew.
        ledger.roster.begin_file(&file.path, matches!(format, Format::Table(_)));
        format.reader(file, &self.settings)
    }
}

fn identify_files(
    settings: &TraceSettings,
    remarks: &mut Remarks,
) -> Result<Vec<(TextFile, Format)>> {
    let (mut found, mut first_refusal) = (Vec::new(), None);
    for listed in files::list(&settings.files, remarks)? {
        if Some(&listed.path) == settings.activity_file.as_ref() && listed.was_in_folder {
            continue;
        }
        let file = TextFile::new(&listed.path, settings.encoding.as_deref());
        let notes_before = remarks.notes.len();
        match detect(&file, settings, remarks).map_err(|error| error.in_file(&file.path)) {
            Ok(format) => found.push((file, format)),
            Err(error) if listed.was_in_folder => {
                remarks.notes.truncate(notes_before);
                let first_line = || error.to_string().lines().take(1).collect();
                remarks.lose("files that are no trace", first_line);
                first_refusal.get_or_insert(error);
            }
            Err(error) => return Err(error),
        }
    }
    if !found.is_empty() {
        return Ok(found);
    }
    Err(first_refusal.unwrap_or_else(|| match settings.files.first() {
        Some(folder) => Error::input("the folder holds no files").in_file(folder),
        None => Error::input("no trace is given").remedy("name a file in trace.files"),
    }))
}

/// One reading of a [`Source`].
pub(super) struct Samples {
    source: Arc<Source>,
    ledger: Ledger,
    reader: Box<dyn Reader>,
    /// The number of files, once all are read.
    file: usize,
    count: u64,
}

impl Samples {
    pub fn next(&mut self) -> Result<Option<Sample>> {
        loop {
            if let Some(sample) = self.ledger.pop() {
                self.count += 1;
                return Ok(Some(sample));
            }
            if self.file == self.source.files.len() {
                return Ok(None);
            }
            if !self.reader.read(&mut self.ledger)? {
                self.file += 1;
                if self.file < self.source.files.len() {
                    self.reader = self.source.open_file(self.file, &mut self.ledger)?;
                }
            }
        }
    }

    pub fn next_with_progress(&mut self, progress: &dyn Fn(f64)) -> Result<Option<Sample>> {
        if self.count.is_multiple_of(SAMPLES_PER_PROGRESS_REPORT) {
            let files_read = self.file as f64 + self.reader.part_read();
            progress((files_read / self.source.files.len() as f64).min(1.0));
        }
        self.next()
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn into_ledger(self) -> Ledger {
        self.ledger
    }
}
