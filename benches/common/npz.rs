//! Writes arrays as `numpy.savez` does.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// One `.npy` file. `dtype` is `<f4`, `>f4` or `<f8`, and `values` come in the order to be stored.
pub fn npy(
    dtype: &str,
    is_fortran: bool,
    shape: &[usize],
    values: impl Iterator<Item = f64>,
) -> Vec<u8> {
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let order = if is_fortran { "True" } else { "False" };
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    let length = (header.len() as u16).to_le_bytes();
    let mut bytes = [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes()].concat();
    for value in values {
        match dtype {
            "<f4" => bytes.extend((value as f32).to_le_bytes()),
            ">f4" => bytes.extend((value as f32).to_be_bytes()),
            _ => bytes.extend(value.to_le_bytes()),
        }
    }
    bytes
}

pub fn npz(arrays: &[(&str, Vec<u8>)], is_compressed: bool) -> Vec<u8> {
    let method =
        if is_compressed { CompressionMethod::Deflated } else { CompressionMethod::Stored };
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in arrays {
        let options = SimpleFileOptions::default().compression_method(method);
        archive.start_file(format!("{name}.npy"), options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Sionna's two arrays, for pixels of 10 m from 0, 0 on. `gain` is given a cell, an x and a y.
pub fn radio_map(
    shape @ [cells, rows, columns]: [usize; 3],
    gain: impl Fn(usize, f64, f64) -> f64,
) -> [(&'static str, Vec<u8>); 2] {
    let centres = || {
        (0..rows * columns).map(|pixel| [pixel % columns, pixel / columns].map(|n| 10.0 * n as f64))
    };
    let gain = &gain;
    let gains = (0..cells).flat_map(|cell| centres().map(move |[x, y]| gain(cell, x, y)));
    [
        ("path_gain", npy("<f4", false, &shape, gains)),
        (
            "cell_centers",
            npy("<f4", false, &[rows, columns, 3], centres().flat_map(|[x, y]| [x, y, 1.5])),
        ),
    ]
}
