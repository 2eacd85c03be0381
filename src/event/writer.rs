//! Writes an event trace.

use std::io::{self, Write};

use super::reader::{FORMAT, HeaderLine, VERSION};
use super::{Batch, Header, Kind, Link, Record};

pub(crate) struct EventWriter<W> {
    out: W,
}

impl<W: Write> EventWriter<W> {
    pub fn new(mut out: W, header: &Header) -> io::Result<Self> {
        let line = HeaderLine {
            format: FORMAT.into(),
            version: VERSION,
            cells: header.cells,
            operators: header.operators.clone(),
            start_s: Some(header.start.seconds()),
            warmup_s: header.warmup.seconds(),
            cell_names: header.cell_names.clone(),
        };
        serde_json::to_writer(&mut out, &line)?;
        out.write_all(b"\n")?;
        Ok(Self { out })
    }

    pub fn write(&mut self, batch: &Batch) -> io::Result<()> {
        batch.records.iter().try_for_each(|record| self.write_event(batch, record))?;
        batch.end.map_or(Ok(()), |end| writeln!(self.out, r#"{{"t":{end},"event":"end"}}"#))
    }

    pub fn into_inner(self) -> W {
        self.out
    }

    fn write_event(&mut self, batch: &Batch, record: &Record) -> io::Result<()> {
        let Record { time, kind, user_id, operator, .. } = record;
        write!(self.out, r#"{{"t":{time},"event":"{}","user":{user_id}"#, kind.name())?;
        if *kind == Kind::Join {
            write!(self.out, r#","operator":{}"#, operator.index())?;
        }
        if let Some(name) = batch.name_of(record) {
            self.out.write_all(br#","name":"#)?;
            serde_json::to_writer(&mut self.out, &**name)?;
        }
        if *kind != Kind::Leave {
            // The shortest digits that read back as the same `f32`, so a replay is exact.
            let item = |link: &Link| (link.cell.0, link.rate_mbps, link.sinr);
            self.out.write_all(br#","rates":"#)?;
            let mut json = serde_json::Serializer::new(&mut self.out);
            serde::Serializer::collect_seq(&mut json, batch.links_of(record).iter().map(item))?;
        }
        self.out.write_all(b"}\n")
    }
}
