//! Compresses bytes in each format that `par` reads.

use std::io::{Read, Write};

pub type Pack = fn(&[u8]) -> Vec<u8>;

pub const ALL: [Pack; 5] = [gzip, bgzip, bzip2, xz, zstd];

fn drain(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).expect("valid data");
    bytes
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    drain(flate2::read::GzEncoder::new(
        bytes,
        flate2::Compression::fast(),
    ))
}

pub fn gunzip(bytes: &[u8]) -> Vec<u8> {
    drain(flate2::read::MultiGzDecoder::new(bytes))
}

/// The length of the empty block that closes a bgzip file.
pub const BGZIP_END_BYTES: usize = 28;

/// Small gzip members that state their size (SAM specification, 4.1), and the closing block.
pub fn bgzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    for chunk in bytes.chunks(500).chain([&b""[..]]) {
        let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut encoder = builder.write(Vec::new(), flate2::Compression::default());
        encoder.write_all(chunk).expect("writing to memory");
        let mut block = encoder.finish().expect("writing to memory");
        let size = block.len() as u16 - 1;
        block[16..18].copy_from_slice(&size.to_le_bytes());
        packed.extend(block);
    }
    packed
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    drain(bzip2::read::BzEncoder::new(
        bytes,
        bzip2::Compression::fast(),
    ))
}

pub fn xz(bytes: &[u8]) -> Vec<u8> {
    drain(liblzma::read::XzEncoder::new(bytes, 0))
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).expect("writing to memory")
}

/// An archive as NCBI streams it, with sizes after the data. What is packed already is stored.
pub fn zip(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    use zip::CompressionMethod::{Deflated, Stored};
    let mut writer = zip::ZipWriter::new_stream(Vec::new());
    for (name, content) in files {
        let method = if name.ends_with(".gz") {
            Stored
        } else {
            Deflated
        };
        let options = zip::write::SimpleFileOptions::default().compression_method(method);
        writer.start_file(name, options).expect("a new name");
        writer
            .write_all(content.as_ref())
            .expect("writing to memory");
    }
    writer.finish().expect("writing to memory").into_inner()
}

pub fn bunzip2(bytes: &[u8]) -> Vec<u8> {
    drain(bzip2::read::BzDecoder::new(bytes))
}

pub fn unxz(bytes: &[u8]) -> Vec<u8> {
    drain(liblzma::read::XzDecoder::new(bytes))
}

/// With the default limit on the window, as `zstd -d` has it.
pub fn unzstd(bytes: &[u8]) -> Vec<u8> {
    zstd::decode_all(bytes).expect("valid data")
}
